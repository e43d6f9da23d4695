"""One written rule, and the rules that it gives in each scope."""

from collections.abc import Callable, Collection, Mapping
from functools import partial
from typing import NamedTuple

from pstep.core.errors import PstepError
from pstep.core.languages.brackets import Box, regions_of
from pstep.core.languages.psys import values
from pstep.core.languages.psys.expressions import Expressions
from pstep.core.languages.psys.notation import write_rule
from pstep.core.languages.psys.prototypes import Body, Prototypes, Relabelling, words_in
from pstep.core.languages.psys.sides import Sides
from pstep.core.languages.psys.values import Scope, Value
from pstep.core.languages.sides import Side
from pstep.core.model.multiset import Bag, written
from pstep.core.model.names import Index, Template, Unknown
from pstep.core.model.numbers import Number, abbreviated
from pstep.core.model.rules import CHARGE_CHANGE, Claim, Divide, Region, Relation, Rule, Schema
from pstep.core.parsing.trees import Node, position_of

_KEYWORDS = {"promoters": "with", "inhibitors": "unless", "separated": "separating"}
_CLAUSES = (*_KEYWORDS, "guard", "probability")


def _probability(value: Value) -> Number:
    if 0 <= (chance := values.number(value)) <= 1:
        return chance
    raise PstepError(f"a probability lies between 0 and 1, and this is {values.described(value)}")


class Reading(NamedTuple):
    """What a rule says, apart from its clauses."""

    regions: list[Region]
    write: Callable[[Relabelling], str]


