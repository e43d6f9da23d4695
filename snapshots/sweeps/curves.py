"""A sweep's summary as curves to plot: a mean over the steps, in a band of one deviation."""

from collections.abc import Iterable
from fractions import Fraction
from typing import NamedTuple

from pstep.snapshots.exports.json_forms import Json
from pstep.snapshots.inquiries.series import Series
from pstep.snapshots.sweeps.points import title


class Curve(NamedTuple):
    means: Series
    band: tuple[Series, Series]
    """Its lower and its upper edge. Neither goes beyond what some run has reached."""
    is_uneven: bool
    """The means are not all of the same number of runs."""


def curves(rows: Iterable[Json]) -> dict[str, Curve]:
    """From the rows of one watch, by the title of their parameters."""
    groups: dict[str, list[Json]] = {}
    for row in rows:
        if row["step"] is not None:
            groups.setdefault(title(row["params"]), []).append(row)
    return {name: _curve(group) for name, group in groups.items()}


def edges(row: Json) -> tuple[Fraction, Fraction]:
    least, mean, most, sd = (Fraction(row[key] or 0) for key in ("min", "mean", "max", "sd"))
    return max(mean - sd, least), min(mean + sd, most)


def _curve(rows: list[Json]) -> Curve:
    steps = [row["step"] for row in rows]
    lows, highs = zip(*map(edges, rows), strict=True)
    band = list(zip(steps, lows, strict=True)), list(zip(steps, highs, strict=True))
    means = [(row["step"], Fraction(row["mean"])) for row in rows]
    return Curve(means, band, len({row["n"] for row in rows}) > 1)
