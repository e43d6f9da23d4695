"""What is written between brackets: objects, membranes and comprehensions."""

from collections.abc import Callable

from pstep.core import limits
from pstep.core.errors import PstepError
from pstep.core.languages.brackets import Box
from pstep.core.languages.psys import values
from pstep.core.languages.psys.expressions import Expressions
from pstep.core.languages.psys.values import Scope, Value
from pstep.core.model.names import Unknown
from pstep.core.parsing.trees import Node, Token, position_of

Filler = Callable[[Scope, Box], None]
"""Writes items into a box."""


def _multiplicity(value: Value) -> int:
    if isinstance(value, Unknown):
        return 1
    if values.integer(value) < 0:
        raise PstepError(
            f"a multiplicity cannot be negative, and this is {values.described(value)}"
        )
    return int(value)


class Sides:
    def __init__(self, expressions: Expressions, membranes: limits.Allowance | None = None) -> None:
        self._membranes = membranes
        self._expressions = expressions

    def compile(self, items: Node) -> Callable[[Scope], Box]:
        fillers = self._fillers(items)

        def side(scope: Scope) -> Box:
            box = Box()
            for fill in fillers:
                fill(scope, box)
            return box

        return side

    def _fillers(self, items: Node) -> list[Filler]:
        return [getattr(self, f"_{item.data}")(*item.children) for item in items.children]

    def _object(self, node: Node, exponent: Node | None = None) -> Filler:
        if node.data == "word" and node.children[0] in ("λ", "δ"):
            dissolves = node.children[0] == "δ"

            def mark(scope: Scope, box: Box) -> None:
                box.dissolves = box.dissolves or dissolves

            return mark
        name = self._expressions.literal_name(node)
        count = exponent and self._expressions.compile(exponent)
        checked = exponent and self._expressions.checked(exponent, _multiplicity)

        def fill(scope: Scope, box: Box) -> None:
            copies = count(scope) if count else 1
            if checked and (type(copies) is not int or copies < 0):
                copies = checked(scope)
            if copies:
                key = name(scope)
                box.objects[key] = box.objects.get(key, 0) + copies

        return fill

    def _comprehension(self, items: Node, *clauses: Node) -> Filler:
        fillers, loops = self._fillers(items), self._expressions.loops(clauses)

        def fill(scope: Scope, box: Box) -> None:
            for inner in loops(scope):
                for filler in fillers:
                    filler(inner, box)

        return fill

    def _membrane(
        self, new: Token | None, _: Token, items: Node, becomes: Node | None, *scripts: Node
    ) -> Filler:
        inside = self.compile(items)
        after = becomes and self.compile(becomes.children[0])
        written = {script.data: script.children[0] for script in scripts}
        label = None if written["label"] == "*" else self._expressions.label(written["label"])
        charge = str(written["charge"]) if "charge" in written else None
        if charge not in (None, "0", "+", "-"):
            position = position_of(self._expressions.source, written["charge"])
            raise PstepError(f"a charge is 0, + or -, not {charge}", position)

        def fill(scope: Scope, box: Box) -> None:
            membrane = inside(scope)
            membrane.label, membrane.charge = label(scope) if label else None, charge
            membrane.becomes, membrane.is_new = after(scope) if after else None, new is not None
            membrane.objects_before = len(box.objects)
            box.boxes.append(membrane)
            if self._membranes:
                self._membranes.spend()
            elif len(box.boxes) > 99:
                limits.check("membranes", len(box.boxes))

        return fill
