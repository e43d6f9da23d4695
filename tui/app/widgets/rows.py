"""A list with a cursor that draws only the items in sight, however many there are."""

from typing import ClassVar

from rich.text import Text
from textual import events
from textual.binding import Binding, BindingType

from pstep.tui.app.widgets import textual_internals
from pstep.tui.app.widgets.canvas import FAINT, Canvas, fold


class Rows(Canvas, can_focus=True):
    """An item can take several lines. Subclasses give `count` and `item`."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("up,k", "move(-1)", priority=True),
        Binding("down,j", "move(1)", priority=True),
        Binding("pageup", "page(-1)", priority=True),
        Binding("pagedown", "page(1)", priority=True),
        Binding("enter", "choose", priority=True),
    ]
    when_empty = ""
    has_cursor = True
    keeps_its_items = False
    """Then a dialog need be no taller than they are."""

    def __init__(self, id: str | None = None) -> None:
        super().__init__(id)
        self.count = 0
        self.cursor = 0
        self._top = 0
        self._extent = ""
        self._follows_cursor = True
        self._is_centred = False
        """It holds until the user moves or scrolls, since the pane may yet get its size."""
        self._item_at_line: list[int] = []

    def item(self, index: int, width: int) -> list[Text]:
        raise NotImplementedError

    def moved(self) -> None:
        """The user has moved the cursor."""

    def action_choose(self) -> None:
        """Enter, or a click on the item that has the cursor."""

    def copyable(self) -> str:
        """All the items, as text for the clipboard."""
        items = (self.item(index, 120) for index in range(min(self.count, 10_000)))
        return "\n".join(line.plain.rstrip() for item in items for line in item)

    def lines_needed(self, width: int, most: int) -> int:
        """To show every item, but no more than `most`."""
        lines = 0 if self.count else len(fold(self.when_empty, width))
        for index in range(self.count):
            if (lines := lines + len(self.item(index, width))) >= most:
                return most
        return lines

    def set_items(self, count: int, cursor: int | None = None) -> None:
        self.count = count
        if cursor is not None and cursor != self.cursor:
            self.cursor, self._follows_cursor = cursor, True
        self.cursor = max(0, min(self.cursor, count - 1))
        self.repaint()

    def centre_cursor(self) -> None:
        self._is_centred = True
        self.follow_cursor()

    def follow_cursor(self) -> None:
        """Bring it into sight, though the user has scrolled away."""
        self._follows_cursor = True
        self.repaint()

    def action_move(self, by: int) -> None:
        if not self.has_cursor:
            self._scroll_by(by)
        elif self.count:
            self._follows_cursor, self._is_centred = True, False
            self.set_items(self.count, self.cursor + by)
            self.moved()

    def action_page(self, direction: int) -> None:
        self.action_move(direction * max(len(set(self._item_at_line)) - 1, 1))

    def _scroll_by(self, items: int) -> None:
        self._top, self._follows_cursor = max(self._top + items, 0), False
        self._is_centred = False
        self.repaint()

    def reveal(self, first: int, last: int) -> None:
        """Scroll as little as shows these one-line items, or as many from the first as fit."""
        self._scroll_by(min(max(self._top, last + 1 - self.size.height), first) - self._top)

    def on_mouse_scroll_down(self, event: events.MouseScrollDown) -> None:
        event.stop()
        self._scroll_by(2)

    def on_mouse_scroll_up(self, event: events.MouseScrollUp) -> None:
        event.stop()
        self._scroll_by(-2)

    def on_click(self, event: events.Click) -> None:
        offset = event.get_content_offset(self)
        if offset is not None and offset.y < len(self._item_at_line) and self.has_cursor:
            self.clicked(self._item_at_line[offset.y], offset.x)

    def clicked(self, index: int, column: int) -> None:
        if index == self.cursor:
            self.action_choose()
        else:
            self.action_move(index - self.cursor)

    def on_focus(self) -> None:
        self.repaint()

    def on_blur(self) -> None:
        self.repaint()

    def cursor_style(self) -> str:
        return "reverse" if self.has_focus else ""

    def lines(self, width: int, height: int) -> list[Text]:
        self._item_at_line = []
        if not self.count:
            self._show_extent(0)
            return fold(self.when_empty, width, style=FAINT)
        items: dict[int, list[Text]] = {}

        def item(index: int) -> list[Text]:
            if index not in items:
                items[index] = self.item(index, width)
            return items[index]

        def top_to_end_with(index: int, lines_below: int = 0) -> int:
            room = height - len(item(index)) - lines_below
            while index and len(item(index - 1)) <= room:
                index -= 1
                room -= len(item(index))
            return index

        if self._is_centred:
            self._top = top_to_end_with(self.cursor, (height - len(item(self.cursor))) // 2)
        elif self.has_cursor and self._follows_cursor:
            self._top = min(self._top, self.cursor)
            self._top = max(self._top, top_to_end_with(self.cursor))
        if self._top:
            self._top = min(self._top, top_to_end_with(self.count - 1))
        lines: list[Text] = []
        index = self._top
        while index < self.count and len(lines) < height:
            first, *rest = item(index)
            if index == self.cursor and self.has_cursor and self.cursor_style():
                first = Text(first.plain, self.cursor_style())
            lines += first, *rest
            self._item_at_line += [index] * (1 + len(rest))
            index += 1
        self._show_extent(self.count - index + (len(lines) > height))
        return lines

    def _show_extent(self, below: int) -> None:
        above = self._top if self.count else 0
        extent = " ".join([f"↑{above:,}"] * bool(above) + [f"↓{below:,}"] * bool(below))
        if extent != self._extent:
            self._extent = extent
            # Not now: the border of this paint may be drawn already.
            self.call_later(textual_internals.set_border_text, self, extent, is_below=True)
