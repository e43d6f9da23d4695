"""A table of watches: their values at some steps of a run, such as once an iteration."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from typing import NamedTuple

from pstep.core.conditions.condition import Condition
from pstep.core.errors import PstepError
from pstep.core.model.numbers import Number, abbreviated
from pstep.snapshots.exports.json_forms import Json
from pstep.snapshots.format.store import TraceStore
from pstep.snapshots.inquiries.series import Series
from pstep.snapshots.runs import search
from pstep.snapshots.runs.pulse import Pulse


class Sampling(NamedTuple):
    """Every so many steps, or hits of `at`. With neither, the steps at which a watch changes."""

    every: int | None = None
    at: Condition | None = None

    def __str__(self) -> str:
        if self.at:
            return f"at {self.at.text}" + (f", every {self.every} hits" if self.every else "")
        if self.every:
            return "at every step" if self.every == 1 else f"every {self.every} steps"
        return "where they change"


class Samples(NamedTuple):
    watches: Sequence[Condition]
    steps: list[int]
    columns: list[list[Number]]
    """For each watch, its value at each of the steps."""

    def headings(self) -> list[str]:
        return ["step", *(watch.text for watch in self.watches)]

    def row(self, index: int) -> list[str]:
        values = (column[index] for column in self.columns)
        return [str(self.steps[index]), *map(shown, self.watches, values)]

    def widths(self) -> list[int]:
        """Of the longest entry in each column."""
        columns = zip(self.watches, self.columns, strict=True)
        values = [max((len(shown(w, v)) for v in set(c)), default=0) for w, c in columns]
        return [len(str(max(self.steps, default=0))), *values]

    def series(self) -> dict[str, Series]:
        columns = zip(self.watches, self.columns, strict=True)
        return {w.text: list(zip(self.steps, column, strict=True)) for w, column in columns}

    def json(self) -> Json:
        columns = zip(self.watches, self.columns, strict=True)
        values = {watch.text: list(map(search.plain, column)) for watch, column in columns}
        return {"steps": self.steps, "watches": values}


def shown(watch: Condition, value: Number) -> str:
    return str(bool(value)).lower() if watch.is_test else abbreviated(value, 18)


def sample(
    store: TraceStore,
    branch: int,
    watches: Sequence[Condition],
    sampling: Sampling,
    pulse: Pulse | None = None,
) -> Samples:
    samples = Samples(watches, [], [[] for _ in watches])
    every, at = sampling
    seen = 0
    for entry, last in store.stretches(branch):
        steps: Sequence[int] = range(entry.first, last + 1)
        if at:
            steps = search.hits_in(store, entry, last, at)
        steps, seen = steps[-seen % (every or 1) :: every], seen + len(steps)
        if steps:
            readings = (search.readings_in(store, entry, last, watch) for watch in watches)
            rows = zip(*(_values_at(steps, each) for each in readings), strict=True)
            for step, row in zip(steps, rows, strict=True):
                if every or at or not step or row != tuple(c[-1] for c in samples.columns):
                    samples.steps.append(step)
                    for column, value in zip(samples.columns, row, strict=True):
                        column.append(value)
        if pulse and pulse(last):
            raise PstepError("the table was interrupted")
    return samples


def _values_at(steps: Sequence[int], readings: list[search.Reading]) -> list[Number]:
    values: list[Number] = []
    for first, end, value in readings:
        values += [value] * (bisect_right(steps, end) - bisect_left(steps, first))
    return values
