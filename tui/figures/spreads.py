"""Means with their spread, as bars over one axis."""

from collections.abc import Iterator, Mapping
from fractions import Fraction

from rich.text import Text

from pstep.core.errors import printable
from pstep.snapshots.exports.json_forms import Json
from pstep.snapshots.sweeps.curves import edges
from pstep.tui.figures.plots import COLOURS

_FEWEST_COLUMNS = 20


def spread_bars(rows: Mapping[str, Json], ends: tuple[str, str], width: int) -> Iterator[Text]:
    """A line from each row's min to its max, shaded within one deviation of its mean.

    `ends` are the labels of the lowest min and the highest max.
    """
    margin = min(max(map(len, rows)), width // 2)
    columns = max(width - margin - 1, _FEWEST_COLUMNS)
    low = Fraction(min(row["min"] for row in rows.values()))
    span = Fraction(max(row["max"] for row in rows.values())) - low

    def column(value: Fraction) -> int:
        return round((value - low) * (columns - 1) / span) if span else 0

    for number, (name, row) in enumerate(rows.items()):
        least, mean, most = (Fraction(row[key]) for key in ("min", "mean", "max"))
        cells = [" "] * columns
        for sign, first, last in ("─", least, most), ("▒", *edges(row)), ("●", mean, mean):
            for at in range(max(column(first), 0), min(column(last) + 1, columns)):
                cells[at] = sign
        bar = "".join(cells), COLOURS[number % len(COLOURS)]
        yield Text.assemble(printable(name).rjust(margin), " ", bar)
    numbers = f"{ends[0]} {ends[1]:>{max(columns - len(ends[0]) - 1, 0)}}" if span else ends[0]
    yield Text(f"{'':{margin}} {numbers}", "dim")
