"""The first step at which two runs part, and how their configurations differ there."""

from collections import Counter
from dataclasses import dataclass, field

from pstep.core.analyses.differences import Difference, differences
from pstep.core.model.numbers import abbreviated
from pstep.core.model.step import Step
from pstep.snapshots.exports.json_forms import Json
from pstep.snapshots.runs.cursor import Cursor
from pstep.snapshots.runs.pulse import Pulse

_Fired = dict[tuple[str, str], int]
"""Applications by rule name and path."""


@dataclass
class Parting:
    step: int
    differences: list[Difference] = field(default_factory=list)
    fired: tuple[_Fired, _Fired] = field(default_factory=lambda: ({}, {}))
    shorter: int | None = None
    """Which run has no such step, 0 or 1, if that is the difference."""
    has_halted: bool = False

    def ending(self, *names: str) -> str | None:
        if self.shorter is None:
            return None
        how = "halts at" if self.has_halted else "was recorded only up to"
        return f"{names[self.shorter]} {how} step {self.step - 1}, and the other goes on"

    def fired_apart(self) -> list[tuple[str, str, int, int]]:
        a, b = self.fired
        return [(*key, a.get(key, 0), b.get(key, 0)) for key in a | b if a.get(key) != b.get(key)]

    def lines(self, first: str, second: str) -> list[str]:
        """The runs go by these names, since A and B could as well be objects."""
        fired = [
            f"{path}: {rule} fired ×{abbreviated(a)} in {first}, ×{abbreviated(b)} in {second}"
            for rule, path, a, b in self.fired_apart()
        ]
        told = [difference.told(first, second) for difference in self.differences]
        return [*filter(None, [self.ending(first, second)]), *told, *fired]

    def json(self) -> Json:
        keys = "rule", "path", "a", "b"
        return {
            "step": self.step,
            "differences": [difference._asdict() for difference in self.differences],
            "fired": [dict(zip(keys, row, strict=True)) for row in self.fired_apart()],
            "ending": self.ending("A", "B"),
        }


def first_parting(
    a: Cursor, b: Cursor, pulse: Pulse | None = None, may_go_on: bool = False
) -> Parting | None:
    """Moves both cursors on. With `may_go_on`, a run that is only recorded less far is no other."""
    lasts = [cursor.store.last(cursor.branch) for cursor in (a, b)]
    is_same = False
    for number in range(a.number, min(lasts) + 1):
        a.seek(number)
        b.seek(number)
        # Equal changes to equal configurations need no second look.
        if not (is_same and _changes(a.step) == _changes(b.step)):
            is_same = a.configuration == b.configuration
            if not is_same and (found := differences(a.configuration, b.configuration)):
                return Parting(number, found, (fired_by_name(a), fired_by_name(b)))
        if pulse and pulse(number):
            return None
    shorter = int(lasts[1] < lasts[0])
    has_halted = (a, b)[shorter].step.halted
    if lasts[0] == lasts[1] or (may_go_on and not has_halted):
        return None
    return Parting(min(lasts) + 1, shorter=shorter, has_halted=has_halted)


def _changes(step: Step) -> object:
    return step.taken, step.given, step.charges, step.shapes


def fired_by_name(cursor: Cursor) -> _Fired:
    fired: Counter[tuple[str, str]] = Counter()
    for firing in cursor.firings():
        fired[cursor.rule(firing.rule).name, cursor.membrane(firing.membrane).path] += firing.times
    return fired
