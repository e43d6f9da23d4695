"""Rules as P-Lingua writes them: reading their sides, and writing them back."""

from itertools import chain
from typing import NamedTuple

from pstep.core.errors import Position, PstepError
from pstep.core.languages import sides
from pstep.core.languages.brackets import Box
from pstep.core.languages.plingua import values
from pstep.core.languages.plingua.expressions import Expression, Expressions
from pstep.core.languages.plingua.values import Value
from pstep.core.languages.sides import Filler, Side
from pstep.core.model.numbers import abbreviated
from pstep.core.parsing.trees import Node, Token

ENVIRONMENT_MARK = "|"
"""In a box's label, stands between the label proper and that of its environment."""


class Written(NamedTuple):
    """One rule, with its ranges unrolled, before its model's kind has given it a meaning."""

    position: Position
    left: Box
    right: Box | None
    """None where the arrow is inside the brackets."""
    is_exchange: bool
    priority: Value
    probability: Value
    features: tuple[tuple[str, Value], ...]

    def text(self) -> str:
        parts = [f"({values.written(self.priority)})"] if self.priority is not None else []
        parts.append(_side(self.left))
        if self.right is not None:
            parts += "<-->" if self.is_exchange else "-->", _side(self.right) or "#"
        if self.probability is not None:
            parts.append(f":: {self.probability:g}")
        if self.features:
            parts.append("@" + ", ".join(f"{n}={values.written(v)}" for n, v in self.features))
        return " ".join(parts)


def _side(box: Box) -> str:
    objects = [n if count == 1 else f"{n}*{abbreviated(count)}" for n, count in box.objects.items()]
    objects += ["@d"] * box.dissolves
    objects = [f"{each}," for each in objects[:-1]] + objects[-1:]
    return " ".join(box.interleaved(objects, [_membrane(inner) for inner in box.boxes]))


def _membrane(box: Box) -> str:
    inside = _side(box) + (f" --> {_side(box.becomes) or '#'}" if box.becomes else "")
    label = f"'{box.label.replace(ENVIRONMENT_MARK, ',')}" if box.label else ""
    return f"{'' if box.charge == '0' else box.charge}[{inside}]{label}"


class Sides:
    def __init__(self, expressions: Expressions) -> None:
        self._expressions = expressions

    def compile(self, side: Node) -> Side:
        return sides.side_of(self._fillers(side))

    def label(self, labels: Node) -> Expression:
        parts = [self._label_part(node) for node in labels.children]
        if len(parts) > 2:
            message = "a membrane has one label, and at most one more for its environment"
            raise PstepError(message, self._expressions.position(labels))
        if len(parts) == 1:
            return parts[0]
        return lambda scope: ENVIRONMENT_MARK.join([part(scope) for part in parts])

    def _label_part(self, node: Node) -> Expression:
        if node.data == "name":
            return self._expressions.spelled(node)
        if node.data == "number" and not self._expressions.runtime.is_version_5:
            spelling = str(node.children[0])  # Version 4 tells '01 from '1.
            return lambda scope: spelling
        nodes = [node] if node.data == "number" else node.children
        parts = [self._expressions.compile(each) for each in nodes]
        if len(parts) == 1:
            return lambda scope: values.written(parts[0](scope))
        return lambda scope: ",".join([values.written(part(scope)) for part in parts])

    def _fillers(self, side: Node) -> list[Filler]:
        parts = (part.children if part.data == "multiset" else [part] for part in side.children)
        return [self._filler(i) for i in chain(*parts) if getattr(i, "type", "") != "EMPTY"]

    def _filler(self, item: Node | Token) -> Filler:
        if isinstance(item, Token):
            return sides.dissolution
        filler: Filler = getattr(self, f"_{item.data}")(*item.children)
        return filler

    def _object(self, node: Node, factor: Node | None) -> Filler:
        name, count = self._expressions.spelled(node), None
        if factor is not None:
            amount = self._expressions.compile(factor)
            count = self._expressions.checked(factor, lambda scope: _multiplicity(amount(scope)))
        return sides.objects(name, count)

    def _repeated(self, side: Node, node: Node) -> Filler:
        return sides.repeated(self._fillers(side), self._expressions.ranges(node))

    def _membrane(
        self, sign: Token | None, _: Token, side: Node, becomes: Node | None, labels: Node | None
    ) -> Filler:
        inside, charge = self.compile(side), str(sign or "0")[0]
        after = self.compile(becomes.children[1]) if becomes else None
        label = self.label(labels) if labels else None
        if becomes and is_exchange(becomes):
            message = "<--> stands between two membranes, and not inside one"
            raise PstepError(message, self._expressions.position(becomes))
        return sides.membrane(inside, after, label, charge)


def is_exchange(becomes: Node) -> bool:
    return str(becomes.children[0])[0] in "<↔⟷"


def _multiplicity(value: Value) -> int:
    if (count := values.whole(value)) < 0:
        raise PstepError(f"a multiplicity cannot be negative, and this is {abbreviated(count)}")
    return count
