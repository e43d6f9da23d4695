"""`Backlog`: the runs that no worker has, dealt in batches."""

from collections import Counter
from heapq import heappop, heappush
from typing import NamedTuple

_SECONDS_PER_BATCH = 0.25
"""Long beside the cost of sending one, and short enough for the workers to end together."""
_TRIES_ALONE = 2


class Batch(NamedTuple):
    point: int
    seeds: range
    is_suspect: bool = False
    """It is one run, out of a batch whose worker died."""

    def after(self, done: int) -> "Batch":
        return self._replace(seeds=self.seeds[done:])


class Backlog:
    """Points are dealt in order, so that a worker is done with one model before the next.

    A run is here, or in just one worker's batch, or finished.
    """

    def __init__(self, points: int, runs: int) -> None:
        self._heap = [(point, 0, runs, False) for point in range(points)]
        """A point, a first seed, the seed after the last, and whether they are suspects."""
        self._left = points * runs
        self._sizes: dict[int, int] = {}
        self._deaths: Counter[Batch] = Counter()

    def __bool__(self) -> bool:
        return bool(self._heap)

    @property
    def is_next_suspect(self) -> bool:
        return self._heap[0][-1]

    def take(self, workers: int) -> Batch:
        point, first, end, is_suspect = heappop(self._heap)
        size = 1 if is_suspect else min(self._sizes.get(point, 1), self._left // (2 * workers))
        seeds = range(first, min(first + max(size, 1), end))
        if seeds.stop < end:
            heappush(self._heap, (point, seeds.stop, end, is_suspect))
        self._left -= len(seeds)
        return Batch(point, seeds, is_suspect)

    def give_back(self, batch: Batch) -> None:
        point, seeds, is_suspect = batch
        if seeds:
            heappush(self._heap, (point, seeds.start, seeds.stop, is_suspect))
            self._left += len(seeds)

    def note_speed(self, point: int, runs: int, seconds: float) -> None:
        """Batches grow by steps, since a few quick runs say little about the others."""
        self._sizes[point] = min(int(runs * _SECONDS_PER_BATCH / max(seconds, 1e-6)), 8 * runs)

    def try_again(self, batch: Batch) -> bool:
        """After a worker's death. False for a run that has killed its worker too often."""
        if batch.is_suspect:
            self._deaths[batch] += 1
            if self._deaths[batch] == _TRIES_ALONE:
                return False
        self.give_back(batch._replace(is_suspect=True))
        return True
