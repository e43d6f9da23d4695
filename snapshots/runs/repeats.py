"""Telling that a run has come back to an earlier configuration, and so will go round for ever.

That follows only if nothing on the way round was left to a choice or to chance.
"""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from pstep.core.model.configuration import Configuration
from pstep.core.model.model import Model
from pstep.core.model.step import Step, rule_number
from pstep.snapshots.format.store import TraceStore
from pstep.snapshots.runs.cursor import Cursor


class Repeat(NamedTuple):
    first: int
    period: int

    def __str__(self) -> str:
        every = f"every {self.period:,} steps" if self.period > 1 else "at every step"
        again = f"step {self.first + self.period} is the same configuration"
        return f"repeats from step {self.first}, {every}: {again}"


class RepeatFinder:
    """Brent's method: it keeps one configuration, and takes a new one after twice as long."""

    def __init__(self, model: Model, start: int) -> None:
        self._gambles = {rule.key for rule in model.rules if rule.probability is not None}
        self._start = self._due = start
        self._kept: Configuration | None = None

    def _is_certain(self, step: Step) -> bool:
        if step.choice or step.edited:
            return False
        return not self._gambles or self._gambles.isdisjoint(map(rule_number, step.instances))

    def note(self, now: Configuration, step: Step) -> Repeat | None:
        """To be told each step in turn. The repeat that it finds may have begun earlier."""
        if kept := self._kept:
            if not self._is_certain(step):
                self._kept = None
            elif _agree(now, kept, step.given) and _are_equal(now, kept):
                return Repeat(kept.step, now.step - kept.step)
        if now.step >= self._due:
            self._kept, self._due = now.copy(), 2 * now.step - self._start + 1
        return None

    def earliest(
        self, store: TraceStore, branch: int, found: Repeat, pulse: Callable[[int], object] | None
    ) -> Repeat:
        """The same repeat from its first step, or from as far back as `pulse` lets it look."""
        first, period = found
        early, late = Cursor(store, branch, first), Cursor(store, branch, first + period)
        while first and self._is_certain(early.step) and not (pulse and pulse(first)):
            early.seek(first - 1)
            late.seek(first - 1 + period)
            if not _are_equal(early.configuration, late.configuration):
                break
            first -= 1
        return Repeat(first, period)


def _agree(a: Configuration, b: Configuration, ids: Iterable[int]) -> bool:
    for id in ids:
        mine, other = a.by_id[id], b.by_id.get(id)
        if other is None or mine.objects != other.objects or mine.shape != other.shape:
            return False
    return True


def _are_equal(a: Configuration, b: Configuration) -> bool:
    return len(a.by_id) == len(b.by_id) and _agree(a, b, a.by_id)
