"""A pane of rows against the steps that the timeline shows."""

import time
from typing import Any, Generic, TypeVar

from rich.text import Text
from textual import events
from textual.timer import Timer

from pstep.snapshots.inquiries.tally import Tally
from pstep.tui.app.panes.pane import FittedPane
from pstep.tui.app.panes.requests import GoTo, Perform
from pstep.tui.figures.strips import Strips, name_width

T = TypeVar("T", bound=Tally[Any])
FOOT = 3
"""The lines of the axis and the legend."""
_SECONDS_AT_A_TIME = 0.015
"""A long run is read a little at a time, so that keys always answer."""


class StripsPane(FittedPane, Generic[T]):
    takes_focus = True

    def __init__(self, id: str, kind: type[T]) -> None:
        super().__init__(id)
        self._kind = kind
        self._tally: T | None = None
        self._made_for: object = None
        self._strips_drawn: Strips | None = None
        self._reader: Timer | None = None

    def fill_in(self, tally: T, last: int, width: int) -> Strips:
        """Make the drawing, and set the items."""
        raise NotImplementedError

    def rebuild(self) -> None:
        view, width = self.view, max(self.size.width, 24)
        first, last = view.window
        first = min(max(first, 1), last)
        key = view.store, view.branch, first, view.zoom, width
        columns = width - name_width(width)
        if self._tally is None or key != self._made_for:
            span = (last - first) // columns + 1
            self._tally, self._made_for = self._kind(view.store, view.branch, first, span), key
        tally = self._tally
        while (last - first) // tally.span >= columns:
            tally.coarsen()
        self._read(tally, last)
        progress = f", read to {tally.last:,}" * (tally.last < last)
        self.set_title(f"{self._kind.__name__} of steps {first:,} to {last:,}{progress}")
        self._strips_drawn = self.fill_in(tally, last, width)
        self.repaint()

    def _read(self, tally: T, last: int) -> None:
        if self._reader:
            self._reader.stop()
        due = time.monotonic() + _SECONDS_AT_A_TIME
        tally.read_to(last, lambda _: time.monotonic() > due)
        if tally.last < last:
            self._reader = self.set_timer(0.005, lambda: self.post(Perform("redraw")))

    def lines(self, width: int, height: int) -> list[Text]:
        """The axis and the legend stay in sight while the rows scroll."""
        if not (self._strips_drawn and self.count):
            return super().lines(width, height)
        foot = [*self._strips_drawn.axis(), self._strips_drawn.legend()]
        return [*super().lines(width, max(height - FOOT, 1)), *foot]

    def on_click(self, event: events.Click) -> None:
        offset, strips = event.get_content_offset(self), self._strips_drawn
        if offset and strips and (step := strips.step_at(offset.x)) is not None:
            self.post(GoTo(step))
