"""The stages, choices and failed assertions along a run, as its recorder noted them."""

from bisect import bisect_right
from collections.abc import Iterator
from typing import NamedTuple

from pstep.core.errors import PstepError
from pstep.snapshots.format.chunks import Summary
from pstep.snapshots.format.store import TraceStore


class StageStart(NamedTuple):
    step: int
    number: int
    membranes: list[int]


def stage_names(title: str) -> list[str]:
    """A stage `2: mean payoff` is also called `2` and `mean payoff`."""
    return [name.strip().lower() for name in (title, *title.split(":"))]


def stage_named(titles: list[str], typed: str) -> int:
    """By a name or a part of one. An `iteration` or a `round` begins with the first stage."""
    typed = typed.lower().removeprefix("stage ")
    found = [number for number, title in enumerate(titles) if typed in stage_names(title)]
    if not found and titles and typed in ("iteration", "round"):
        return 0
    found = found or [number for number, title in enumerate(titles) if typed in title.lower()]
    if len(found) != 1:
        hint = f"The stages are {', '.join(titles)}."
        raise PstepError(
            f"{'several stages are' if found else 'no stage is'} called {typed}", hint=hint
        )
    return found[0]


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

    def rounds(self, stage: int) -> Iterator[int]:
        """The steps at which a stage begins."""
        for entry, last in self._store.stretches(self._branch):
            starts = self._store.summary(entry).stages
            yield from (step for step, number, _ in starts if number == stage and step <= last)

    def has_choice(self, first: int, last: int) -> bool:
        for summary, end in self._back_from(last, first):
            at = bisect_right(summary.choices, end, key=lambda run: run[0])
            if at and summary.choices[at - 1][1] >= first:
                return True
        return False

    def failures(self, first: int, last: int) -> list[tuple[int, int]]:
        summaries = self._back_from(last, first) if self._store.header.assertions else ()
        return [f for summary, end in summaries for f in summary.failures if first <= f[0] <= end]
