"""The formats of an export, by name and by file ending."""

import os
from collections.abc import Iterable, Sequence
from typing import TextIO

from pstep.core.conditions.condition import Condition
from pstep.core.errors import PstepError
from pstep.snapshots.cursor import Cursor
from pstep.snapshots.exports import latex, tables

FORMATS = {".jsonl": "jsonl", ".csv": "csv", ".tex": "latex"}
_FOREIGN_ENDINGS = (
    ".pdf .svg .png .jpg .jpeg .gif .webp .bmp .tif .tiff .eps .ps .dot .html .htm .md .xml .yaml "
    ".yml .tsv .xls .xlsx .ods .doc .docx .parquet .npy .npz .h5 .gz .zip .ptrace .psys .pli .upl"
)


def format_of(path: str) -> str | None:
    """The format that a name asks for, if any. One that promises something else is refused."""
    ending = os.path.splitext(path)[1].lower()
    if ending in _FOREIGN_ENDINGS.split():
        raise PstepError(
            f"an export cannot be a {ending} file",
            hint=f"End the name in {' or '.join(FORMATS)}, or give --format.",
        )
    return FORMATS.get(ending)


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
