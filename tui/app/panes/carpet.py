"""The Sevilla carpet of the steps that the timeline shows."""

from bisect import bisect_left

from rich.text import Text

from pstep.snapshots.inquiries.carpet import Carpet
from pstep.tui.app.panes.strips import FOOT, StripsPane
from pstep.tui.figures.carpet import CarpetDrawing


class CarpetPane(StripsPane[Carpet]):
    has_cursor = False
    when_empty = "No rule has fired in these steps."

    def __init__(self) -> None:
        super().__init__("carpet", Carpet)
        self._drawing: CarpetDrawing | None = None
        self._rules: list[str] = []
        self._followed: object = None

    def fill_in(self, tally: Carpet, last: int, width: int) -> CarpetDrawing:
        self._drawing = CarpetDrawing(tally, last, width, self.view.cursor.number)
        self._rules = [rule for rule in self._drawing.rules if self.view.passes(rule)]
        self.set_items(len(self._rules))
        self._follow([at for at, rule in enumerate(self._rules) if self._drawing.is_marked(rule)])
        return self._drawing

    def _follow(self, rows: list[int]) -> None:
        """Show the most of this step's rules that fit, but once: the user may scroll away."""
        now = self.view.cursor.number, rows, self.size.height
        if rows and (room := self.size.height - FOOT) > 0 and now != self._followed:
            ends = [bisect_left(rows, row + room) for row in rows]
            first = max(range(len(rows)), key=lambda at: ends[at] - at)
            self.reveal(rows[first], rows[ends[first] - 1] + FOOT)
        self._followed = now

    def item(self, index: int, width: int) -> list[Text]:
        return [self._drawing.row(self._rules[index])] if self._drawing else []
