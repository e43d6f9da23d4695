"""Axes whose ticks are round numbers."""

from collections.abc import Callable, Iterator
from itertools import count, takewhile
from math import ceil, floor, log10
from typing import NamedTuple

_MOST_ROWS_PER_TICK = 6


def _round_numbers(exponent: int) -> Iterator[float]:
    return (digit * 10**power for power in count(exponent) for digit in (1, 2, 5))


class Scale(NamedTuple):
    """A vertical axis. Each tick lies in the middle of a row, and row 0 is the lowest."""

    unit: float
    """From one tick to the next."""
    lowest: int
    """The tick of row 0, in units."""
    rows_per_tick: int
    rows: int

    @classmethod
    def fitting(cls, low: float, high: float, rows: int, is_whole: bool) -> "Scale":
        """It takes in 0, unless that would flatten the values to less than half."""
        if high - low <= 1e-12 * abs(high) or min(abs(low), abs(high)) <= high - low:
            low, high = min(low, 0), max(high, 0)
        high = high if high > low else 1
        finest = floor(log10((high - low) / rows))
        units = _round_numbers(max(finest, 0) if is_whole else finest)
        scales = []
        for unit in takewhile(lambda unit: unit <= 10 * (high - low), units):
            lowest = floor(low / unit)
            ticks = max(high / unit - lowest, 1)
            if each := min(floor((rows - 1) / ticks), _MOST_ROWS_PER_TICK):
                scales.append(cls(unit, lowest, each, min(ceil(ticks) * each + 1, rows)))
        return max(scales, key=lambda s: (s.rows_per_tick > 1, s.rows_per_tick / s.unit))

    def row_of(self, value: float) -> float:
        return (value / self.unit - self.lowest) * self.rows_per_tick

    def labels(self) -> dict[int, str]:
        """By row."""
        places = max(-floor(log10(self.unit)), 0)
        return {
            row: f"{tick * self.unit:,.{places}f}" if tick else "0"
            for tick, row in enumerate(range(0, self.rows, self.rows_per_tick), self.lowest)
        }


def step_axis(
    first: int, last: int, width: int, column_of: Callable[[int], int]
) -> tuple[str, str]:
    """A horizontal line with its ticks, and the line of their numbers."""
    room = len(str(last)) + 4
    unit = next(int(u) for u in _round_numbers(0) if u * width >= room * (last - first + 1))
    line, numbers = ["─"] * width, ""
    for step in range(-(-first // unit) * unit, last + 1, unit) or [first]:
        column, label = column_of(step), str(step)
        line[column] = "┬"
        start = max(min(column - len(label) // 2, width - len(label)), 0)
        if not numbers or start > len(numbers):
            numbers = numbers.ljust(start) + label
    return "".join(line), numbers
