"""Rules in bracket notation, as papers and P-Lingua write them, and what they mean as regions."""

from dataclasses import dataclass, field

from pstep.core.errors import PstepError
from pstep.core.model.multiset import Multiset
from pstep.core.model.rules import Daughter, Dissolve, Divide, Region, Relation, Seed

_PARTING = "Each is then in one daughter: [[ ]_3 [ ]_4]_2 -> [[ ]_3]_2 [[ ]_4]_2"


@dataclass(slots=True, eq=False, repr=False)
class Box:
    """A pair of brackets and what is written in it. A whole side of a rule is a box with none."""

    label: str | None = None
    charge: str | None = None
    objects: Multiset = field(default_factory=dict)
    boxes: list["Box"] = field(default_factory=list)
    becomes: "Box | None" = None
    """What stands after an arrow inside the brackets."""
    is_new: bool = False
    dissolves: bool = False
    objects_before: int = 0
    """How many objects are written before it, so that it can be shown in its place."""
    target: str | None = None
    """`here`, `out` or `in`, if it is a pair like `(b, in_4)` and has no brackets."""

    def interleaved(self, objects: list[str], boxes: list[str]) -> list[str]:
        """The texts of this box's objects and boxes, in the order in which they were written."""
        if not objects:
            return boxes
        parts = list(objects)
        for box, text in zip(reversed(self.boxes), reversed(boxes), strict=True):
            parts.insert(box.objects_before, text)
        return parts

    def walk(self) -> list["Box"]:
        """This box and all written inside it, on either side of an arrow."""
        found = [self]
        for box in found:
            found += box.boxes
            if box.becomes is not None:
                found.append(box.becomes)
        return found

    def after(self) -> "Box":
        """This box on the right side of the rule whose arrow is somewhere inside it."""
        if (new := self.becomes) is not None:
            return Box(self.label, self.charge, new.objects, new.boxes, None, False, new.dissolves)
        return Box(self.label, self.charge, self.objects, list(map(Box.after, self.boxes)))

    def seed(self) -> Seed:
        if self.label is None:
            raise PstepError("a membrane that is made needs a label of its own")
        objects, children = tuple(self.objects.items()), tuple(box.seed() for box in self.boxes)
        return Seed(self.label, self.label, self.charge or "0", objects, children)


def regions_of(left: Box, right: Box) -> list[Region]:
    """The regions of `left -> right`. The first membrane on the left is the anchor.

    A membrane missing on the right dissolves, and one repeated there divides. One that appears
    only on the right is an existing child, unless it is marked as new.
    """
    if not left.boxes:
        raise PstepError("the left side names no membrane", hint="Put it in brackets: [a -> b]_1.")
    if simple := at_one_membrane(left, right):
        return simple
    regions: list[Region] = []
    kept = [box for box in right.boxes if not box.is_new]
    divides = len(left.boxes) == 1 and len(kept) > 1
    pairs, strangers = ([(left.boxes[0], kept)], []) if divides else _paired(left.boxes, kept)
    if strangers:
        raise PstepError(
            f"membrane {strangers[0].label} is on the right side but not on the left",
            hint="Both sides name the same outermost membranes.",
        )
    for number, (box, results) in enumerate(pairs):
        _add(regions, Relation.SIBLING if number else Relation.ANCHOR, 0, box, results)
    creates = tuple(box.seed() for box in right.boxes if box.is_new)
    if left.objects or right.objects or creates:
        takes, gives = tuple(left.objects.items()), tuple(right.objects.items())
        regions.append(Region(Relation.OUTSIDE, takes=takes, gives=gives, creates=creates))
    return regions


def at_one_membrane(left: Box, right: Box) -> list[Region] | None:
    """A short cut for `u [v]_h -> w [x]_h`, of which a large model has a hundred thousand."""
    if len(left.boxes) != 1 or len(right.boxes) != 1:
        return None
    (old,), (new,) = left.boxes, right.boxes
    is_marked = right.dissolves or old.dissolves or new.dissolves or old.is_new or new.is_new
    if old.boxes or new.boxes or is_marked or old.label != new.label:
        return None
    takes, gives = tuple(old.objects.items()), tuple(new.objects.items())
    charge = None if new.charge == old.charge else new.charge
    regions = [Region(Relation.ANCHOR, 0, old.label, old.charge, charge, takes, gives)]
    if left.objects or right.objects:
        takes, gives = tuple(left.objects.items()), tuple(right.objects.items())
        regions.append(Region(Relation.OUTSIDE, 0, None, None, None, takes, gives))
    return regions


def _paired(left: list[Box], right: list[Box]) -> tuple[list[tuple[Box, list[Box]]], list[Box]]:
    """Each left box with the right ones that it becomes, and the right ones left over."""
    pairs: list[tuple[Box, list[Box]]] = [(box, []) for box in left]
    strangers = []
    for box in right:
        alike = [results for before, results in pairs if before.label == box.label]
        if alike:
            min(alike, key=len).append(box)
        else:
            strangers.append(box)
    return pairs, strangers


def _add(regions: list[Region], relation: Relation, via: int, box: Box, results: list[Box]) -> None:
    number, takes = len(regions), tuple(box.objects.items())
    if box.is_new or box.dissolves:
        raise PstepError("a membrane can only be made or dissolved on the right side")
    if len(results) != 1:
        inner = [each for result in results for each in result.boxes]
        pairs, strangers = _paired(box.boxes, inner)
        is_parting = not strangers and all(len(own) == 1 for _, own in pairs)
        if (
            not is_parting
            or any(each.dissolves for each in results + inner)
            or any(each.is_new for each in inner)
        ):
            raise PstepError(
                f"a rule that {'divides' if results else 'removes'} membrane {box.label} "
                "cannot name the membranes inside it" + ", except to part them" * bool(results),
                hint=_PARTING * bool(results),
            )
        regions.append(Region())
        numbers = {}
        for child, own in pairs:
            numbers[own[0]] = len(regions)
            _add(regions, Relation.CHILD, number, child, own)
        daughters = tuple(
            Daughter(
                None if r.label == box.label else r.label,
                r.charge,
                tuple(r.objects.items()),
                keeps=tuple(map(numbers.__getitem__, r.boxes)),
            )
            for r in results
        )
        end = Divide(daughters) if results else Dissolve()
        regions[number] = Region(relation, via, box.label, box.charge, None, takes, effect=end)
        return
    (result,) = results
    new_charge = None if result.charge == box.charge else result.charge
    gives, effect = tuple(result.objects.items()), Dissolve() if result.dissolves else None
    creates = tuple([inner.seed() for inner in result.boxes if inner.is_new])
    exchange = relation, via, box.label, box.charge, new_charge, takes, gives
    regions.append(Region(*exchange, effect=effect, creates=creates))
    if box.boxes or result.boxes:
        pairs, strangers = _paired(box.boxes, [b for b in result.boxes if not b.is_new])
        pairs += [(Box(stranger.label, stranger.charge), [stranger]) for stranger in strangers]
        for child, outcomes in pairs:
            _add(regions, Relation.CHILD, number, child, outcomes)
