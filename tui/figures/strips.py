"""Named rows over an axis of steps, as the carpet and the raster have them."""

from collections.abc import Iterable
from typing import Any

from rich.cells import cell_len
from rich.text import Text

from pstep.core.errors import printable
from pstep.snapshots.inquiries.tally import Tally
from pstep.tui.figures.axes import step_axis
from pstep.tui.figures.plots import styled

Cell = tuple[str, str]
"""Signs and their style."""
_WIDEST_COLUMN = 3


def name_width(width: int) -> int:
    """The most that the names take of a line, with the edge beside them."""
    return min(width // 3, 26)


class Strips:
    """`last` is where the axis ends, which can be beyond what has been read."""

    def __init__(
        self, tally: Tally[Any], names: list[str], last: int, width: int, mark: int | None
    ) -> None:
        self._first, self._span, self._last = tally.first, tally.span, last
        self._marked = None if mark is None else self._column_of(mark)
        self._margin = min(max(map(cell_len, names), default=0), name_width(width) - 1)
        self._count = self._column_of(last) + 1
        self.each = max(min((width - self._margin - 1) // self._count, _WIDEST_COLUMN), 1)
        """The width of a column."""

    def _column_of(self, step: int) -> int:
        return (step - self._first) // self._span

    def step_at(self, x: int) -> int | None:
        column = (x - self._margin - 1) // self.each
        return self._first + column * self._span if 0 <= column < self._count else None

    def strip(self, name: str, cells: Iterable[Cell | None]) -> Text:
        """In the marked column, what is cyan elsewhere is yellow, and so is the row's name."""
        shown, name_style = [], ""
        for column, cell in enumerate(cells):
            is_marked = column == self._marked
            if cell and is_marked and cell[1] == "cyan":
                cell, name_style = (cell[0], "yellow"), "bold yellow"
            shown.append(cell or (("│" if is_marked else " ").center(self.each), "dim"))
        name = printable(name)
        while cell_len(name) > self._margin and name[1:]:  # They differ at their ends.
            name = "…" + name[max(len(name) - self._margin + 1, 2) :]
        label = " " * (self._margin - cell_len(name)) + name, name_style
        return Text.assemble(label, ("│", "dim"), styled(shown))

    def axis(self) -> list[Text]:
        def middle(step: int) -> int:
            return self._column_of(step) * self.each + (self.each - 1) // 2

        line, numbers = step_axis(self._first, self._last, self._count * self.each, middle)
        if self._marked is not None and 0 <= self._marked < self._count:
            at = self._marked * self.each + (self.each - 1) // 2
            line = f"{line[:at]}▲{line[at + 1 :]}"
        gap = " " * self._margin
        return [Text(f"{gap}└{line}", "dim"), Text(f"{gap} {numbers}")]

    def legend(self) -> Text:
        raise NotImplementedError
