"""Drawing a Sevilla carpet: a row for each rule, shaded by how often it fired."""

from bisect import bisect_left
from math import log10

from rich.text import Text

from pstep.core.errors import printable
from pstep.core.model.numbers import abbreviated
from pstep.snapshots.inquiries.carpet import Carpet
from pstep.tui.figures.axes import step_axis
from pstep.tui.figures.plots import styled

_SHADES = "░▒▓█"
_WIDEST_COLUMN = 3


def name_width(width: int) -> int:
    """The most that the names take of a line, with the edge beside them."""
    return min(width // 3, 26)


class CarpetDrawing:
    """`last` is where the axis ends, which can be beyond what the carpet has read."""

    def __init__(self, carpet: Carpet, last: int, width: int, mark: int | None = None) -> None:
        self.rules = carpet.rules
        self._carpet, self._last, self._mark = carpet, last, mark
        self._margin = min(max(map(len, self.rules), default=0), name_width(width) - 1)
        self._count = (last - carpet.first) // carpet.span + 1
        self._each = max(min((width - self._margin - 1) // self._count, _WIDEST_COLUMN), 1)
        highest = max((max(column.values()) for column in carpet.columns if column), default=1)
        self._bounds = _bounds(highest)

    def _column_of(self, step: int) -> int:
        return (step - self._carpet.first) // self._carpet.span

    def step_at(self, x: int) -> int | None:
        column = (x - self._margin - 1) // self._each
        return (
            self._carpet.first + column * self._carpet.span if 0 <= column < self._count else None
        )

    def row(self, rule: str) -> Text:
        marked = None if self._mark is None else self._column_of(self._mark)
        times, cells = self._carpet.times(rule), []
        for column, count in enumerate(times):
            if count:
                shade = _SHADES[bisect_left(self._bounds, count) - len(self._bounds)]
                cells.append((shade * self._each, "yellow" if column == marked else "cyan"))
            else:
                cells.append((("│" if column == marked else " ").center(self._each), "dim"))
        name = printable(rule)
        if len(name) > self._margin:  # Names differ at their ends: by an index, or a line.
            name = "…" + name[len(name) - self._margin + 1 :]
        is_firing = marked is not None and 0 <= marked < len(times) and times[marked]
        label = name.rjust(self._margin), "bold yellow" if is_firing else ""
        return Text.assemble(label, ("│", "dim"), styled(cells))

    def axis(self) -> list[Text]:
        def middle(step: int) -> int:
            return self._column_of(step) * self._each + (self._each - 1) // 2

        line, numbers = step_axis(self._carpet.first, self._last, self._count * self._each, middle)
        gap = " " * self._margin
        return [Text(f"{gap}└{line}", "dim"), Text(f"{gap} {numbers}")]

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
