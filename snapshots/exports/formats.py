"""The formats of an export, by name and by file ending."""

from collections.abc import Iterable, Sequence
from typing import TextIO

from pstep.core.conditions.condition import Condition
from pstep.snapshots.cursor import Cursor
from pstep.snapshots.exports import latex, tables

FORMATS = {".jsonl": "jsonl", ".csv": "csv", ".tex": "latex"}


def export(
    file: TextIO, form: str, cursors: Iterable[Cursor], watches: Sequence[Condition] = ()
) -> None:
    if form == "jsonl":
        tables.write_jsonl(file, cursors)
    elif form == "latex":
        latex.write_latex(file, cursors)
    elif watches:
        tables.write_watches(file, cursors, watches)
    else:
        tables.write_counts(file, cursors)
