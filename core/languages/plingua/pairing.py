"""Which membrane on a rule's right side is which on its left."""

from collections.abc import Iterator

from pstep.core.errors import Position, PstepError
from pstep.core.languages.brackets import Box, regions_of
from pstep.core.languages.plingua.forms import ENVIRONMENT_MARK
from pstep.core.languages.plingua.kinds import ModelKind
from pstep.core.languages.plingua.structure import Structure, second_label
from pstep.core.model.rules import Region, Relation
from pstep.core.parsing.notes import Notes


class Pairing:
    def __init__(self, kind: ModelKind, structure: Structure, notes: Notes) -> None:
        self._kind = kind
        self._notes = notes
        self._nesting = structure.nesting()
        self._told_apart = structure.told_apart
        self._second_labels = structure.second_labels()

    def regions(self, left: Box, right: Box, position: Position) -> list[Region]:
        home = left.boxes[0].label or ""
        renamed = None
        if not _have_same_labels(left, right):
            left, right = _copied(left), _copied(right)
            renamed = self._pair(left, right, position)
        try:
            regions = [self._placed(region, home) for region in regions_of(left, right)]
        except PstepError as error:
            error.message = error.message.replace(ENVIRONMENT_MARK, ",")
            raise
        if renamed:
            regions[0] = regions[0].renamed(renamed)
        return regions

    def _pair(self, left: Box, right: Box, position: Position) -> str | None:
        """Give the right side the left's labels. If that hides a change of label, the new one."""
        self._match_labels(left, right, position, has_targets=False)
        renamed, is_alone = None, len(left.boxes) == len(right.boxes) == 1
        if is_alone and left.boxes[0].label != right.boxes[0].label:
            self._allow_renaming()
            renamed, right.boxes[0].label = right.boxes[0].label, left.boxes[0].label or ""
        for before, after in _counterparts(left, right):
            self._pair_inner(before, after, position, is_alone and not self._kind.is_probabilistic)
        return renamed

    def _allow_renaming(self) -> None:
        kind = self._kind
        if (kind.is_tissue or kind.is_probabilistic) and not kind.patterns:
            form = "[a]'1 <--> [b]'2" if kind.is_tissue else "[[a]'1 []'2]'p --> [[]'1 [a]'2]'p"
            hint = f"Objects move by rules like {form}"
            raise PstepError(f"in a {kind.name} model, a membrane keeps its label", hint=hint)

    def _match_labels(self, before: Box, after: Box, position: Position, has_targets: bool) -> None:
        """Spell each membrane on the right as its counterpart on the left is spelled.

        A second label picks among the membranes that exist, and no rule can give or change one.
        With `has_targets`, one with no counterpart exists too, and keeps its spelling.
        """
        had = [box.label for box in before.boxes]
        free, unmatched = list(had), []
        for box in after.boxes:
            if box.label in free:
                free.remove(box.label)
            else:
                unmatched.append(box)
        for box in unmatched:
            written, own = box.label, _own(box.label)
            if waiting := [label for label in free if _own(label) == own]:
                box.label = waiting[0]
                free.remove(box.label)
            elif written not in had and not (has_targets and written != own):
                box.label = next((label for label in had if _own(label) == own), own)
            if written not in (own, box.label) and not (waiting and box.label == own):
                shown = (written or "").replace(ENVIRONMENT_MARK, ",")
                note = f"no rule can give a second label, so that of {shown} is ignored"
                self._notes.add(position, note, ("second label", position))

    def _placed(self, region: Region, home: str) -> Region:
        """The region with its label proper, and a test for its second label if that decides."""
        label, _, second = (region.label or "").partition(ENVIRONMENT_MARK)
        if not second:
            return region
        is_inherited = home.partition(ENVIRONMENT_MARK)[2] == second and not any(
            _own(child) == label != child for _, child in self._nesting
        )
        if (
            region.relation is Relation.ANCHOR
            or (is_inherited and region.relation is Relation.CHILD)
            or self._second_labels.get(label) == {second}
        ):
            return region._replace(label=label)
        self._told_apart.add(label)
        return region._replace(label=label, needs=second_label(second))

    def _pair_inner(self, before: Box, after: Box, position: Position, makes: bool) -> None:
        """Settle the inner membranes that only one side names.

        One on the left alone stays. One on the right alone is new if the rule `makes` membranes
        here, and otherwise is a target that exists.
        """
        self._match_labels(before, after, position, has_targets=not makes)
        had, unmatched = {box.label for box in before.boxes}, [box.label for box in after.boxes]
        for box in before.boxes:
            if box.label in unmatched:
                unmatched.remove(box.label)
            else:
                after.boxes.append(Box(box.label, box.charge))
        for label in had.intersection(unmatched):
            note = f"membrane {_own(label)} is named more often on the right, and so it divides"
            self._notes.add(position, note, ("divides", position))
        for box in after.boxes:
            if makes and box.label not in had:
                self._make(box, before, position)
        for inner in _counterparts(before, after):
            self._pair_inner(*inner, position, makes=False)

    def _make(self, box: Box, parent: Box, position: Position) -> None:
        hint = f"To send objects in, write []'{box.label} on the left too."
        if not self._kind.creates:
            raise PstepError(f"a {self._kind.name} model cannot make membranes", hint=hint)
        if self._kind.patterns and (parent.label, box.label) in self._nesting:
            note = f"this rule makes a new membrane {box.label}, where psim uses the one there"
            self._notes.add(position, f"{note}. {hint}", ("makes", position))
        box.is_new = True
        for inner in box.walk():
            inner.label = _own(inner.label)


def _own(label: str | None) -> str | None:
    """The label proper, without that of its environment."""
    return label and label.partition(ENVIRONMENT_MARK)[0]


def _have_same_labels(one: Box, other: Box) -> bool:
    is_alike = one.label == other.label and len(one.boxes) == len(other.boxes)
    return is_alike and all(map(_have_same_labels, one.boxes, other.boxes))


def _copied(box: Box) -> Box:
    inside = [_copied(inner) for inner in box.boxes]
    return Box(box.label, box.charge, box.objects, inside, dissolves=box.dissolves)


def _counterparts(before: Box, after: Box) -> Iterator[tuple[Box, Box]]:
    """Each membrane directly inside the first, with the one that it becomes, unless it divides."""
    for label in dict.fromkeys(box.label for box in before.boxes):
        old, new = ([b for b in side.boxes if b.label == label] for side in (before, after))
        if len(old) == len(new) and (len(before.boxes) > 1 or before.label or not after.boxes[1:]):
            yield from zip(old, new, strict=True)
