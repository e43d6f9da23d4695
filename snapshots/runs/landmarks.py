"""The stages, choices and failed assertions along a run, as its recorder noted them."""

from bisect import bisect_right
from collections.abc import Iterator
from typing import NamedTuple

from pstep.snapshots.format.chunks import Summary
from pstep.snapshots.format.store import TraceStore


class StageStart(NamedTuple):
    step: int
    number: int
    membranes: list[int]


class Landmarks:
    def __init__(self, store: TraceStore, branch: int) -> None:
        self._store = store
        self._branch = branch

    def _back_from(self, step: int, first: int = 0) -> Iterator[tuple[Summary, int]]:
        """The summaries that cover `step` down to `first`, each with the last step that counts."""
        for entry, last in self._store.stretches_back(self._branch, step, first):
            yield self._store.summary(entry), last

    def stages_back_from(self, step: int) -> Iterator[StageStart]:
        for summary, last in self._back_from(step) if self._store.header.stages else ():
            for at in reversed(range(bisect_right(summary.stages, last, key=lambda s: s[0]))):
                yield StageStart(*summary.stages[at])

    def stage_at(self, step: int) -> StageStart | None:
        """The latest stage to begin."""
        return next(self.stages_back_from(step), None)

    def stage_after(self, step: int) -> StageStart | None:
        for entry, last in self._store.stretches(self._branch):
            for start in self._store.summary(entry).stages if last > step else ():
                if step < start[0] <= last:
                    return self.stage_at(start[0])
        return None

    def has_choice(self, first: int, last: int) -> bool:
        for summary, end in self._back_from(last, first):
            at = bisect_right(summary.choices, end, key=lambda run: run[0])
            if at and summary.choices[at - 1][1] >= first:
                return True
        return False

    def failures(self, first: int, last: int) -> list[tuple[int, int]]:
        summaries = self._back_from(last, first) if self._store.header.assertions else ()
        return [f for summary, end in summaries for f in summary.failures if first <= f[0] <= end]
