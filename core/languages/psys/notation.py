"""Writing rules the way papers print them."""

from collections.abc import Mapping
from functools import lru_cache

from pstep.core.languages.brackets import Box
from pstep.core.model.multiset import power


@lru_cache(maxsize=1024)
def suffix(label: str | None, charge: str | None) -> str:
    """`_1^0`, or `_{S_{3,1}}^+`."""
    label = "*" if label is None else label if label.replace("'", "").isalnum() else f"{{{label}}}"
    return f"_{label}^{charge}" if charge else f"_{label}"


def write_rule(sides: list[Box], relabelling: Mapping[str | None, str]) -> str:
    return " -> ".join([_side(side, relabelling) or "λ" for side in sides])


def write_ports(pairs: list[Box]) -> str:
    """`(b, in_4)`, or `(a, out; b, in)`."""
    texts = (
        f"{_side(pair, {}) or 'λ'}, {pair.target}{suffix(pair.label, None) if pair.label else ''}"
        for pair in pairs
    )
    return f"({'; '.join(texts)})"


def write_channel(cells: list[str], sides: list[Box]) -> str:
    sent, received = (_side(side, {}) or "λ" for side in sides)
    return f"({cells[0]}, {sent}/{received}, {cells[1]})"


def _side(box: Box, relabelling: Mapping[str | None, str]) -> str:
    parts = []
    for name, count in box.objects.items():
        parts.append(power(name, count))
    for inner in reversed(box.boxes):
        parts.insert(inner.objects_before, _membrane(inner, relabelling))
    return " ".join([*parts, "δ"] if box.dissolves else parts)


def _membrane(box: Box, relabelling: Mapping[str | None, str]) -> str:
    if box.target:
        return write_ports([box])
    inside = _side(box, relabelling)
    if box.becomes is not None:
        inside += f" -> {_side(box.becomes, relabelling) or 'λ'}"
    label = relabelling.get(box.label, box.label)
    return f"{'new ' * box.is_new}[{inside or ' '}]{suffix(label, box.charge)}"
