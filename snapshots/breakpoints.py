"""A breakpoint, and where it hits in what has been recorded."""

from bisect import bisect_left

from pstep.core.conditions.condition import Condition
from pstep.snapshots import search
from pstep.snapshots.archive import Archive


class Breakpoint:
    def __init__(self, condition: Condition, is_enabled: bool = True) -> None:
        self.condition = condition
        self.is_enabled = is_enabled
        self.hits: list[int] = []
        """The hits found so far in the current branch, in order."""
        self._searched = -1
        self._branch = 0

    def is_behind(self, archive: Archive, branch: int) -> bool:
        if branch != self._branch:
            self.hits, self._searched, self._branch = [], -1, branch
        return self._searched < archive.last(branch)

    def search_on(self, archive: Archive) -> None:
        """Search one more chunk, and no more, so that the caller stays responsive."""
        entry, last = next(s for s in archive.stretches(self._branch) if s[1] > self._searched)
        searched, self._searched = self._searched, last
        self.hits += [
            hit for hit in search.hits_in(archive, entry, last, self.condition) if hit > searched
        ]

    def hits_between(self, first: int, last: int) -> bool:
        at = bisect_left(self.hits, first)
        return at < len(self.hits) and self.hits[at] <= last
