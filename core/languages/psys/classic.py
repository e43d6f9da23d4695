"""Rules in the classic notation: rewriting with targets, symport and antiport, and channels."""

from collections.abc import Collection, Mapping
from functools import partial

from pstep.core.errors import PstepError
from pstep.core.languages.brackets import Box
from pstep.core.languages.psys.expressions import Expressions
from pstep.core.languages.psys.nesting import Nesting
from pstep.core.languages.psys.notation import write_channel, write_ports, write_rule
from pstep.core.languages.psys.rules import Family, Reading
from pstep.core.languages.psys.sides import Sides
from pstep.core.languages.psys.values import Scope
from pstep.core.languages.sides import Side
from pstep.core.model.multiset import Bag, Multiset, add
from pstep.core.model.names import Index
from pstep.core.model.rules import Dissolve, Region, Relation, Rule, Seed
from pstep.core.parsing.trees import Node, position_of

HOME = "(home)"
"""In a scope, the label of the enclosing `in` block, or None for `in *:`."""
CHARGE = "(charge)"
"""In a scope, the charge that the block asks for, as in `in 2^+:`, or None."""
Written = tuple[Family, Scope, Mapping[str, Index]]
"""An instance of a family: the scope that it reads, and the variables of the loops around it."""
_PORTS = "Symport is (a b, in) or (a b, out), and antiport is (a, out; b, in)."


def family_of(
    expressions: Expressions, node: Node, options: Collection[str], has_home: bool
) -> Family:
    """A written rule, in whichever notation it is. `has_home` says that it is in an `in` block."""
    body, position = node.children[-1], position_of(expressions.source, node)
    membranes = body.find("membrane")
    if body.data == "channel":
        if has_home:
            message = "a rule between two cells names them itself, so it cannot be in an in block"
            raise PstepError(message, position, "Move it out of the block.")
        return Channel(expressions, node, options)
    if has_home and membranes:
        raise PstepError(
            "the rules of an in block have no brackets",
            position_of(expressions.source, membranes[0]),
            "Write a -> (b, out), or move this rule out of the block.",
        )
    if has_home:
        return (Rewriting if body.data == "outer_arrow" else Port)(expressions, node, options)
    if body.data == "antiport" or (not membranes and body.find("targeted")):
        message = "this rule belongs to no membrane"
        raise PstepError(message, position, "Indent it under a line like this one: in 1:")
    return Family(expressions, node, options)


def _bag(box: Box) -> Bag:
    if box.boxes or box.dissolves:
        raise PstepError("only objects can be moved", hint="δ and targets stand after an arrow.")
    return tuple(box.objects.items())


def _outside(takes: Bag, gives: Bag) -> list[Region]:
    return [Region(Relation.OUTSIDE, takes=takes, gives=gives)] if takes or gives else []


def rules_of(instances: list[Written], environment: Seed) -> list[Rule | None]:
    """The rule of each instance, if it has one. Channels are built last, but keep their places."""
    rules = [
        None if isinstance(family, Channel) else family.rule(scope, bindings)
        for family, scope, bindings in instances
    ]
    placed = [n for n, each in enumerate(instances) if isinstance(each[0], Channel | Rewriting)]
    if not placed:
        return rules
    nesting = Nesting(environment, filter(None, rules))
    for number in placed:
        family, scope, bindings = instances[number]
        if isinstance(family, Channel):
            family.nesting = nesting
            rules[number] = family.rule(scope, bindings)
        elif rule := rules[number]:
            try:
                Rewriting.check_targets(rule, nesting)
            except PstepError as error:
                raise error.at(rule.position) from None
    return rules


class _Classic(Family):
    has_prototypes = False

    def __init__(self, expressions: Expressions, node: Node, options: Collection[str]) -> None:
        super().__init__(expressions, node, options)
        self.words += HOME, CHARGE

    @staticmethod
    def _home(scope: Scope, takes: Bag, gives: Bag) -> Region:
        return Region(label=scope[HOME], charge=scope[CHARGE], takes=takes, gives=gives)


class Rewriting(_Classic):
    """`a b -> c (d, out) (e, in_4) δ`"""

    def _compile(self, expressions: Expressions, parts: list[Node]) -> list[Side]:
        for pair in parts[0].find("targeted"):
            position = position_of(expressions.source, pair)
            raise PstepError("a target stands on the right of the arrow", position, _PORTS)
        return list(map(Sides(expressions, has_targets=True).compile, parts))

    def _read(self, sides: list[Box], scope: Scope) -> Reading:
        left, right = sides
        if left.dissolves:
            raise PstepError("δ stands on the right of the arrow")
        here, out = dict(right.objects), Multiset()
        named: dict[str, Multiset] = {}
        unnamed = []
        for pair in right.boxes:
            if pair.target != "in":
                add(here if pair.target == "here" else out, _bag(pair))
            elif pair.label is not None:
                add(named.setdefault(pair.label, {}), _bag(pair))
            else:
                unnamed.append(Region(Relation.CHILD, gives=_bag(pair), may_coincide=True))
        effect = Dissolve() if right.dissolves else None
        anchor = self._home(scope, _bag(left), (*here.items(),))._replace(effect=effect)
        # A region may only coincide with an earlier one, so those with a label come first.
        children = [Region(Relation.CHILD, 0, k, gives=(*v.items(),)) for k, v in named.items()]
        regions = [anchor, *children, *unnamed, *_outside((), (*out.items(),))]
        return Reading(regions, partial(write_rule, sides))

    @staticmethod
    def check_targets(rule: Rule, nesting: Nesting) -> None:
        if rule.home is not None:
            nesting.require(rule.home)
        for region in rule.regions:
            if region.relation is Relation.CHILD:
                nesting.require_child(rule.home, region.label)


