"""Skipping the objects with which nothing can happen in the next step.

Invariant: of every instance that is allowed at the start of a step, some object that it takes or
needs as a promoter is *awake*. It holds because an instance can only be allowed if it was before,
if an object that it waits for has arrived, or if whatever stood in its way has changed.
"""

from collections.abc import Collection, Iterable

from pstep.core.engine.index import RuleIndex, Site
from pstep.core.engine.instances import Instance, Resource
from pstep.core.engine.shortcuts.candidates import Candidates
from pstep.core.engine.shortcuts.rulebook import Rulebook
from pstep.core.model.configuration import Configuration, Membrane
from pstep.core.model.step import Step


class Agenda:
    def __init__(self, index: RuleIndex, configuration: Configuration) -> None:
        self._index = index
        self._by_id = configuration.by_id
        self._candidates = Candidates(index.model)
        self.awake: dict[int, Collection[str]] = {id: m.objects for id, m in self._by_id.items()}
        """By membrane, the objects to look at. Drawn up anew after every step."""
        self._all_books: dict[object, Rulebook] = {}
        """By all that a rulebook depends on. None is ever dropped."""
        self.books: dict[int, Rulebook] = {}
        """Each membrane's rulebook. Dropped when its charge, shape or children change."""
        self._sites: dict[int, frozenset[Site]] = {}
        """The parts that each membrane plays in rules. Dropped when it or a child is rearranged."""
        self._again: set[Resource] = set()
        """What to wake after this step. Empty between steps."""
        self._await_charge: dict[int, set[Resource]] = {}
        """What to wake when this membrane's charge or properties change."""
        self._await_loss: dict[int, set[Resource]] = {}
        """What to wake when this membrane loses an object, which may be an inhibitor."""

    def book(self, membrane: Membrane) -> Rulebook:
        id = membrane.id
        if id not in self._sites:
            self._sites[id] = self._index.sites(membrane)
        key = self._sites[id], membrane.charge, membrane.properties, membrane.parent is None
        if key not in self._all_books:
            self._all_books[key] = Rulebook(self._index, self._sites[id], membrane)
        book = self.books[id] = self._all_books[key]
        return book

    def allowed(
        self, membrane: Membrane, book: Rulebook, names: Iterable[str], is_private: bool = False
    ) -> dict[tuple[int, str], Instance]:
        """The allowed instances that read these objects. The others are set to wait."""
        found: dict[tuple[int, str], Instance] = {}
        for instance in self._candidates.reading(membrane, book, names):
            if (obstacle := instance.obstacle()) is None:
                found[instance.identity] = instance
            elif not is_private:
                self._wait(instance, obstacle)
        return found

    def _wait(self, instance: Instance, obstacle: Membrane) -> None:
        """An arrival wakes what waits for it anyway. Charges and inhibitors have to be watched."""
        self._await_charge.setdefault(obstacle.id, set()).update(instance.demands)
        if instance.rule.has_inhibitors:
            self._await_loss.setdefault(obstacle.id, set()).update(instance.demands)

    def advance(self, step: Step, drawn_from: Iterable[Instance]) -> None:
        """Draw up the next step's agenda, once `step` has been applied."""
        self.awake = {**step.given}
        self._candidates.begin_step()
        for instance in drawn_from:  # They may be allowed still, with nothing new arriving.
            self._again.update(instance.demands)
        if not (self._again or step.charges or step.shapes or self._await_loss):
            return
        renewed = {*step.charges, *step.shapes}
        for id in renewed:
            self._again.update(self._await_charge.pop(id, ()))
        for id in self._await_loss.keys() & step.taken.keys() if self._await_loss else ():
            self._again.update(self._await_loss.pop(id))
        if rearranged := _rearranged(step):
            self._again.update(self._candidates.forget_structure())
        for id in rearranged:
            self._sites.pop(id, None)
        self._wake(self._again)
        self._again.clear()
        for id in renewed | rearranged:
            self.books.pop(id, None)
            if id in self._by_id:
                self.awake[id] = self._by_id[id].objects

    def _wake(self, resources: Iterable[Resource]) -> None:
        by_id = self._by_id
        present: dict[int, set[str]] = {}
        for id, name in resources:
            if id in by_id and name in by_id[id].objects:
                present.setdefault(id, set()).add(name)
        for id, names in present.items():
            self.awake[id] = names.union(self.awake.get(id, ()))


def _rearranged(step: Step) -> set[int]:
    """The membranes that came, went, moved or changed their label, and their parents."""
    found: set[int] = set()
    for id, (old, new) in step.shapes.items():
        if not (old and new and old[:3] == new[:3]):
            found.add(id)
            found.update(s.parent for s in (old, new) if s and s.parent is not None)
    return found
