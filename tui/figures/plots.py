"""Plots of series, in braille dots, and sparklines."""

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

from rich.text import Text

from pstep.core.errors import printable
from pstep.core.model.numbers import Number
from pstep.snapshots.inquiries.series import Series, by_scale, height_of, size_of, stairs
from pstep.snapshots.plots.scales import order_of
from pstep.tui.figures.axes import Scale, step_axis

COLOURS = ("cyan", "magenta", "green", "yellow", "blue", "red")
_MARKERS = "•+x*o#=%@&~v"
_BARS = "▁▂▃▄▅▆▇█"
_BLANK_BRAILLE = 0x2800
_DOTS = (0x40, 0x04, 0x02, 0x01), (0x80, 0x20, 0x10, 0x08)
"""The bits of a braille sign's left and right dots, from the bottom up."""
_FEWEST_ROWS = 3
_MOST_DIGITS = 15
_Cell = tuple[str, str]


def sign_and_colour(number: int) -> _Cell:
    return _MARKERS[number % len(_MARKERS)], COLOURS[number % len(COLOURS)]


def has_braille() -> bool:
    """No terminal tells what its font has, so beyond those known to lack it, the user does."""
    if wanted := os.environ.get("PSTEP_BRAILLE"):
        return wanted != "0"
    return os.environ.get("TERM") not in ("linux", "dumb", "vt100", "vt220")


class _Curve(NamedTuple):
    number: int
    title: str
    points: list[tuple[int, float]]
    edges: Sequence[list[tuple[int, float]]] = ()
    """The lower and the upper one of a band around it."""


