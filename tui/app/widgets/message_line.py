"""The line that tells the user what has happened."""

from collections.abc import Iterator
from contextlib import contextmanager

from rich.text import Text

from pstep.core.errors import PstepError
from pstep.tui.app.widgets.canvas import ALERT, Canvas, fold

_MOST_MESSAGE_LINES = 6


class MessageLine(Canvas):
    """One line that grows to a few when it has more to say."""

    text = ""
    _style = ""

    def say(self, text: str, style: str = "") -> None:
        if (text, style) != (self.text, self._style):
            self.text, self._style = text, style
            self.on_resize()

    @contextmanager
    def reporting_errors(self) -> Iterator[None]:
        try:
            yield
        except PstepError as error:
            self.say(str(error), ALERT)

    def on_resize(self) -> None:
        height = len(self.lines(self.size.width or self.app.size.width - 2, 0))
        if height != self.size.height:
            self.styles.height = height
        self.repaint()

    def lines(self, width: int, height: int) -> list[Text]:
        lines = [
            part for line in self.text.split("\n") for part in fold(line, width, style=self._style)
        ]
        if lines[_MOST_MESSAGE_LINES:]:
            hidden = len(lines) - _MOST_MESSAGE_LINES + 1
            lines[-hidden:] = [Text(f"… {hidden:,} more lines", self._style)]
        return lines
