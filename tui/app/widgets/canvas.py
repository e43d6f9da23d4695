"""The base of every widget here: lines of Rich text, painted as they are.

Nothing is ever read as markup, so `[a]` and `[/]` reach the screen, and no control character does.
Colours are the terminal's named ones, which Textual fits to a light or a dark theme.
"""

import re
from itertools import zip_longest

from rich.console import Console
from rich.text import Text
from textual.geometry import Region, Size
from textual.reactive import Reactive
from textual.strip import Strip
from textual.widget import Widget

from pstep.core.errors import printable
from pstep.tui.app.widgets import textual_internals
from pstep.tui.app.widgets.painter import Painter

CHARGE_STYLES = {"0": "dim", "+": "bold red", "-": "bold blue"}
ADDED, REMOVED, CHANGED = "green", "red", "yellow"
NAME, FAINT, ALERT = "bold cyan", "dim", "bold red"
HIT = "bold underline red"
_BLANK = Text()
_INSIDE_A_BRACKET = re.compile(r"(?<=\[) {1,8}| {1,8}(?=\])")
_GLUE = "\ue000"
"""Stands for a space at which no line may break."""


def charge_text(charge: str) -> Text:
    return Text(charge.replace("-", "−"), CHARGE_STYLES[charge])


def spread(left: Text, right: Text, width: int) -> Text:
    """`left` and `right` at the two ends of a line. `left` gives way if they do not fit."""
    left = left.copy()
    left.truncate(max(width - right.cell_len - 1, 1), overflow="ellipsis", pad=True)
    return Text.assemble(left, " ", right)


def _glued(text: str) -> str:
    """A line neither ends in `[` nor begins with `]`, so `[ ]` stays whole."""
    return _INSIDE_A_BRACKET.sub(lambda spaces: _GLUE * len(spaces[0]), text)


def wrap(text: Text, console: Console, width: int) -> list[Text]:
    """Like `fold`, for a text of several styles."""
    glued = text.copy()
    glued.plain = _glued(text.plain)
    lines = list(glued.wrap(console, width))
    for line in lines:
        line.plain = line.plain.replace(_GLUE, " ")
    return lines


def fold(text: str, width: int, indent: str = "", style: str = "", most: int = 12) -> list[Text]:
    """A text wrapped at its spaces, in at most `most` lines."""
    room = max(width - len(indent), 8)
    rest = text[: room * most + 1]
    lines: list[str] = []
    while len(rest) > room and len(lines) < most - 1:
        cut = _glued(rest[: room + 9]).rfind(" ", 1, room + 1)
        cut = cut if cut > 0 else room
        lines.append(rest[:cut])
        rest = rest[cut:].lstrip(" ")
    return [Text(indent + line, style) for line in (*lines, rest)]


class Canvas(Widget, inherit_bindings=False):
    ALLOW_SELECT = False
    virtual_size = Reactive(Size(0, 0), layout=False, repaint=False)
    """Textual does not scroll it. So a new size need not lay out and paint the screen twice."""

    def __init__(self, id: str | None = None) -> None:
        super().__init__(id=id)
        self.auto_links = False
        self._title = ""
        self._size_drawn = 0, 0
        self._lines_drawn: list[Text] | None = None
        self._strips: dict[int, Strip] = {}
        self._painter: Painter | None = None

    def lines(self, width: int, height: int) -> list[Text]:
        raise NotImplementedError

    def repaint(self) -> None:
        """Painting is most of what a key costs, so only the lines that differ are painted."""
        old, (width, height) = self._lines_drawn, self._size_drawn
        if old is None or self.size != self._size_drawn:
            self._start_over()
            return
        new = self._lines_drawn = self.lines(width, height)[:height]
        changed = [
            y
            for y, (before, after) in enumerate(zip_longest(old, new, fillvalue=_BLANK))
            if before != after or before.style != after.style
        ]
        for y in changed:
            self._strips.pop(y, None)
        if changed:
            self.refresh(*(Region(0, y, width, 1) for y in changed))

    def _start_over(self) -> None:
        self._lines_drawn = None
        self.refresh()

    def notify_style_update(self) -> None:
        super().notify_style_update()
        self._lines_drawn = self._painter = None

    def set_title(self, title: str) -> None:
        if title != self._title:
            self._title = title
            textual_internals.set_border_text(self, printable(title))

    def render_lines(self, crop: Region) -> list[Strip]:
        """Textual renders the edges, and the `Painter` the lines between them."""
        framed, size, top = super().render_lines, self.size, self.gutter.top
        if not size:
            return framed(crop)
        if self._painter is None or size != self._size_drawn:
            self._size_drawn, self._lines_drawn = size, None
            self._painter = Painter(self, framed(Region(0, top, self.region.width, 1))[0])
        if self._lines_drawn is None:
            self._lines_drawn, self._strips = self.lines(*size)[: size.height], {}
        strips, lines = [], self._lines_drawn
        for y in range(crop.y - top, crop.bottom - top):
            if not 0 <= y < size.height:
                strips += framed(Region(crop.x, y + top, crop.width, 1))
                continue
            if y not in self._strips:
                self._strips[y] = self._painter.strip(lines[y] if y < len(lines) else _BLANK)
            strips.append(self._strips[y].crop(crop.x, crop.right))
        return strips

    def render_line(self, y: int) -> Strip:
        return Strip.blank(self.size.width, self.rich_style)
