"""A window of what changed between two steps, membrane by membrane."""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import islice

from rich.text import Text

from pstep.core.analyses.changes import Change, signed
from pstep.tui.app.widgets.boxes import flow
from pstep.tui.app.widgets.canvas import ADDED, CHANGED, FAINT, REMOVED
from pstep.tui.app.widgets.rows import Rows

_COUNTS_IN_A_ROW = 60
"""A row scrolls as a whole, so a membrane with more has several."""
_WIDEST_TITLE = 28


class Changes(Rows):
    when_empty = "Nothing differs."

    def __init__(
        self,
        title: str,
        changes: list[Change],
        choose: Callable[[Change | None], object],
        preface: Sequence[Callable[[int], list[Text]]] = (),
    ) -> None:
        """The items of `preface` come first, each given the width. Choosing one gives None."""
        super().__init__()
        self._choose, self._preface = choose, preface
        self._rows = [
            (change, first)
            for change in changes
            for first in range(0, change.number_of_counts or 1, _COUNTS_IN_A_ROW)
        ]
        widths = (len(change.membrane.title) for change in changes[:200])
        self._column = min(max(widths, default=0), _WIDEST_TITLE) + 2
        self.set_title(title)
        self.set_items(len(preface) + len(self._rows))

    def on_mount(self) -> None:
        self.styles.max_height = self.lines_needed(min(self.app.size.width, 130) - 4, 42) + 2

    def item(self, index: int, width: int) -> list[Text]:
        if index < len(self._preface):
            return self._preface[index](width)
        change, first = self._rows[index - len(self._preface)]
        words = [Text(event, CHANGED) for event in change.events if not first] + [
            Text.assemble(name, " ", (signed(count), ADDED if count > 0 else REMOVED))
            for name, count in islice(change.counts.items(), first, first + _COUNTS_IN_A_ROW)
        ]
        lines = flow([[word + " "] for word in words], max(width - self._column, 10))
        title, indent = change.membrane.title, Text(" " * self._column)
        heading = Text.assemble((title.ljust(self._column), FAINT if first else "bold"))
        if len(title) < self._column and lines:
            heading += lines.pop(0)
        return [heading, *(indent + line for line in lines)]

    def action_choose(self) -> None:
        at = self.cursor - len(self._preface)
        change = self._rows[at][0] if 0 <= at < len(self._rows) else None
        self.screen.dismiss(partial(self._choose, change))
