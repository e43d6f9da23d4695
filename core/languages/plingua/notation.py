"""Rules as P-Lingua writes them: reading their sides, and writing them back."""

from collections.abc import Callable
from typing import NamedTuple

from pstep.core import limits
from pstep.core.errors import Position, PstepError
from pstep.core.languages.brackets import Box
from pstep.core.languages.plingua import values
from pstep.core.languages.plingua.expressions import Expression, Expressions, Scope
from pstep.core.languages.plingua.values import Value
from pstep.core.model.numbers import abbreviated
from pstep.core.parsing.trees import Node, Token

ENVIRONMENT_MARK = "|"
"""In a box's label, stands between the label proper and that of its environment."""
Filler = Callable[[Scope, Box], None]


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

    def compile(self, side: Node) -> Callable[[Scope], Box]:
        fillers = self._fillers(side)

        def build(scope: Scope) -> Box:
            box = Box()
            for fill in fillers:
                fill(scope, box)
            return box

        return build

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
        items = [
            i
            for part in side.children
            for i in (part.children if part.data == "multiset" else [part])
        ]
        return [
            _dissolve if isinstance(item, Token) else getattr(self, f"_{item.data}")(*item.children)
            for item in items
            if getattr(item, "type", "") != "EMPTY"
        ]

    def _object(self, node: Node, factor: Node | None) -> Filler:
        name, count = self._expressions.spelled(node), None
        if factor is not None:
            amount = self._expressions.compile(factor)
            count = self._expressions.checked(factor, lambda scope: _multiplicity(amount(scope)))

        def fill(scope: Scope, box: Box) -> None:
            if copies := count(scope) if count else 1:
                key = name(scope)
                box.objects[key] = box.objects.get(key, 0) + copies

        return fill

    def _repeated(self, side: Node, node: Node) -> Filler:
        fillers, ranges = self._fillers(side), self._expressions.ranges(node)

        def fill(scope: Scope, box: Box) -> None:
            for _ in ranges(scope):
                for filler in fillers:
                    filler(scope, box)

        return fill

    def _membrane(
        self,
        sign: Token | None,
        opener: Token,
        side: Node,
        becomes: Node | None,
        labels: Node | None,
    ) -> Filler:
        inside, charge = self.compile(side), str(sign or "0")[0]
        after = becomes and self.compile(becomes.children[1])
        label = labels and self.label(labels)
        if becomes and is_exchange(becomes):
            message = "<--> stands between two membranes, and not inside one"
            raise PstepError(message, self._expressions.position(becomes))

        def fill(scope: Scope, box: Box) -> None:
            membrane = inside(scope)
            membrane.label, membrane.charge = label(scope) if label else None, charge
            membrane.becomes, membrane.objects_before = (
                after(scope) if after else None,
                len(box.objects),
            )
            box.boxes.append(membrane)
            if len(box.boxes) > 99:
                limits.check("membranes", len(box.boxes))

        return fill


def is_exchange(becomes: Node) -> bool:
    return str(becomes.children[0])[0] in "<↔⟷"


def _dissolve(scope: Scope, box: Box) -> None:
    box.dissolves = True


def _multiplicity(value: Value) -> int:
    if (count := values.whole(value)) < 0:
        raise PstepError(f"a multiplicity cannot be negative, and this is {abbreviated(count)}")
    return count
