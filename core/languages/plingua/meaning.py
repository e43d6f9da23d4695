"""From a written P-Lingua rule to its regions and claims, as its kind of model has them."""

from dataclasses import replace
from itertools import product
from math import prod

from pstep.core import limits
from pstep.core.errors import Position, PstepError
from pstep.core.languages.brackets import Box, at_one_membrane
from pstep.core.languages.plingua.forms import ENVIRONMENT_MARK
from pstep.core.languages.plingua.kinds import ModelKind
from pstep.core.languages.plingua.notation import Written
from pstep.core.languages.plingua.pairing import Pairing
from pstep.core.languages.plingua.structure import Structure, below_skin
from pstep.core.model.model import ENVIRONMENT_KIND
from pstep.core.model.multiset import add
from pstep.core.model.rules import Claim, Dissolve, Divide, Region, Relation
from pstep.core.parsing.c_comments import unsupported
from pstep.core.parsing.notes import Notes


class Meaning:
    def __init__(self, kind: ModelKind, structure: Structure, notes: Notes) -> None:
        self._kind = kind
        self._notes = notes
        self._pairing = Pairing(kind, structure, notes)
        self._environment = structure.environment_label
        self._nesting = structure.nesting()
        self._skin = None if kind.has_outermost_environment else structure.skin()
        self._second_alphabet = structure.second_alphabet()[0]

    def of(self, rule: Written) -> tuple[str, list[tuple[Region, ...]]]:
        """A home, and each rule's regions. A cap of n applications is n rules, one a slot."""
        (left, right), kind = rule.sides(), self._kind
        if rule.probability is not None and not kind.is_probabilistic:
            raise unsupported(f"stochastic rates: in a {kind.name} model, :: is no probability")
        if not left.boxes:
            raise PstepError("the left side needs a membrane", hint="As in [a]'1")
        if right is None and (left.objects or left.boxes[1:] or not left.boxes[0].becomes):
            raise PstepError("with the arrow inside, a rule is one membrane and no more")
        right = right or left.after()
        caps = kind.caps(rule, left, right) if kind.patterns else ()
        if left.dissolves:
            self._notes.add(rule.position, "@d on the left side has no effect")
        if rule.line.is_exchange:
            left, right = self._exchange(left, right)
        home = left.boxes[0].label or ""
        is_plain = home and ENVIRONMENT_MARK not in home and not kind.has_outermost_environment
        if not (is_plain and (regions := at_one_membrane(left, right))):
            home, regions = self._regions(left, right, rule.position)
        if not (regions[0].takes or any(region.takes for region in regions)):
            raise PstepError("this rule has an empty left side, so it could be applied without end")
        if kind.is_active or kind.is_tissue or any(map(_is_changed, regions)):
            regions = [self._with_claims(region, regions, bool(caps)) for region in regions]
        if caps and min(cap for _, cap in caps) > 1 and isinstance(regions[0].effect, Divide):
            note = "under a cap, a rule that divides or renames is applied once a step at most"
            self._notes.add(rule.position, note)
        if home == self._skin and _unmakes(regions[0]):
            home = below_skin(home)
        if not caps:
            return home, [tuple(regions)]
        limits.check("rules", prod(cap for _, cap in caps))
        anchor, *others = regions
        slots = product(*([Claim(f"{group} {n}") for n in range(cap)] for group, cap in caps))
        return home, [(anchor._replace(claims=anchor.claims + each), *others) for each in slots]

    def _exchange(self, left: Box, right: Box) -> tuple[Box, Box]:
        """`[u]'1 <--> [v]'2` as a rule with one arrow."""
        if any(len(s.boxes) != 1 or s.objects or s.boxes[0].boxes for s in (left, right)):
            raise PstepError("<--> stands between two membranes", hint="As in [a]'1 <--> [b]'2")
        one, other = left.boxes[0], right.boxes[0]
        is_inside = (other.label, one.label) in self._nesting
        if not is_inside and (one.label, other.label) in self._nesting:
            one, other, is_inside = other, one, True
        swapped = replace(one, objects=other.objects), replace(other, objects=one.objects)
        if is_inside:
            before, after = replace(other, boxes=[one]), replace(swapped[1], boxes=[swapped[0]])
            return Box(boxes=[before]), Box(boxes=[after])
        return Box(boxes=[one, other]), Box(boxes=list(swapped))

    def _regions(self, left: Box, right: Box, position: Position) -> tuple[str, list[Region]]:
        if any(box.label is None for box in left.walk()[1:] if box.charge):
            raise PstepError("each membrane on the left side needs its label", hint="As in [a]'1")
        if right.dissolves:
            if len(left.boxes) == 1:
                raise PstepError("@d goes inside the membrane that dissolves")
            self._notes.add(position, "@d outside every membrane has no effect")
        if len(left.boxes) > 1:
            left, right = self._outside(left), self._outside(right)
            if not left.boxes:
                raise PstepError("this rule names the environment alone, twice")
        home = left.boxes[0].label or ""
        regions = self._pairing.regions(left, right, position)
        if self._separates(right) and isinstance(effect := regions[0].effect, Divide):
            if len(effect.daughters) != 2:
                raise PstepError("a separation makes two cells of one")
            separation = effect._replace(separated=self._second_alphabet)
            regions[0] = regions[0]._replace(effect=separation)
        is_outside = home == self._environment and self._kind.has_outermost_environment
        return ENVIRONMENT_KIND if is_outside else home, regions

    def _separates(self, right: Box) -> bool:
        kind = self._kind
        return self._second_alphabet is not None and (
            kind.separates or (kind.may_separate and not any(box.objects for box in right.boxes))
        )

    def _outside(self, side: Box) -> Box:
        """The side, with what it has in the environment written outside the cells."""
        result = Box(objects=dict(side.objects))
        for box in side.boxes:
            if box.label == self._environment:
                add(result.objects, box.objects.items())
            else:
                result.boxes.append(box)
        return result

    def _with_claims(self, region: Region, regions: list[Region], is_capped: bool) -> Region:
        if region.relation is Relation.OUTSIDE:
            return region
        kind, claims = self._kind, []
        if isinstance(region.effect, Dissolve):
            claims.append(Claim("structure", None if kind.is_active else "dissolve"))
        elif region.effect is not None:
            # Where no cap forbids it, the applications of one rule share its division.
            is_shared = kind.patterns and not is_capped
            rule = str([(r.label, r.takes, r.gives, r.effect) for r in regions])
            claims.append(Claim("structure", rule if is_shared else None))
        elif kind.is_active:
            is_crossed = region is not regions[0] or regions[-1].relation is Relation.OUTSIDE
            if is_crossed:
                claims.append(Claim("structure"))
        elif kind.is_tissue:
            claims.append(Claim("structure", "communicate"))
        if region.new_charge:
            claims.append(Claim("charge", region.new_charge))
        return region._replace(claims=tuple(claims)) if claims else region


def _is_changed(region: Region) -> bool:
    return bool(region.new_charge) or region.effect is not None


def _unmakes(region: Region) -> bool:
    """Whether it dissolves or divides its membrane. A change of label is a division into one."""
    effect = region.effect
    return isinstance(effect, Dissolve) or (effect is not None and len(effect.daughters) > 1)