class Family:
    """A rule in brackets. Those in classic.py have their own `_compile` and `_read`."""

    has_prototypes = True

    def __init__(self, expressions: Expressions, node: Node, options: Collection[str]) -> None:
        *name, body = node.children
        self._options = options
        self.position = position_of(expressions.source, node)
        self._name = expressions.literal_name(name[0]) if name else None
        sides = Sides(expressions)
        count = sum(getattr(part, "data", "") not in _CLAUSES for part in body.children)
        self._sides = self._compile(expressions, body.children[:count])
        clauses = {clause.data: clause.children[0] for clause in body.children[count:]}
        if len(clauses) < len(body.children) - count:
            raise PstepError("this rule has the same clause twice", self.position)
        self._clauses = {key: sides.compile(clauses[key]) for key in _KEYWORDS if key in clauses}
        self._guard = expressions.compile(clauses["guard"]) if "guard" in clauses else None
        chance = clauses.get("probability")
        self._probability = expressions.checked(chance, _probability) if chance else None
        nodes = body.find()
        queries = [each for each in nodes if each.data in ("variable", "queried")]
        self._variables = tuple(sorted({str(query.children[-1]) for query in queries}))
        nodes += name[0].find() if name else ()
        self._prototypes = Prototypes(expressions, nodes) if self.has_prototypes else None
        self.words = words_in(nodes)
        self._has_delta = "δ" in self.words and "δ" in set(node.tokens())
        self.is_repeatable = not (self._probability or (self._variables and self._guard))
        """Two equal instances are one rule. Two equal outcomes of a block are not."""

    def _compile(self, expressions: Expressions, parts: list[Node]) -> list[Side]:
        return list(map(Sides(expressions).compile, parts))

    def rule(self, scope: Scope, bindings: Mapping[str, Index]) -> Rule | None:
        """The family's rule in this scope, or None if its `if` clause fails."""
        if not self._variables:
            return self._plain_rule(scope, bindings)
        unknowns = {name: Unknown(f"?{name}", is_variable=True) for name in self._variables}
        rule = self._plain_rule({**scope, **unknowns}, bindings, is_template=True)
        assert rule is not None
        matched = {slot for _, template in rule.templates for slot in template.indices}
        for name, unknown in unknowns.items():
            if unknown not in matched:
                raise PstepError(
                    f"nothing gives ?{name} a value",
                    self.position,
                    "It must be a whole index of an object on the left side, or of a promoter.",
                )
        if isinstance(rule.home, Template) or isinstance(rule.name, Template):
            message = "the name and the outermost label of a rule cannot have run-time indices"
            raise PstepError(message, self.position)
        if rule.probability is not None:
            raise PstepError("a rule with a probability cannot match indices", self.position)
        frozen = dict(scope)

        def bind(found: Mapping[str, Index]) -> Rule | None:
            named = {variable[1:]: value for variable, value in found.items()}
            bound = self._plain_rule({**frozen, **named}, {**bindings, **named})
            if bound is not None:
                bound.rank = rule.rank
            return bound

        rule.schema = Schema(tuple(map(str, unknowns.values())), bind)
        return rule

    def _plain_rule(
        self, scope: Scope, bindings: Mapping[str, Index], is_template: bool = False
    ) -> Rule | None:
        try:
            if self._guard and not is_template and not values.number(self._guard(scope)):
                return None
            if is_template or self._probability or not self._prototypes:
                body, relabelling = self._body(scope), None
            else:
                body, relabelling = self._prototypes.body(scope, self._body)
        except PstepError as error:
            raise error.at(self.position) from None
        return Rule(
            body.name,
            body.regions[0].label,
            body.regions,
            self.position,
            partial(body.write, relabelling or {}),
            bindings=bindings,
            rank=body.name,
            probability=float(self._probability(scope)) if self._probability else None,
        )

    def _body(self, scope: Scope) -> Body:
        sides = [side(scope) for side in self._sides]
        clauses, tail = {}, ""
        for key, clause in self._clauses.items():
            clauses[key] = clause(scope)
            tail += f" {_KEYWORDS[key]} {written(clauses[key].objects)}"
        if self._probability:
            tail += f" probability {abbreviated(self._probability(scope))}"
        name = self._name(scope) if self._name else self.position.short()
        regions, write = self._read(sides, scope)
        return Body(name, self._completed(regions, clauses), partial(_with_tail, write, tail))

    def _read(self, sides: list[Box], scope: Scope) -> Reading:
        left = sides[0]
        inner_arrows = [box for side in sides for box in side.walk() if box.becomes]
        if len(inner_arrows) + len(sides) - 1 != 1:
            raise PstepError("a rule has exactly one arrow", hint="For example: [a -> b]_1")
        if len(sides) == 1:
            _refuse_objects_outside_arrow(left)
        right = sides[1] if len(sides) == 2 else left.after()
        if right.dissolves:
            raise PstepError("δ goes inside the membrane that dissolves")
        if not left.boxes:
            hint = "Put it in brackets, as in [a -> b]_1, or under a line like: in 1:"
            raise PstepError("the left side names no membrane", hint=hint)
        return Reading(regions_of(left, right), partial(write_rule, sides))

    def _completed(self, regions: list[Region], clauses: dict[str, Box]) -> tuple[Region, ...]:
        parted = [
            number
            for region in regions
            if isinstance(region.effect, Divide)
            for daughter in region.effect.daughters
            for number in daughter.keeps
        ]
        if not (parted or any(region.takes for region in regions)):
            raise PstepError(
                "this rule has an empty left side, so it could be applied without end",
                hint="A rule must take at least one object.",
            )
        if clauses:
            regions[0] = _guarded(regions[0], clauses)
        regions = [self._with_claims(region, regions) for region in regions]
        for number in parted:  # It cannot divide or dissolve while it is being moved.
            others = (claim for claim in regions[number].claims if claim.slot != "structure")
            regions[number] = regions[number]._replace(claims=(*others, Claim("structure")))
        return tuple(regions)

    def _with_claims(self, region: Region, regions: list[Region]) -> Region:
        if not (self._options or region.new_charge or region.effect is not None):
            return region
        claims = []
        recharges = isinstance(region.effect, Divide) and any(
            daughter.charge not in (None, region.charge) for daughter in region.effect.daughters
        )
        if region.new_charge or recharges:
            claims.append(CHARGE_CHANGE)
        is_inside = region.relation is not Relation.OUTSIDE
        is_crossed = region is not regions[0] or regions[-1].relation is Relation.OUTSIDE
        if region.effect is not None:
            shared = self._has_delta and not isinstance(region.effect, Divide)
            claims.append(Claim("structure", "dissolve" if shared else None))
        elif is_inside and is_crossed and "active_membranes" in self._options:
            claims.append(Claim("structure"))
        elif is_inside and "tissue" in self._options:
            claims.append(Claim("structure", "communicate"))
        return region._replace(claims=tuple(claims))


def _with_tail(write: Callable[[Relabelling], str], tail: str, relabelling: Relabelling) -> str:
    return write(relabelling) + tail


def _refuse_objects_outside_arrow(box: Box) -> None:
    if box.becomes is None:
        if box.objects:
            raise PstepError(
                f"{next(iter(box.objects))} stands outside the brackets that hold the arrow",
                hint="Write both sides in full, as in: a [b]_1 -> c [d]_1",
            )
        for inner in box.boxes:
            _refuse_objects_outside_arrow(inner)


def _guarded(anchor: Region, clauses: dict[str, Box]) -> Region:
    if any(box.boxes or box.dissolves for box in clauses.values()):
        raise PstepError("with, unless and separating are followed by objects only")
    bags: dict[str, Bag] = {key: tuple(box.objects.items()) for key, box in clauses.items()}
    effect = anchor.effect
    if "separated" in bags:
        if not (isinstance(effect, Divide) and len(effect.daughters) == 2) or any(
            d.keeps for d in effect.daughters
        ):
            raise PstepError(
                "only a rule that just makes two membranes of one can separate objects"
            )
        effect = effect._replace(separated=frozenset(dict(bags["separated"])))
    promoters, inhibitors = bags.get("promoters", ()), bags.get("inhibitors", ())
    return anchor._replace(promoters=promoters, inhibitors=inhibitors, effect=effect)
