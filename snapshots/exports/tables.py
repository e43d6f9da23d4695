"""Steps as JSON lines, and their counts or watches as CSV."""

import csv
import json
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import TextIO

from pstep.core.conditions.condition import Condition
from pstep.core.errors import printable
from pstep.core.model.multiset import in_order
from pstep.core.model.numbers import Number, abbreviated, digits
from pstep.snapshots.exports.json_forms import step_json
from pstep.snapshots.runs.cursor import Cursor


def cell(text: str) -> str:
    """Text that no spreadsheet takes for a formula."""
    text = printable(text)
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text


def _number(value: Number) -> str:
    return abbreviated(value) if isinstance(value, Fraction) else digits(int(value))


def write_jsonl(file: TextIO, cursors: Iterable[Cursor]) -> None:
    for cursor in cursors:
        print(json.dumps(step_json(cursor)), file=file)


def write_counts(file: TextIO, cursors: Iterable[Cursor]) -> None:
    """A row for each object of each membrane at each step: a table to pivot."""
    rows = csv.writer(file, lineterminator="\n")
    rows.writerow(["step", "membrane", "path", "object", "count"])
    for cursor in cursors:
        for membrane in cursor.configuration.root.walk():
            if membrane.objects:
                place = cursor.number, membrane.id if membrane.parent else "", cell(membrane.path)
                counts = in_order(membrane.objects).items()
                rows.writerows((*place, cell(name), digits(count)) for name, count in counts)


def write_watches(file: TextIO, cursors: Iterable[Cursor], watches: Sequence[Condition]) -> None:
    """A row for each step, and a column for each watch."""
    rows = csv.writer(file, lineterminator="\n")
    rows.writerow(["step", *(cell(watch.text) for watch in watches)])
    for cursor in cursors:
        rows.writerow([cursor.number, *(_number(cursor.value(watch)) for watch in watches)])
