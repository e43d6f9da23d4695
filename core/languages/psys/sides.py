"""What is written between brackets: objects, membranes and comprehensions."""

from pstep.core import limits
from pstep.core.errors import PstepError
from pstep.core.languages import sides
from pstep.core.languages.brackets import Box
from pstep.core.languages.psys import values
from pstep.core.languages.psys.expressions import Expression, Expressions
from pstep.core.languages.psys.paper_habits import SENDING
from pstep.core.languages.psys.values import Scope, Value
from pstep.core.languages.sides import Filler, Side
from pstep.core.model.names import Unknown
from pstep.core.parsing.trees import Node, Token, position_of


def _multiplicity(value: Value) -> int:
    if type(value) is int and value >= 0:
        return value
    if isinstance(value, Unknown):
        return 1
    if values.integer(value) >= 0:
        return int(value)
    raise PstepError(f"a multiplicity cannot be negative, and this is {values.described(value)}")


class Sides:
    def __init__(
        self,
        expressions: Expressions,
        membranes: limits.Allowance | None = None,
        has_targets: bool = False,
    ) -> None:
        self._has_targets = has_targets
        self._membranes = membranes
        self._expressions = expressions

    def compile(self, items: Node) -> Side:
        return sides.side_of(self._fillers(items))

    def charge(self, token: Token) -> str:
        if token not in ("0", "+", "-"):
            position = position_of(self._expressions.source, token)
            raise PstepError(f"a charge is 0, + or -, not {token}", position)
        return str(token)

    def _fillers(self, items: Node) -> list[Filler]:
        return [getattr(self, f"_{item.data}")(*item.children) for item in items.children]

    def _object(self, node: Node, exponent: Node | None = None) -> Filler:
        if node.data == "word" and node.children[0] in ("λ", "δ"):
            return sides.dissolution if node.children[0] == "δ" else lambda scope, box: None
        name = self._expressions.literal_name(node)
        count = self._expressions.checked(exponent, _multiplicity) if exponent else None
        return sides.objects(name, count)

    def _comprehension(self, items: Node, *clauses: Node) -> Filler:
        return sides.repeated(self._fillers(items), self._expressions.loops(clauses))

    def _targeted(self, items: Node, written: Node) -> Filler:
        position = position_of(self._expressions.source, items)
        if not self._has_targets:
            message = "only the products of a rule in an in block can have a target"
            raise PstepError(message, position, SENDING)
        inside, (target, label) = self.compile(items), self._target(written)

        def fill(scope: Scope, box: Box) -> None:
            pair = inside(scope)
            if pair.boxes or pair.dissolves:
                message = "only objects can have a target"
                raise PstepError(message, position, "δ stands by itself: a -> (b, out) δ")
            pair.target, pair.label = target, label(scope) if label else None
            pair.objects_before = len(box.objects)
            box.boxes.append(pair)

        return fill

    def _target(self, written: Node) -> tuple[str, Expression | None]:
        """The grammar reads a target as an object, since none of its words is a keyword."""
        item, *others = written.children
        if item.data == "object" and not (others or any(item.children[1:])):
            kind, (word, *rest) = item.children[0].data, item.children[0].children
            if kind == "word" and word in ("here", "out", "in"):
                return str(word), None
            if kind == "word" and word.startswith("in_"):
                label = Node("number" if word[3:].isdecimal() else "word", [word.reading(word[3:])])
                return "in", self._expressions.label(label)
            if kind == "indexed" and word == "in" and len(rest[-1].children) == 1:
                return "in", self._expressions.label(rest[-1].children[0])
        position = position_of(self._expressions.source, written)
        hint = "The targets are here, out, in, and in with a child's label, as in in_4 or in_{k+1}."
        raise PstepError("this is not a target", position, hint)

    def _membrane(
        self, new: Token | None, _: Token, items: Node, becomes: Node | None, *scripts: Node
    ) -> Filler:
        inside = self.compile(items)
        after = self.compile(becomes.children[0]) if becomes else None
        written = {script.data: script.children[0] for script in scripts}
        label = None if written["label"] == "*" else self._expressions.label(written["label"])
        charge = self.charge(written["charge"]) if "charge" in written else None
        return sides.membrane(inside, after, label, charge, new is not None, self._membranes)
