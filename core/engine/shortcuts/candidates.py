"""Skipping the making of instances: those that read an object are kept from step to step."""

from collections.abc import Iterable

from pstep.core import limits
from pstep.core.engine import instances
from pstep.core.engine.instances import Instance, Placement, Resource
from pstep.core.engine.shortcuts.rulebook import Rulebook
from pstep.core.model.configuration import Membrane
from pstep.core.model.model import Model
from pstep.core.model.rules import Properties, Rule
from pstep.core.pacing import give_way

_Key = tuple[int, str, str, Properties]
"""A membrane's id, an object in it, and the charge and properties that select its readers."""
_Entry = tuple[list[Instance], dict[tuple[Rule, Placement], None]]
"""The instances that last, and the placed rules whose instances are made anew in each step."""
_MOST_KEPT = 250_000


class Candidates:
    """What is kept depends on its key and on the structure, and on nothing else.

    So no instance is kept whose variables come from the objects present, or whose claim on a
    charge depends on the charge that the membrane has. All is dropped when the structure changes.
    """

    def __init__(self, model: Model) -> None:
        self._model = model
        self._kept: dict[_Key, _Entry] = {}
        self._size = 0
        self._reaching_out: set[Resource] = set()
        """The objects with a reader in several membranes, which a new structure may enable."""
        self._made = limits.Allowance("rules")

    def begin_step(self) -> None:
        self._made = limits.Allowance("rules")
        if self._size > _MOST_KEPT:
            self._kept, self._size = {}, 0

    def forget_structure(self) -> set[Resource]:
        """Drop everything. Returns the objects that have to be looked at again."""
        stale, self._reaching_out = self._reaching_out, set()
        self._kept, self._size = {}, 0
        return stale

    def reading(self, membrane: Membrane, book: Rulebook, names: Iterable[str]) -> list[Instance]:
        """An instance that reads several of the objects can come several times."""
        found: list[Instance] = []
        passing: dict[tuple[Rule, Placement], None] = {}
        for name in names:
            key = membrane.id, name, membrane.charge, membrane.properties
            lasting, others = self._kept.get(key) or self._find(key, membrane, book)
            found += lasting
            if others:
                passing |= others
        for rule, placed in passing:
            found += instances.instances_at(self._model, rule, placed)
        return found

    def _find(self, key: _Key, membrane: Membrane, book: Rulebook) -> _Entry:
        give_way()
        lasting, passing = self._kept[key] = [], {}
        for rule, number in book[key[1]].readers:
            if len(rule.regions) > 1:
                self._reaching_out.add(key[:2])
            placements = instances.placements_through(self._model, rule, number, membrane)
            self._made.spend(len(placements))
            for placed in placements:
                if rule.schema or rule.may_keep_charge:
                    passing[rule, placed] = None
                else:
                    lasting.append(Instance(rule, placed, self._model))
        self._size += 1 + len(lasting)
        return lasting, passing
