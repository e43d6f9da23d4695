"""Writing rules the way papers print them."""

from pstep.core.boxes import Box
from pstep.core.multiset import power


def suffix(label: str | None, charge: str | None) -> str:
    """`_1^0`, or `_{S_{3,1}}^+`."""
    label = "*" if label is None else label if label.replace("'", "").isalnum() else f"{{{label}}}"
    return f"_{label}^{charge}" if charge else f"_{label}"


def write_side(box: Box) -> str:
    parts = list(map(power, box.objects, box.objects.values()))
    if box.boxes:
        parts = box.interleaved(parts, list(map(_write_membrane, box.boxes)))
    return " ".join([*parts, "δ"] if box.dissolves else parts)


def _write_membrane(box: Box) -> str:
    inside = write_side(box)
    if box.becomes is not None:
        inside += f" -> {write_side(box.becomes) or 'λ'}"
    return f"{'new ' * box.is_new}[{inside or ' '}]{suffix(box.label, box.charge)}"
