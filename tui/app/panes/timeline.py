"""The timeline: stage bands on one line, under them the hits and choices, and the step's note."""

from itertools import groupby, islice, pairwise, takewhile
from typing import NamedTuple

from rich.text import Text
from textual import events

from pstep.snapshots.debugging.view import View
from pstep.snapshots.runs.landmarks import Landmarks
from pstep.tui.app.panes.requests import GoTo, Post
from pstep.tui.app.widgets.canvas import ALERT, CHANGED, FAINT, Canvas, fold
from pstep.tui.figures.plots import styled

_BANDS = ("cyan", "blue", "green", "yellow", "magenta")
_KEPT_SPANS = 5000
_STARTS_LOOKED_AT = 32
_NARROWEST_BAND, _NARROWEST_AMONG_MANY = 3, 10
_FEWEST_IN_A_CROWD = 4
_MOST_NOTE_LINES = 5
_NOTE = "✎", "bold magenta"
_Cell = tuple[str, str]
_Span = tuple[int, int]


class _Column(NamedTuple):
    stage: int | None
    """At its last step."""
    begun: frozenset[int]
    mark: _Cell


class TimelineBar(Canvas):
    view: View

    def __init__(self, post: Post) -> None:
        super().__init__("timeline")
        self._post = post
        self._run: object = None
        self._known: dict[_Span, _Column] = {}

    def present(self, view: View) -> None:
        self.view = view
        self.on_resize()

    def on_resize(self) -> None:
        height = 2 + len(self._note(self.size.width or self.app.size.width - 2))
        if height != self.size.height:
            self.styles.height = height
        self.repaint()

    def _note(self, width: int) -> list[Text]:
        view = self.view
        note = " ".join(view.store.note(view.branch, view.cursor.number).split())
        return fold(f"{_NOTE[0]} {note}", width, "", _NOTE[1], _MOST_NOTE_LINES) if note else []

    def _column(self, span: _Span) -> _Column:
        if span not in self._known:
            landmarks = Landmarks(self.view.store, self.view.branch)
            stage, mark = landmarks.stage_at(span[1]), (" ", "")
            if landmarks.failures(*span):
                mark = "!", ALERT
            elif landmarks.has_choice(*span):
                mark = "◇", CHANGED
            starts = islice(landmarks.stages_back_from(span[1]), _STARTS_LOOKED_AT)
            begun = frozenset(s.number for s in takewhile(lambda s: s.step >= span[0], starts))
            self._known[span] = _Column(stage.number if stage else None, begun, mark)
        return self._known[span]

    def _ends(self) -> tuple[str, str]:
        """What stands before and after the bands: when zoomed, their first and last step."""
        view, (first, last) = self.view, self.view.window
        size = len(str(view.last))
        if (first, last) == (0, view.last):
            return "", ""
        before, after = "‹" if first else " ", "›" if last < view.last else " "
        return f"{before}{first:>{size}} ", f" {last:<{size}}{after}"

    def _spans(self, width: int) -> list[_Span]:
        """The first and last step under each column. Of few steps, each has several columns."""
        first, last = self.view.window
        width = max(width - sum(map(len, self._ends())), 1)
        edges = [first + column * (last - first + 1) // width for column in range(width + 1)]
        return [(edges[at], max(edges[at], edges[at + 1] - 1)) for at in range(width)]

    def lines(self, width: int, height: int) -> list[Text]:
        view = self.view
        here, run = view.cursor.number, (view.store, view.branch)
        if run != self._run or len(self._known) > _KEPT_SPANS:
            self._run, self._known = run, {}
        spans, points, noted = self._spans(width), view.enabled, view.store.notes(view.branch)
        columns = list(map(self._column, spans))
        cursor = next(at for at, (_, last) in enumerate(spans) if here <= last)
        bands, marks = _bands(columns, cursor), [(" ", "")] * len(spans)
        bands[cursor] = "█", "bold"
        for at, (first, last) in enumerate(spans):
            if at and spans[at - 1] == spans[at]:
                continue
            if any(first <= step <= last for step in noted):
                marks[at] = _NOTE
            elif points and any(point.hits_between(first, last) for point in points):
                marks[at] = "●", ALERT
            else:
                marks[at] = columns[at].mark
        before, after = self._ends()
        return [
            Text.assemble(before, styled(bands), after),
            Text.assemble(" " * len(before), styled(marks)),
            *self._note(width),
        ]

    def on_click(self, event: events.Click) -> None:
        offset, spans = event.get_content_offset(self), self._spans(self.size.width)
        if offset is not None and offset.y < 2:
            at = max(0, min(offset.x - len(self._ends()[0]), len(spans) - 1))
            view, (first, last) = self.view, spans[at]
            noted = [step for step in view.store.notes(view.branch) if first <= step <= last]
            hits = (hit for point in view.enabled for hit in point.hits if first <= hit <= last)
            self._post(GoTo(min(noted or hits, default=last if at == len(spans) - 1 else first)))


def _bands(columns: list[_Column], cursor: int) -> list[_Cell]:
    """A band for each stage, which begins with its number. Those too narrow for that are joined."""
    bands = [list(band) for _, band in groupby(columns, key=lambda column: column.stage)]
    is_dense = len(columns) < _NARROWEST_BAND * len(bands)
    narrowest = _NARROWEST_AMONG_MANY if is_dense else _NARROWEST_BAND
    cells: list[_Cell] = []
    for is_narrow, group in groupby(bands, key=lambda band: _is_narrow(band, narrowest)):
        row = list(group)
        joined = [column for band in row for column in band]
        if is_narrow and (len(row) >= _FEWEST_IN_A_CROWD or any(map(_is_mixed, row))):
            cells += _crowd(joined, cursor - len(cells))
            continue
        for band in row:
            stage = band[0].stage
            style = FAINT if stage is None else _BANDS[stage % len(_BANDS)]
            signs = "" if stage is None else str(stage + 1)[-1]
            if cells and cells[-1][0].isdigit():  # Side by side, 1 and 2 would read as 12.
                signs = "━" + signs
            cells += [(sign, style) for sign in signs.ljust(len(band), "━")[: len(band)]]
    return cells


def _is_narrow(band: list[_Column], narrowest: int) -> bool:
    return band[0].stage is not None and (len(band) < narrowest or _is_mixed(band))


def _is_mixed(band: list[_Column]) -> bool:
    """It only seems to be one band: other stages come and go within its columns."""
    return any(column.begun - {column.stage} for column in band[1:])


def _crowd(columns: list[_Column], cursor: int) -> list[_Cell]:
    """One band. It marks each round if they are far enough apart, and else names its stages."""
    stages = {n + 1 for column in columns for n in (column.stage, *column.begun) if n is not None}
    rounds = [at for at, column in enumerate(columns) if min(stages) - 1 in column.begun]
    if len(rounds) > 1 and all(b - a >= _NARROWEST_BAND for a, b in pairwise(rounds)):
        return [
            (str(min(stages))[-1] if at in rounds else "┅", "cyan") for at in range(len(columns))
        ]
    names = f"{min(stages)}–{max(stages)}"
    labels = f" stages {names} in turn ", f" {names} ", ""
    start, end = 0, len(columns)
    if start <= cursor < end:
        start, end = (0, cursor) if 2 * cursor > end else (cursor + 1, end)
    label = next(label for label in labels if len(label) + 2 <= end - start or not label)
    signs = ("┅" * start + label.center(end - start, "┅")).ljust(len(columns), "┅")
    return [(sign, "cyan") for sign in signs]
