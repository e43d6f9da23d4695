"""Turning lines of text into what Textual sends to the terminal, with a widget's border beside."""

from bisect import bisect_left
from itertools import pairwise

from rich.cells import cell_len, set_cell_size
from rich.segment import Segment
from rich.style import Style, StyleType
from rich.text import Text
from textual.strip import Strip
from textual.widget import Widget

from pstep.core.errors import printable


class Painter:
    """Good for one size and style of one widget.

    Textual takes longer to put a border and colours on a line than the line takes to make. So it is
    asked for one `empty` line, whose two ends then serve for all, and for each style once.
    """

    def __init__(self, widget: Widget, empty: Strip) -> None:
        left, self._width, self._outer_width = (
            widget.gutter.left,
            widget.size.width,
            empty.cell_length,
        )
        self._before = list(empty.crop(0, left))
        self._after = list(empty.crop(left + self._width))
        self._base, self._console = widget.rich_style, widget.app.console
        self._filters, self._background = widget.get_line_filters(), widget.background_colors[1]
        self._styles: dict[tuple[StyleType, ...], Style | None] = {}

    def strip(self, line: Text) -> Strip:
        text = _fitted(line.plain, self._width)
        spans = [span for span in line.spans if span.start < min(span.end, len(text))]
        cuts = sorted({0, len(text), *(min(at, len(text)) for span in spans for at in span[:2])})
        layers: list[tuple[StyleType, ...]] = [(line.style,)] * (len(cuts) - 1)
        for start, end, style in spans:
            for piece in range(bisect_left(cuts, start), bisect_left(cuts, min(end, len(text)))):
                layers[piece] += (style,)
        pieces = zip(pairwise(cuts), layers, strict=True)
        segments = [Segment(text[start:end], self._style(each)) for (start, end), each in pieces]
        return Strip([*self._before, *segments, *self._after], self._outer_width)

    def _style(self, layers: tuple[StyleType, ...]) -> Style | None:
        if layers not in self._styles:
            styles = (self._console.get_style(layer, default=Style.null()) for layer in layers)
            segments = [Segment(" ", Style.chain(self._base, *styles))]
            for each in self._filters:
                segments = each.apply(segments, self._background)
            self._styles[layers] = segments[0].style
        return self._styles[layers]


def _fitted(text: str, width: int) -> str:
    """Exactly `width` cells, with no control character."""
    text = text[: 2 * width + 2]
    if not text.isprintable():
        text = printable(text)
    room = width - cell_len(text)
    return text + " " * room if room >= 0 else set_cell_size(text, width - 1) + "…"
