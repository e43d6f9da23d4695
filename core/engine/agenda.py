"""Which objects must be looked at in the next step, and the instances that they enable.

After a step, an instance can only be enabled if it was before, if an object that it waits for has
arrived, or if whatever stood in its way has changed. The agenda tracks just that.
"""

from collections.abc import Collection, Iterable

from pstep.core import limits
from pstep.core.configuration import Configuration, Membrane
from pstep.core.engine.instances import Instance, Placement, instances_at, placements_through
from pstep.core.engine.rulebook import Library, Rulebook, Site
from pstep.core.model import Model
from pstep.core.rules import Properties, Rule
from pstep.core.step import Step

_Stock = tuple[int, str]
"""A membrane's id, and an object in it."""
_Key = tuple[int, str, str, Properties]
"""A stock, with the membrane's charge and properties."""
_Candidates = tuple[list[Instance], dict[tuple[Rule, Placement], None]]
"""The instances that read a stock, and the rules whose instances must be found anew each time."""
_KEPT_LINKS = 500_000


class Agenda:
    def __init__(self, library: Library, configuration: Configuration) -> None:
        self._library = library
        self._model: Model = library.model
        self._by_id = configuration.by_id
        self.awake: dict[int, Collection[str]] = {id: m.objects for id, m in self._by_id.items()}
        self.books: dict[int, Rulebook] = {}
        self._sites: dict[int, tuple[Site, ...]] = {}
        self._links: dict[tuple[int, Rule, int], list[Placement]] = {}
        self._instances: dict[tuple[object, ...], Instance] = {}
        self._candidates: dict[_Key, _Candidates] = {}
        self._made = limits.Allowance("rules")
        """The instances made for one step."""
        self._again: set[_Stock] = set()
        self._await_charge: dict[int, set[_Stock]] = {}
        self._await_loss: dict[int, set[_Stock]] = {}
        self._await_structure: set[_Stock] = set()

    def book(self, membrane: Membrane) -> Rulebook:
        id = membrane.id
        if id not in self._sites:
            self._sites[id] = self._library.sites(membrane)
        book = self.books[id] = self._library.book(self._sites[id], membrane)
        return book

    def enabled(
        self, membrane: Membrane, book: Rulebook, names: Iterable[str], is_private: bool = False
    ) -> list[Instance]:
        """The enabled instances that read these objects. The others are set to wait."""
        found: dict[Instance, None] = {}
        changing: dict[tuple[Rule, Placement], None] = {}
        for name in names:
            key = membrane.id, name, membrane.charge, membrane.properties
            fixed, others = self._candidates.get(key) or self._find(key, membrane, book)
            for instance in fixed:
                if (obstacle := instance.obstacle()) is None:
                    found[instance] = None
                elif not is_private:
                    self._wait(instance, obstacle)
            if others:
                changing.update(others)
        for rule, placed in changing:
            for instance in self._instances_at(rule, placed):
                if (obstacle := instance.obstacle()) is None:
                    found[instance] = None
                elif not is_private:
                    self._wait(instance, obstacle)
        return list(found)

    def _find(self, key: _Key, membrane: Membrane, book: Rulebook) -> _Candidates:
        fixed, changing = self._candidates.setdefault(key, ([], {}))
        for rule, number in book[key[1]].readers:
            if len(rule.regions) > 1:
                self._await_structure.add(key[:2])
            link = membrane.id, rule, number
            if link not in self._links:
                self._links[link] = placements_through(self._model, rule, number, membrane)
            for placed in self._links[link]:
                if rule.schema is None and not rule.may_keep_charge:
                    fixed += self._instances_at(rule, placed)
                else:
                    changing[rule, placed] = None
        return fixed, changing

    def _instances_at(self, rule: Rule, placed: Placement) -> Iterable[Instance]:
        if rule.schema is not None:
            return instances_at(self._model, rule, placed)
        # Whether an instance claims the charge slot can depend on the charges.
        key = (
            (rule, placed, *[m.charge for m in placed]) if rule.may_keep_charge else (rule, placed)
        )
        if key not in self._instances:
            self._instances[key] = Instance(rule, placed, self._model)
            self._made.spend()
        return (self._instances[key],)

    def _wait(self, instance: Instance, obstacle: Membrane) -> None:
        """An arrival wakes what waits for it anyway. Charges and inhibitors have to be watched."""
        self._await_charge.setdefault(obstacle.id, set()).update(instance.demands)
        if instance.rule.has_inhibitors:
            self._await_loss.setdefault(obstacle.id, set()).update(instance.demands)

    def keep_awake(self, instances: Iterable[Instance]) -> None:
        """Look at these again in the next step: they may be left enabled."""
        for instance in instances:
            self._again.update(instance.demands)

    def advance(self, step: Step) -> None:
        """Draw up the next step's agenda, once `step` has been applied."""
        again, by_id = self._again, self._by_id
        awake: dict[int, Collection[str]] = {**step.given}
        self.awake, self._made = awake, limits.Allowance("rules")
        if not (again or step.charges or step.shapes or self._await_loss):
            return
        renewed = {*step.charges, *step.shapes}
        for id in renewed:
            again.update(self._await_charge.pop(id, ()))
        for id in self._await_loss.keys() & step.taken.keys() if self._await_loss else ():
            again.update(self._await_loss.pop(id))
        moved = [
            (id, old, new)
            for id, (old, new) in step.shapes.items()
            if not (old and new and old[:3] == new[:3])
        ]
        for id, *shapes in moved:
            for affected in (id, *(shape.parent for shape in shapes if shape)):
                if affected is not None:
                    self._sites.pop(affected, None)
                    renewed.add(affected)
        if moved:
            again.update(self._await_structure)
            self._await_structure.clear()
        if moved or len(self._instances) + len(self._candidates) > _KEPT_LINKS:
            self._candidates.clear()
            self._links.clear()
            self._instances.clear()
        extra: dict[int, set[str]] = {}
        for id, name in again:
            if id in by_id and name in by_id[id].objects:
                extra.setdefault(id, set()).add(name)
        again.clear()
        for id, names in extra.items():
            awake[id] = names.union(awake.get(id, ()))
        for id in renewed:
            self.books.pop(id, None)
            if id in by_id:
                awake[id] = by_id[id].objects
