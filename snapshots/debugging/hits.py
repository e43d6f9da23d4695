"""Where in a configuration a breakpoint hit, and on which objects and rules."""

from collections.abc import Iterable
from functools import cache
from typing import NamedTuple

from pstep.core.conditions.condition import Condition
from pstep.core.model.configuration import Configuration
from pstep.core.model.step import Step
from pstep.snapshots.runs.cursor import Cursor


class Hit(NamedTuple):
    objects: dict[int, set[str]]
    """For each membrane where it happened, the objects there that set it off."""
    firings: dict[int, set[str]]
    """Likewise the keys of the rule instances."""


NO_HIT = Hit({}, {})


def hit_at(cursor: Cursor, conditions: Iterable[Condition]) -> Hit:
    """The conditions have all hit at the cursor's step."""
    now, step, hit = cursor.configuration, cursor.step, Hit({}, {})
    name_of = cache(lambda key: cursor.rule(key).name)
    for condition in conditions:
        names = set().union(*(pattern.among(step.names) for pattern in condition.objects))
        for id in condition.where(now, step) or _turned_true_in(condition, names, now, step):
            touched = {*step.given.get(id, ()), *step.taken.get(id, ())}
            hit.objects.setdefault(id, set()).update(touched & names)
            hit.firings.setdefault(id, set()).update(
                key
                for pattern in condition.rules
                for key in step.fired.get(id, ())
                if pattern.matches(name_of(key))
            )
    return hit


def _turned_true_in(
    condition: Condition, names: set[str], now: Configuration, step: Step
) -> list[int]:
    """A state has no place of its own: these are the membranes that changed what it reads."""
    tables = step.taken, step.given
    touched = {id for table in tables for id in table if not names.isdisjoint(table[id])}
    changed = {id for id in touched if not names.isdisjoint(step.change(id))}
    if "charge" in condition.reads:
        changed.update(step.charges)
    membranes = [step.membrane(now, id) for id in sorted(changed)]
    named = [m for m in membranes if any(map(m.is_at, condition.places))]
    return [membrane.id for membrane in named or membranes if named or membrane.parent]
