"""The formats of an export, by name and by file ending."""

import os
from collections.abc import Iterable, Sequence
from typing import TextIO

from pstep.core.conditions.condition import Condition
from pstep.core.errors import PstepError
from pstep.snapshots.exports import latex, tables
from pstep.snapshots.format.overwriting import is_foreign
from pstep.snapshots.runs.cursor import Cursor

FORMATS = {".jsonl": "jsonl", ".csv": "csv", ".tex": "latex"}


def format_of(path: str) -> str | None:
    """The format that a name asks for, if any. One that promises something else is refused."""
    ending = os.path.splitext(path)[1].lower()
    if is_foreign(path) or ending in (".ptrace", ".psys", ".pli", ".upl", ".xmp", ".snapse"):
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