class Port(_Classic):
    """Symport, `(a b, in)`, and antiport, `(a, out; b, in)`."""

    def _compile(self, expressions: Expressions, parts: list[Node]) -> list[Side]:
        if len(parts) == 4:
            parts = [Node("items", [Node("targeted", parts[:2]), Node("targeted", parts[2:])])]
        elif not parts[0].find("targeted"):
            raise PstepError("a rule has an arrow, or is a symport", self.position, _PORTS)
        elif [item.data for item in parts[0].children] != ["targeted"]:
            raise PstepError("a rule with no arrow is one pair in all", self.position, _PORTS)
        return [Sides(expressions, has_targets=True).compile(parts[0])]

    def _read(self, sides: list[Box], scope: Scope) -> Reading:
        pairs = sides[0].boxes
        moved = {pair.target: _bag(pair) for pair in pairs if pair.label is None}
        if len(moved) < len(pairs) or "here" in moved:
            message = "objects cross this membrane by in and by out, and by each at most once"
            raise PstepError(message, hint=_PORTS)
        leaving, entering = moved.get("out", ()), moved.get("in", ())
        anchor = self._home(scope, leaving, entering)
        return Reading([anchor, *_outside(entering, leaving)], lambda _: write_ports(pairs))


class Channel(Family):
    """`(1, a/b, 2)`. How the cells lie, and whether 0 is one, is known from all the other rules."""

    has_prototypes = False
    nesting: Nesting

    def _compile(self, expressions: Expressions, parts: list[Node]) -> list[Side]:
        first, sent, slash, received, second = parts
        if str(slash) != "/":
            raise PstepError(f"unexpected '{slash}'", position_of(expressions.source, slash))
        if first.data == "some_items":  # Until the slash, it could have been a symport.
            item, *others = first.children
            if others or item.data != "object" or any(item.children[1:]):
                message = "a rule between two cells starts with one label"
                raise PstepError(message, self.position, "For example: (1, a/b c, 2)")
            first = item
        self._cells = [expressions.label(cell.children[0]) for cell in (first, second)]
        return list(map(Sides(expressions).compile, (sent, received)))

    def _read(self, sides: list[Box], scope: Scope) -> Reading:
        first, second = labels = [cell(scope) for cell in self._cells]
        sent, received = map(_bag, sides)
        if first == "0" and not self.nesting.has("0"):
            first, second, sent, received = second, first, received, sent
        anchor = Region(label=first, takes=sent, gives=received)
        if (relation := self._relation(first, second)) is Relation.OUTSIDE:
            regions = [anchor, *_outside(received, sent)]
        elif relation is None:
            if self._clauses:
                message = f"cell {first} can have other parents, so this rule belongs to {second}"
                raise PstepError(message, hint=f"Write {second} first: with and unless look there.")
            inner = anchor._replace(relation=Relation.CHILD)
            regions = [Region(label=second, takes=received, gives=sent), inner]
        else:
            regions = [anchor, Region(relation, 0, second, takes=received, gives=sent)]
        return Reading(regions, lambda _: write_channel(labels, sides))

    def _relation(self, first: str, second: str) -> Relation | None:
        """What the second cell is to the first. None if it is only one of its possible parents."""
        nesting = self.nesting
        nesting.require(first, "cell")
        if second == "0" and not nesting.has("0"):
            if nesting.parents(first) == {None}:
                return Relation.OUTSIDE
            message = f"0 is the environment, and cell {first} lies inside another membrane"
            raise PstepError(message, hint="Write that membrane's label in place of 0.")
        nesting.require(second, "cell")
        for known in nesting.at_start, nesting:
            if known.can_be_siblings(first, second):
                return Relation.SIBLING
            if known.can_hold(first, second):
                return Relation.CHILD
            if known.can_hold(second, first):
                return Relation.OUTSIDE if nesting.parents(first) == {second} else None
        if first == second:
            raise PstepError(f"there is no second cell {first} beside this one")
        raise PstepError(
            f"the cells {first} and {second} are never neighbours",
            hint="They need the same parent, or one must be the parent of the other.",
        )
