"""A window of what changed between two steps, membrane by membrane."""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import islice

from rich.text import Text

from pstep.core.analyses.changes import Change, signed
from pstep.tui.app.widgets.boxes import flow
from pstep.tui.app.widgets.canvas import ADDED, CHANGED, FAINT, REMOVED
from pstep.tui.app.widgets.rows import Rows

_MOST_COUNTS = 60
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
        self._changes, self._choose, self._preface = changes, choose, preface
        widths = (len(change.membrane.title) for change in changes[:200])
        self._column = min(max(widths, default=0), _WIDEST_TITLE) + 2
        self.set_title(title)
        self.set_items(len(preface) + len(changes))

    def on_mount(self) -> None:
        self.styles.max_height = self.lines_needed(min(self.app.size.width, 130) - 4, 42) + 2

    def item(self, index: int, width: int) -> list[Text]:
        if index < len(self._preface):
            return self._preface[index](width)
        change = self._changes[index - len(self._preface)]
        counts = change.counts
        words = [Text(event, CHANGED) for event in change.events] + [
            Text.assemble(name, " ", (signed(count), ADDED if count > 0 else REMOVED))
            for name, count in islice(counts.items(), _MOST_COUNTS)
        ]
        if len(counts) > _MOST_COUNTS:
            words.append(Text(f"… {len(counts) - _MOST_COUNTS:,} more", FAINT))
        lines = flow([[word + " "] for word in words], max(width - self._column, 10))
        title, indent = change.membrane.title, Text(" " * self._column)
        heading = Text.assemble((title.ljust(self._column), "bold"))
        if len(title) < self._column and lines:
            heading += lines.pop(0)
        return [heading, *(indent + line for line in lines)]

    def action_choose(self) -> None:
        at = self.cursor - len(self._preface)
        change = self._changes[at] if 0 <= at < len(self._changes) else None
        self.screen.dismiss(partial(self._choose, change))
