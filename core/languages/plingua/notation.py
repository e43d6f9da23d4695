"""Rules as P-Lingua writes them, and writing them back."""

from collections.abc import Callable
from dataclasses import dataclass

from pstep.core.errors import Position
from pstep.core.languages.brackets import Box
from pstep.core.languages.plingua import values
from pstep.core.languages.plingua.forms import ENVIRONMENT_MARK, Entries, labelled
from pstep.core.languages.plingua.values import Value
from pstep.core.languages.sides import Side
from pstep.core.model.numbers import abbreviated


@dataclass(slots=True, eq=False, repr=False)
class Line:
    """What the members of a family of rules have in common."""

    position: Position
    left: Side
    right: Side | None
    """None where the arrow is inside the brackets."""
    is_exchange: bool
    labels_in: Callable[[Entries], object] | None


@dataclass(slots=True, eq=False, repr=False)
class Written:
    """One rule, with its ranges unrolled, before its model's kind has given it a meaning."""

    line: Line
    entries: Entries
    priority: Value
    probability: Value
    features: tuple[tuple[str, Value], ...]

    @property
    def position(self) -> Position:
        return self.line.position

    def sides(self) -> tuple[Box, Box | None]:
        left, right = self.line.left(self.entries), self.line.right
        return left, labelled(left, right(self.entries)) if right else None

    def text(self) -> str:
        left, right = self.sides()
        parts = [f"({values.written(self.priority)})"] if self.priority is not None else []
        parts.append(_side(left))
        if right is not None:
            parts += "<-->" if self.line.is_exchange else "-->", _side(right) or "#"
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
