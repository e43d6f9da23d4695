"""Changes of structure: creation, division, separation and dissolution.

They happen last in a step, after the products have arrived, and from the innermost membrane
outwards. They are worked out on drafts of the membranes concerned, and written into the step.
"""

from dataclasses import dataclass
from itertools import chain

from pstep.core import limits
from pstep.core.engine.instances import Placement
from pstep.core.model.configuration import Configuration, Membrane, Shape
from pstep.core.model.multiset import Multiset, add, difference
from pstep.core.model.rules import Daughter, Dissolve, Divide, Properties, Region, Seed
from pstep.core.model.step import Step


@dataclass(eq=False, repr=False)
class _Draft:
    """A membrane as the step has left it so far."""

    id: int
    shape: Shape
    objects: Multiset
    gone: bool = False


def _with(properties: Properties, changes: Properties) -> Properties:
    return tuple(sorted((dict(properties) | dict(changes)).items()))


class Restructuring:
    def __init__(self, before: Configuration, step: Step) -> None:
        self._before = before
        self._step = step
        self._drafts: dict[int, _Draft] = {}
        self._newcomers: dict[int, list[int]] = {}
        self._entries: int | None = None

    def perform(self, changes: list[tuple[Membrane, Region, int, Placement]]) -> None:
        effects: dict[Membrane, tuple[Divide | Dissolve, int]] = {}
        placements: dict[Membrane, Placement] = {}
        for membrane, region, times, placed in changes:
            if region.sets:
                draft = self._draft(membrane.id)
                properties = _with(draft.shape.properties, region.sets)
                draft.shape = draft.shape._replace(properties=properties)
            for seed in region.creates:
                limits.check("nesting", len(list(membrane.lineage())) + 1)
                limits.check("membranes", len(self._before.by_id) + times)
                for _ in range(times):
                    self._plant(seed, membrane.id)
            if region.effect is not None and membrane.parent is not None:
                earlier = effects[membrane][1] if membrane in effects else 0
                effects[membrane], placements[membrane] = (region.effect, earlier + times), placed
        growth = (
            len(e.daughters) - 1 if isinstance(e, Divide) else -1 for e, _ in effects.values()
        )
        limits.check("membranes", len(self._before.by_id) - 1 + sum(growth))
        for membrane in sorted(effects, key=lambda m: (-len(list(m.lineage())), m.id)):
            (effect, times), draft = effects[membrane], self._draft(membrane.id)
            if isinstance(effect, Divide):
                self._divide(draft, effect, times, placements[membrane])
            elif effect.with_contents:
                self._remove(draft)
            else:
                self._dissolve(draft)
        for draft in self._drafts.values():
            self._write(draft)

    def _draft(self, id: int) -> _Draft:
        if id not in self._drafts:
            membrane, step = self._before.by_id[id], self._step
            objects = difference(membrane.objects, step.taken.get(id, {}))
            add(objects, step.given.get(id, {}).items())
            charge = step.charges[id][1] if id in step.charges else membrane.charge
            self._drafts[id] = _Draft(id, membrane.shape._replace(charge=charge), objects)
        return self._drafts[id]

    def _children(self, draft: _Draft) -> list[_Draft]:
        old = self._before.by_id.get(draft.id)
        ids = [child.id for child in old.children] if old else []
        drafts = map(self._draft, ids + self._newcomers.get(draft.id, []))
        return [child for child in drafts if not child.gone and child.shape.parent == draft.id]

    def _new(self, shape: Shape, objects: Multiset) -> _Draft:
        if self._entries is None:
            self._entries = sum(len(m.objects) for m in self._before.by_id.values())
        self._entries += len(objects)
        limits.check("entries", self._entries)
        limits.check("membranes", len(self._before.by_id) + self._step.new_ids)
        id = self._before.next_id + self._step.new_ids
        self._step.new_ids += 1
        draft = self._drafts[id] = _Draft(id, shape, objects)
        self._arrive(draft)
        return draft

    def _arrive(self, draft: _Draft) -> None:
        assert draft.shape.parent is not None
        self._newcomers.setdefault(draft.shape.parent, []).append(draft.id)

    def _plant(self, seed: Seed, parent: int) -> None:
        shape = Shape(parent, seed.label, seed.kind, seed.charge, seed.properties)
        draft = self._new(shape, dict(seed.objects))
        for child in seed.children:
            self._plant(child, draft.id)

    def _copy(self, draft: _Draft, parent: int | None, deep: bool = True) -> _Draft:
        copy = self._new(draft.shape._replace(parent=parent), dict(draft.objects))
        self._step.originals[copy.id] = self._step.originals.get(draft.id, draft.id)
        for child in self._children(draft) if deep else ():
            self._copy(child, copy.id)
        return copy

    def _divide(self, draft: _Draft, effect: Divide, times: int, placed: Placement) -> None:
        """Where applications can share a division, each adds its objects to the daughters."""
        separated = effect.separated
        parted = [[self._draft(placed[n].id) for n in each.keeps] for each in effect.daughters]
        for child in chain(*parted):
            child.shape = child.shape._replace(parent=None)  # So that it is not copied.
        copies = [
            self._copy(draft, draft.shape.parent, separated is None) for _ in effect.daughters[1:]
        ]
        if separated is not None:
            copies[0].objects = {n: c for n, c in draft.objects.items() if n in separated}
            draft.objects = difference(draft.objects, copies[0].objects)
        for result, daughter, own in zip([draft, *copies], effect.daughters, parted, strict=True):
            for child in own:
                child.shape = child.shape._replace(parent=result.id)
                if result is not draft:
                    self._arrive(child)
            add(result.objects, daughter.gives, times)
            result.shape = _inherited(result.shape, daughter)

    def _dissolve(self, draft: _Draft) -> None:
        assert draft.shape.parent is not None
        heir = self._draft(draft.shape.parent)
        add(heir.objects, draft.objects.items())
        for child in self._children(draft):
            child.shape = child.shape._replace(parent=heir.id)
            self._arrive(child)
        draft.gone = True
        self._step.heirs[draft.id] = heir.id

    def _remove(self, draft: _Draft) -> None:
        for child in self._children(draft):
            self._remove(child)
        draft.gone = True

    def _write(self, draft: _Draft) -> None:
        step, id = self._step, draft.id
        old = self._before.by_id.get(id)
        after = {} if draft.gone else draft.objects
        taken = dict(step.taken.pop(id, {}))
        change = difference(after, difference(old.objects, taken) if old else {})
        add(taken, [(name, -count) for name, count in change.items() if count < 0])
        given = {name: count for name, count in change.items() if count > 0}
        step.given.pop(id, None)
        step.charges.pop(id, None)
        if taken:
            step.taken[id] = taken
        if given:
            step.given[id] = given
        shapes = old.shape if old else None, None if draft.gone else draft.shape
        if old and not draft.gone and old.charge != draft.shape.charge:
            step.charges[id] = old.charge, draft.shape.charge
        if shapes[0] != shapes[1]:
            step.shapes[id] = shapes


def _inherited(shape: Shape, daughter: Daughter) -> Shape:
    return Shape(
        shape.parent,
        daughter.label or shape.label,
        daughter.label or shape.kind,
        daughter.charge or shape.charge,
        _with(shape.properties, daughter.sets),
    )
