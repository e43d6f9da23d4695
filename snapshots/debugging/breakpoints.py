"""Breakpoints and watches, with what they show in all that has been recorded."""

from bisect import bisect_left
from itertools import islice

from pstep.core.conditions.condition import Condition
from pstep.core.errors import PstepError
from pstep.core.model.numbers import Number
from pstep.snapshots.format.contents import Entry
from pstep.snapshots.format.store import TraceStore
from pstep.snapshots.inquiries.series import Series, stairs
from pstep.snapshots.runs import search
from pstep.snapshots.runs.pulse import Pulse

_MOST_SAMPLES = 2000


class Point:
    """Its findings are for one branch, and grow a chunk at a time, so that keys always answer."""

    def __init__(self, condition: Condition) -> None:
        self.condition = condition
        self.searched = -1
        self._branch = 0

    def is_behind(self, store: TraceStore, branch: int) -> bool:
        if branch != self._branch:
            self.searched, self._branch = -1, branch
            self._forget()
        return self.searched < store.last(branch)

    def search_on(self, store: TraceStore) -> None:
        entry, last = next(s for s in store.stretches(self._branch) if s[1] > self.searched)
        first, self.searched = self.searched + 1, last
        self._read(store, entry, first, last)

    def _forget(self) -> None:
        raise NotImplementedError

    def _read(self, store: TraceStore, entry: Entry, first: int, last: int) -> None:
        raise NotImplementedError


class Breakpoint(Point):
    def __init__(self, condition: Condition, is_enabled: bool = True) -> None:
        super().__init__(condition)
        self.is_enabled = is_enabled
        self.hits: list[int] = []

    def _forget(self) -> None:
        self.hits = []

    def _read(self, store: TraceStore, entry: Entry, first: int, last: int) -> None:
        self.hits += [h for h in search.hits_in(store, entry, last, self.condition) if h >= first]

    def hits_between(self, first: int, last: int) -> bool:
        at = bisect_left(self.hits, first)
        return at < len(self.hits) and self.hits[at] <= last


class Watch(Point):
    def __init__(self, condition: Condition) -> None:
        super().__init__(condition)
        self.samples: list[tuple[int, Number]] = []
        """The steps at which the value changes. Of very many, the highs and lows are kept."""

    def _forget(self) -> None:
        self.samples = []

    def _read(self, store: TraceStore, entry: Entry, first: int, last: int) -> None:
        for start, end, value in search.readings_in(store, entry, last, self.condition):
            if end >= first and not (self.samples and self.samples[-1][1] == value):
                self.samples.append((max(start, first), value))
        if len(self.samples) > _MOST_SAMPLES:
            self._thin(last * 4 // _MOST_SAMPLES + 1)

    def _thin(self, width: int) -> None:
        buckets: dict[int, list[tuple[int, Number]]] = {}
        for sample in islice(self.samples, 1, len(self.samples) - 1):
            buckets.setdefault(sample[0] // width, []).append(sample)
        extremes = (f(each, key=lambda s: s[1]) for each in buckets.values() for f in (min, max))
        self.samples = sorted({self.samples[0], *extremes, self.samples[-1]})


def whole_series(
    store: TraceStore, branch: int, condition: Condition, pulse: Pulse | None = None
) -> Series:
    watch = Watch(condition)
    while watch.is_behind(store, branch):
        watch.search_on(store)
        if pulse and pulse(watch.searched):
            raise PstepError("the plot was interrupted")
    return stairs(watch.samples, watch.searched)
