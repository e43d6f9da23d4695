"""This run and another, side by side at the same step."""

from rich.text import Text

from pstep.snapshots.inquiries.side_by_side import Row, side_by_side
from pstep.snapshots.runs.cursor import Cursor
from pstep.tui.app.panes.pane import FittedPane
from pstep.tui.figures.columns import row_lines, titles

_WIDEST = 90
"""Any wider, and the counts to compare would stand too far apart."""


class Comparison(FittedPane):
    has_cursor = False
    takes_focus = True
    when_empty = "There is no other run to compare with."

    def __init__(self) -> None:
        super().__init__("comparison")
        self._cursors: list[Cursor] = []
        self._rows: list[Row] = []
        self._names = "", ""

    def rebuild(self) -> None:
        view, rival, step = self.view, self.view.rival, self.view.cursor.number
        self._rows = []
        if rival:
            runs = [(view.store, view.branch), (rival.live.store, rival.branch)]
            if runs != [(cursor.store, cursor.branch) for cursor in self._cursors]:
                self._cursors = [Cursor(store, branch) for store, branch in runs]
            self._rows = side_by_side(self._cursors[0], self._cursors[1], step)
            is_branch = view.branch or rival.live.store is view.store
            self._names = f"branch {view.branch}" if is_branch else "the new run", rival.title
        count = sum(row.differs for row in self._rows)
        self.set_title(f"Step {step}: {count or 'no'} difference{'s' * (count != 1)}")
        self.set_items(len(self._rows))

    def item(self, index: int, width: int) -> list[Text]:
        return row_lines(self._rows[index], min(width, _WIDEST))

    def lines(self, width: int, height: int) -> list[Text]:
        if not self._rows:
            return super().lines(width, height)
        heading = titles(*self._names, min(width, _WIDEST))
        return [heading, *super().lines(width, max(height - 1, 1))]
