"""Writing rules the way papers print them."""

from pstep.core.boxes import Box
from pstep.core.multiset import power


def suffix(label: str | None, charge: str | None) -> str:
    """`_1^0`, or `_{S_{3,1}}^+`."""
    label = "*" if label is None else label if label.replace("'", "").isalnum() else f"{{{label}}}"
    return f"_{label}^{charge}" if charge else f"_{label}"


def write_side(box: Box) -> str:
    objects = [power(name, count) for name, count in box.objects.items()]
    parts = box.interleaved(objects, [_write_membrane(inner) for inner in box.boxes])
    return " ".join(parts + ["δ"] * box.dissolves)


def _write_membrane(box: Box) -> str:
    inside = write_side(box)
    if box.becomes is not None:
        inside += f" -> {write_side(box.becomes) or 'λ'}"
    return f"{'new ' * box.is_new}[{inside or ' '}]{suffix(box.label, box.charge)}"
