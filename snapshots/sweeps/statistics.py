"""Means, deviations and intervals. Sums are exact, so no order or size of numbers changes them."""

from collections.abc import Iterable
from fractions import Fraction
from math import isqrt, sqrt

from pstep.snapshots.runs.search import plain

_Z = 1.959963984540054
"""95% of a normal distribution lies within so many deviations of its mean."""
_BITS = 80
FIGURES = "n", "mean", "sd", "min", "median", "max"


def describe(values: Iterable[float]) -> dict[str, float | None]:
    """The deviation is that of a sample, so one value has none."""
    ordered = sorted(values)
    if not (n := len(ordered)):
        return {"n": 0, **dict.fromkeys(FIGURES[1:])}
    ratios = [value.as_integer_ratio() for value in ordered]
    unit = max(below for _, below in ratios)  # They are all powers of two.
    whole = [above * (unit // below) for above, below in ratios]
    total, squares = sum(whole), sum(each * each for each in whole)
    sd = _root(n * squares - total * total, n * (n - 1) * unit * unit) if n > 1 else None
    median = Fraction(whole[(n - 1) // 2] + whole[n // 2], 2 * unit)
    middle = ordered[n // 2] if n % 2 else plain(median)
    figures = n, plain(Fraction(total, n * unit)), sd, ordered[0], middle, ordered[-1]
    return dict(zip(FIGURES, figures, strict=True))


def _root(above: int, below: int) -> float:
    return plain(Fraction(isqrt(above * below << 2 * _BITS), below << _BITS))


def wilson(hits: int, n: int) -> tuple[float, float]:
    """Wilson's 95% interval for a share."""
    centre, scale = hits + _Z**2 / 2, n + _Z**2
    half = _Z * sqrt(hits * (n - hits) / n + _Z**2 / 4)
    return (centre - half) / scale if hits else 0.0, (centre + half) / scale if hits < n else 1.0
