"""The Sevilla carpet of the steps that the timeline shows."""

import time

from rich.text import Text
from textual import events
from textual.timer import Timer

from pstep.snapshots.inquiries.carpet import Carpet
from pstep.tui.app.panes.pane import FittedPane
from pstep.tui.app.panes.requests import GoTo, Perform
from pstep.tui.figures.carpet import CarpetDrawing, name_width

_SECONDS_AT_A_TIME = 0.015
"""A long run is read a little at a time, so that keys always answer."""


class CarpetPane(FittedPane):
    has_cursor = False
    takes_focus = True
    when_empty = "No rule has fired in these steps."

    def __init__(self) -> None:
        super().__init__("carpet")
        self._carpet: Carpet | None = None
        self._made_for: object = None
        self._drawing: CarpetDrawing | None = None
        self._rules: list[str] = []
        self._reader: Timer | None = None

    def rebuild(self) -> None:
        view, width = self.view, max(self.size.width, 24)
        first, last = view.window
        first = min(max(first, 1), last)
        key = view.store, view.branch, first, view.zoom, width
        columns = width - name_width(width)
        if self._carpet is None or key != self._made_for:
            span = (last - first) // columns + 1
            self._carpet, self._made_for = Carpet(view.store, view.branch, first, span), key
        carpet = self._carpet
        while (last - first) // carpet.span >= columns:
            carpet.coarsen()
        self._read(carpet, last)
        self._drawing = CarpetDrawing(carpet, last, width, view.cursor.number)
        self._rules = [rule for rule in self._drawing.rules if view.passes(rule)]
        progress = f", read to {carpet.last:,}" * (carpet.last < last)
        self.set_title(f"Carpet of steps {first:,} to {last:,}{progress}")
        self.set_items(len(self._rules))

    def _read(self, carpet: Carpet, last: int) -> None:
        if self._reader:
            self._reader.stop()
        due = time.monotonic() + _SECONDS_AT_A_TIME
        carpet.read_to(last, lambda _: time.monotonic() > due)
        if carpet.last < last:
            self._reader = self.set_timer(0.005, lambda: self.post(Perform("redraw")))

    def item(self, index: int, width: int) -> list[Text]:
        return [self._drawing.row(self._rules[index])] if self._drawing else []

    def lines(self, width: int, height: int) -> list[Text]:
        """The axis and the legend stay in sight while the rules scroll."""
        if not (self._drawing and self._rules):
            return super().lines(width, height)
        foot = [*self._drawing.axis(), self._drawing.legend()]
        return [*super().lines(width, max(height - len(foot), 1)), *foot]

    def on_click(self, event: events.Click) -> None:
        offset = event.get_content_offset(self)
        if offset and self._drawing and (step := self._drawing.step_at(offset.x)) is not None:
            self.post(GoTo(step))
