"""The timeline: stage bands on one line, and under them the cursor, the hits and the choices."""

from itertools import groupby

from rich.text import Text
from textual import events

from pstep.snapshots.debugging.view import View
from pstep.snapshots.runs.landmarks import Landmarks
from pstep.tui.app.panes.requests import GoTo, Post
from pstep.tui.app.widgets.canvas import ALERT, CHANGED, FAINT, Canvas

_BANDS = ("cyan", "blue", "green", "yellow", "magenta")
_KEPT_SPANS = 5000


class TimelineBar(Canvas):
    view: View

    def __init__(self, post: Post) -> None:
        super().__init__("timeline")
        self._post = post
        self._run: object = None
        self._known: dict[tuple[int, int], tuple[int | None, tuple[str, str]]] = {}

    def present(self, view: View) -> None:
        self.view = view
        self.repaint()

    def _landmarks(self, span: tuple[int, int]) -> tuple[int | None, tuple[str, str]]:
        """The number of the stage at a span's end, and the mark for what happened in it."""
        if span not in self._known:
            landmarks = Landmarks(self.view.store, self.view.branch)
            stage, mark = landmarks.stage_at(span[1]), (" ", "")
            if landmarks.failures(*span):
                mark = "!", ALERT
            elif landmarks.has_choice(*span):
                mark = "◇", CHANGED
            self._known[span] = stage.number if stage else None, mark
        return self._known[span]

    def _span(self, column: int, width: int) -> tuple[int, int]:
        """The first and last step under a column. A short run gives each step several columns."""
        steps = self.view.last + 1
        first = column * steps // width
        return first, max(first, (column + 1) * steps // width - 1)

    def lines(self, width: int, height: int) -> list[Text]:
        view = self.view
        here, run = view.cursor.number, (view.store, view.branch)
        if run != self._run or len(self._known) > _KEPT_SPANS:
            self._run, self._known = run, {}
        points = view.enabled
        bands: list[tuple[str, str]] = []
        marks: list[tuple[str, str]] = []
        previous_span, previous_stage = None, None
        for span in (self._span(column, width) for column in range(width)):
            number, landmark = self._landmarks(span)
            style = FAINT if number is None else _BANDS[number % len(_BANDS)]
            sign = "━" if number is None or number == previous_stage else str(number + 1)[-1]
            mark = " ", ""
            if span != previous_span:
                is_hit = points and any(point.hits_between(*span) for point in points)
                mark = ("●", ALERT) if is_hit else landmark
                if span[0] <= here <= span[1]:
                    sign, style = "█", "bold"
            bands.append((sign, style))
            marks.append(mark)
            previous_span, previous_stage = span, number
        return [_runs(bands), _runs(marks)]

    def on_click(self, event: events.Click) -> None:
        if (offset := event.get_content_offset(self)) is not None:
            first, last = self._span(offset.x, self.size.width)
            hits = (
                hit for point in self.view.enabled for hit in point.hits if first <= hit <= last
            )
            self._post(GoTo(min(hits, default=last if offset.x == self.size.width - 1 else first)))


def _runs(cells: list[tuple[str, str]]) -> Text:
    runs = groupby(cells, key=lambda cell: cell[1])
    return Text.assemble(*(("".join(sign for sign, _ in run), style) for style, run in runs))
