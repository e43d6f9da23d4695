"""What is written between brackets: objects, membranes and comprehensions."""

from pstep.core import limits
from pstep.core.errors import PstepError
from pstep.core.languages import sides
from pstep.core.languages.psys import values
from pstep.core.languages.psys.expressions import Expressions
from pstep.core.languages.psys.values import Value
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
    def __init__(self, expressions: Expressions, membranes: limits.Allowance | None = None) -> None:
        self._membranes = membranes
        self._expressions = expressions

    def compile(self, items: Node) -> Side:
        return sides.side_of(self._fillers(items))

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

    def _membrane(
        self, new: Token | None, _: Token, items: Node, becomes: Node | None, *scripts: Node
    ) -> Filler:
        inside = self.compile(items)
        after = self.compile(becomes.children[0]) if becomes else None
        written = {script.data: script.children[0] for script in scripts}
        label = None if written["label"] == "*" else self._expressions.label(written["label"])
        charge = str(written["charge"]) if "charge" in written else None
        if charge not in (None, "0", "+", "-"):
            position = position_of(self._expressions.source, written["charge"])
            raise PstepError(f"a charge is 0, + or -, not {charge}", position)
        return sides.membrane(inside, after, label, charge, new is not None, self._membranes)
