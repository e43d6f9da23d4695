"""The base of every widget here: lines of Rich text, painted as they are.

Nothing is ever read as markup, so `[a]` and `[/]` reach the screen, and no control character does.
Colours are the terminal's named ones, which Textual fits to a light or a dark theme.
"""

from rich.segment import Segment
from rich.style import Style
from rich.text import Text
from textual.strip import Strip
from textual.widget import Widget

from pstep.core.errors import printable

CHARGE_STYLES = {"0": "dim", "+": "bold red", "-": "bold blue"}
ADDED, REMOVED, CHANGED, NAME, FAINT, ALERT = (
    "green",
    "red",
    "yellow",
    "bold cyan",
    "dim",
    "bold red",
)


def charge_text(charge: str) -> Text:
    return Text(charge.replace("-", "−"), CHARGE_STYLES[charge])


def spread(left: Text, right: Text, width: int) -> Text:
    """`left` and `right` at the two ends of a line. `left` gives way if they do not fit."""
    left = left.copy()
    left.truncate(max(width - right.cell_len - 1, 1), overflow="ellipsis", pad=True)
    return Text.assemble(left, " ", right)


def fold(text: str, width: int, indent: str = "", style: str = "", most: int = 12) -> list[Text]:
    """A text wrapped at its spaces, in at most `most` lines."""
    room = max(width - len(indent), 8)
    rest = text[: room * most + 1]
    lines: list[str] = []
    while len(rest) > room and len(lines) < most - 1:
        cut = rest.rfind(" ", 1, room + 1)
        cut = cut if cut > 0 else room
        lines.append(rest[:cut])
        rest = rest[cut:].lstrip(" ")
    return [Text(indent + line, style) for line in (*lines, rest)]


class Canvas(Widget, inherit_bindings=False):
    ALLOW_SELECT = False

    def __init__(self, id: str | None = None) -> None:
        super().__init__(id=id)
        self.auto_links = False
        self._title = ""
        self._painted: list[Strip] | None = None

    def lines(self, width: int, height: int) -> list[Text]:
        raise NotImplementedError

    def repaint(self) -> None:
        self._painted = None
        self.refresh()

    def on_resize(self) -> None:
        self.repaint()

    def notify_style_update(self) -> None:
        super().notify_style_update()
        self._painted = None

    def set_title(self, title: str) -> None:
        if title != self._title:
            self._title, self.border_title = title, Text(printable(title))

    def render_line(self, y: int) -> Strip:
        width, height = self.size
        if self._painted is None:
            base = self.rich_style
            self._painted = [self._strip(line, width, base) for line in self.lines(width, height)]
        return self._painted[y] if y < len(self._painted) else Strip.blank(width, self.rich_style)

    def _strip(self, line: Text, width: int, base: Style) -> Strip:
        line = line[: 2 * width + 2] if len(line) > 2 * width + 2 else line.copy()
        if not line.plain.isprintable():
            line.plain = printable(line.plain)
        line.truncate(width, overflow="ellipsis", pad=True)
        console = self.app.console
        style = base + console.get_style(line.style)
        return Strip(Segment.apply_style(line.render(console), style), width)
