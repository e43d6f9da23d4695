"""Drawing a Sevilla carpet: a row for each rule, shaded by how often it fired."""

from bisect import bisect_left
from math import log10

from rich.text import Text

from pstep.core.model.numbers import abbreviated
from pstep.snapshots.inquiries.carpet import Carpet
from pstep.tui.figures.strips import Cell, Strips

_SHADES = "░▒▓█"


class CarpetDrawing(Strips):
    def __init__(self, carpet: Carpet, last: int, width: int, mark: int | None = None) -> None:
        self.rules = carpet.rules
        super().__init__(carpet, self.rules, last, width, mark)
        self._carpet = carpet
        highest = max((max(column.values()) for column in carpet.columns if column), default=1)
        self._bounds = _bounds(highest)

    def row(self, rule: str) -> Text:
        def cell(count: int) -> Cell | None:
            shade = _SHADES[bisect_left(self._bounds, count) - len(self._bounds)]
            return (shade * self.each, "cyan") if count else None

        return self.strip(rule, map(cell, self._carpet.times(rule)))

    def is_marked(self, rule: str) -> bool:
        """Whether it fired in the marked column."""
        at, columns = self._marked, self._carpet.columns
        return at is not None and 0 <= at < len(columns) and rule in columns[at]

    def legend(self) -> Text:
        line = Text()
        for shade, bound in zip(_SHADES[-len(self._bounds) :], self._bounds, strict=True):
            number = abbreviated(bound) if bound < 10**6 else f"1e{round(log10(bound))}"
            line.append(shade, "cyan").append(f" {'≤' * (bound > 1)}{number}  ")
        span = self._carpet.span
        return line.append(f"in {span:,} steps" if span > 1 else "in a step", "dim")


def _bounds(highest: int) -> list[int]:
    """The most that each shade stands for: round numbers, evenly apart on a logarithmic scale."""

    def round_above(order: float) -> int:
        power = int(order)
        digits = (1, 2, 5, 10) if power < 5 else (1, 10)
        return int(next(d for d in digits if log10(d) >= order - power - 1e-9) * 10**power)

    bounds = {round_above(log10(highest) * part / 3) for part in range(4)}
    return sorted(bounds if max(bounds) >= highest else {*sorted(bounds)[:-1], 10 * max(bounds)})
