"""The table of the watches, with a row for each step that was sampled."""

from bisect import bisect_right
from collections.abc import Callable
from functools import partial

from rich.text import Text
from textual import events

from pstep.snapshots.inquiries.samples import Samples
from pstep.tui.app.dialogs.dialog import Dialog
from pstep.tui.app.widgets.canvas import FAINT, NAME
from pstep.tui.app.widgets.rows import Rows


class WatchTable(Rows):
    """A value that is as in the row above is faint."""

    when_empty = "The condition hits no step of what has been recorded."

    def __init__(
        self, title: str, samples: Samples, here: int, go: Callable[[int], object]
    ) -> None:
        super().__init__()
        self._samples, self._go = samples, go
        self.set_title(title)
        self.set_items(len(samples.steps), max(bisect_right(samples.steps, here) - 1, 0))
        self._value_widths = samples.widths()

    def on_mount(self) -> None:
        self.styles.max_height = min(self.count + 1, 42) + 2

    def _line(self, cells: list[str], styles: list[str], width: int) -> Text:
        """A heading gives way before a value does."""
        room = width // len(cells) - 2
        line = Text()
        for cell, style, heading, least in zip(
            cells, styles, self._samples.headings(), self._value_widths, strict=True
        ):
            size = max(least, min(len(heading), room), 2)
            line.append((cell if len(cell) <= size else cell[: size - 1] + "…").rjust(size), style)
            line.append("  ")
        line.rstrip()
        return line

    def item(self, index: int, width: int) -> list[Text]:
        columns = self._samples.columns
        styles = [FAINT if index and c[index] == c[index - 1] else "" for c in columns]
        return [self._line(self._samples.row(index), ["bold", *styles], width)]

    def _headings(self, width: int) -> Text:
        headings = self._samples.headings()
        return self._line(headings, [NAME] * len(headings), width)

    def lines(self, width: int, height: int) -> list[Text]:
        return [self._headings(width), *super().lines(width, max(height - 1, 1))]

    def copyable(self) -> str:
        return f"{self._headings(120).plain}\n{super().copyable()}"

    def on_click(self, event: events.Click) -> None:
        event.prevent_default()  # The rows begin one line down.
        offset = event.get_content_offset(self)
        if offset and 0 < offset.y <= len(self._item_at_line):
            self.clicked(self._item_at_line[offset.y - 1], offset.x)

    def action_choose(self) -> None:
        if self.count and isinstance(self.screen, Dialog):
            self.screen.dismiss(partial(self._go, self._samples.steps[self.cursor]))
