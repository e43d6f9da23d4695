"""Counting what happens along the steps of a run, for the carpet and the raster."""

from collections import Counter
from functools import lru_cache
from typing import Generic, TypeVar

from pstep.core.model.step import Step
from pstep.snapshots.exports.json_forms import Json
from pstep.snapshots.format import encoding, records
from pstep.snapshots.format.store import TraceStore
from pstep.snapshots.runs.pulse import Pulse

Key = TypeVar("Key")


class Tally(Generic[Key]):
    """It is read a part at a time, from step `first` on. A column sums `span` steps."""

    def __init__(self, store: TraceStore, branch: int, first: int, span: int = 1) -> None:
        self.store, self.branch, self.first, self.span = store, branch, first, span
        self.last = first - 1
        self.columns: list[Counter[Key]] = []
        self._counted = lru_cache(maxsize=1024)(self._decoded)  # Most long runs repeat their steps.

    def count(self, step: Step) -> Counter[Key]:
        raise NotImplementedError

    def json(self) -> Json:
        raise NotImplementedError

    def _decoded(self, raw: bytes) -> Counter[Key]:
        return self.count(encoding.decode_step(records.unpack(raw)))

    @property
    def steps(self) -> range:
        """The first of each column."""
        return range(self.first, self.last + 1, self.span)

    def times(self, key: Key) -> list[int]:
        return [column[key] for column in self.columns]

    def read_to(self, last: int, pulse: Pulse | None = None) -> None:
        store = self.store
        for entry, end in reversed(list(store.stretches_back(self.branch, last, self.last + 1))):
            chunk = store.chunk(entry)
            with store.reading(entry):
                for step in range(self.last + 1, end + 1):
                    counts = self._counted(chunk.steps[step - chunk.first])
                    if (step - self.first) % self.span == 0:
                        self.columns.append(Counter())
                    self.columns[-1].update(counts)
                    self.last = step
                    if pulse and pulse(step):
                        return

    def coarsen(self) -> None:
        """Make one column of every two."""
        self.span *= 2
        self.columns = [
            sum(self.columns[at : at + 2], Counter()) for at in range(0, len(self.columns), 2)
        ]