def plot(
    series: Mapping[str, Series],
    width: int,
    height: int,
    mark: int | None = None,
    has_legend: bool = True,
    shares_axis: bool = True,
    bands: Mapping[str, tuple[Series, Series]] | None = None,
) -> list[Text]:
    """Without `shares_axis`, series of different scales are stacked, over one axis of steps."""
    curves = {
        name: _curve(number, name, points, bands[name] if bands else ())
        for number, (name, points) in enumerate(series.items())
    }
    most = 1 if shares_axis else (height - 2) // (_FEWEST_ROWS + 1)
    drawn = {name: curve.points for name, curve in curves.items() if curve.points}
    panels = [[curves[name] for name in names] for names in by_scale(drawn, most)]
    if not panels:
        return []
    legends = [_legend(panel, width) if has_legend else [] for panel in panels]
    rows = max((height - 2 - sum(map(len, legends))) // len(panels), _FEWEST_ROWS)
    scales = [_scale(panel, rows) for panel in panels]
    margin = max(len(label) for scale in scales for label in scale.labels().values())
    columns = max(width - margin - 1, 8)
    last = max(1, *(points[-1][0] for points in drawn.values()))
    lines: list[Text] = []
    for panel, legend, scale in zip(panels, legends, scales, strict=True):
        sheet = _Sheet(scale, columns, last)
        for curve in panel:
            sheet.shade(curve)
        for curve in panel:
            sheet.draw(curve)
        for at, curve in enumerate(panel if len(panel) > 1 else ()):
            sheet.sign(curve, (at + 1) / (len(panel) + 1))
        lines += *legend, *sheet.lines(margin, mark)
    axis, numbers = step_axis(0, last, columns, sheet.column_of)
    return [*lines, Text(f"{'':{margin}}└{axis}", "dim"), Text(f"{'':{margin}} {numbers}")]


def _curve(number: int, name: str, points: Series, edges: Sequence[Series]) -> _Curve:
    """Values that no axis could be labelled with are drawn as their logarithms."""
    highest = max(map(height_of, (points, *edges)))
    fits = not highest or abs(order_of(highest)) < _MOST_DIGITS

    def drawn(series: Series) -> list[tuple[int, float]]:
        if fits:
            return [(x, float(value)) for x, value in series]
        if highest > 1:
            return [(x, order_of(size_of(value) + 1)) for x, value in series]
        return [(x, float(value / highest)) for x, value in series]

    remark = "" if fits else ", in digits" if highest > 1 else ", of its highest"
    return _Curve(number, name + remark, drawn(points), [drawn(edge) for edge in edges])


def _scale(curves: list[_Curve], rows: int) -> Scale:
    values = [value for c in curves for points in (c.points, *c.edges) for _, value in points]
    return Scale.fitting(min(values), max(values), rows, all(map(float.is_integer, values)))


def _legend(curves: list[_Curve], width: int) -> list[Text]:
    lines = [Text()]
    for curve in curves:
        sign, colour = sign_and_colour(curve.number)
        entry = f"{sign} {printable(curve.title)}  "
        if lines[-1] and len(lines[-1]) + len(entry) > width + 2:
            lines.append(Text())
        lines[-1].append(entry, colour)
    for line in lines:
        line.rstrip()
    return lines


class _Sheet:
    """The cells beside one vertical axis. A cell is two dots wide and four high."""

    def __init__(self, scale: Scale, columns: int, last: int) -> None:
        self._scale, self._columns, self._last = scale, columns, last
        self._has_braille = has_braille()
        self._dots: dict[tuple[int, int], int] = {}
        self._cells: dict[tuple[int, int], _Cell] = {}

    def column_of(self, step: int) -> int:
        return self._dot(step, 0)[0] // 2

    def _dot(self, step: int, value: float) -> tuple[int, int]:
        """Only 0 is drawn at the height of 0."""
        y, zero = (round(4 * self._scale.row_of(each)) + 1 for each in (value, 0))
        if value and y == zero:
            y += 1 if value > 0 else -1
        return round(step * (2 * self._columns - 1) / self._last), y

    def _path(self, points: list[tuple[int, float]]) -> Iterator[tuple[int, int]]:
        corners = [dot for dot, _ in groupby(self._dot(*point) for point in points)]
        yield corners[0]
        for (x, y), (next_x, next_y) in pairwise(corners):
            length = max(next_x - x, abs(next_y - y))
            for at in range(1, length + 1):
                yield x + round((next_x - x) * at / length), y + round((next_y - y) * at / length)

    def shade(self, curve: _Curve) -> None:
        rows: dict[int, list[int]] = {}
        for x, y in (dot for edge in curve.edges for dot in self._path(edge)):
            rows.setdefault(x // 2, []).append(y // 4)
        for column, found in rows.items():
            for row in range(min(found), max(found) + 1):
                self._cells[column, row] = "░", f"dim {sign_and_colour(curve.number)[1]}"

    def draw(self, curve: _Curve) -> None:
        sign, colour = sign_and_colour(curve.number)
        for x, y in set(self._path(curve.points)):
            cell = x // 2, y // 4
            dots = self._dots[cell] = self._dots.get(cell, 0) | _DOTS[x % 2][y % 4]
            self._cells[cell] = chr(_BLANK_BRAILLE + dots) if self._has_braille else sign, colour

    def sign(self, curve: _Curve, part: float) -> None:
        """Puts a curve's sign on it, this far along, so that colour is not all that tells it."""
        x, y = min(self._path(curve.points), key=lambda dot: abs(dot[0] - 2 * self._columns * part))
        self._cells[x // 2, y // 4] = sign_and_colour(curve.number)

    def lines(self, margin: int, mark: int | None) -> Iterator[Text]:
        labels = self._scale.labels()
        marked = None if mark is None else self.column_of(mark)
        for row in reversed(range(self._scale.rows)):
            label = labels.get(row, "")
            ground = "·" if label == "0" and row else " "
            cells = (
                self._cells.get((column, row)) or ("│" if column == marked else ground, "dim")
                for column in range(self._columns)
            )
            edge = "┤" if label else "│", "dim"
            yield Text.assemble(label.rjust(margin), edge, styled(cells))


def styled(cells: Iterable[_Cell]) -> Text:
    """Signs, each with its style, as one line."""
    runs = groupby(cells, key=lambda cell: cell[1])
    return Text.assemble(*(("".join(sign for sign, _ in run), style) for style, run in runs))


def sparkline(samples: Series, last: int, width: int) -> str:
    """The value that is furthest from 0 under each column. 0 itself is a dot, and no bar."""
    if not samples:
        return ""
    peaks: list[Number | float | None] = [None] * width
    corners = stairs(samples, last)
    for (first, value), (end, _) in zip(corners[::2], corners[1::2], strict=True):
        for column in range(
            first * width // (last + 1), min(((end + 1) * width - 1) // (last + 1) + 1, width)
        ):
            peak = peaks[column]
            if peak is None or size_of(value) > size_of(peak):
                peaks[column] = value
    values = [0, *(value for _, value in samples)]
    low, high = min(values), max(values)
    return "".join(
        " " if v is None else _BARS[int((v - low) * 7 // (high - low))] if v else "·" for v in peaks
    )
