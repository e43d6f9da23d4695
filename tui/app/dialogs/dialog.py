"""Windows over the debugger: a list to read or pick from, and a question with a few answers."""

from collections.abc import Callable, Mapping, Sequence
from typing import ClassVar, NamedTuple

from rich.text import Text
from textual.app import ComposeResult
from textual.await_complete import AwaitComplete
from textual.binding import Binding, BindingType
from textual.screen import ModalScreen

from pstep.tui.app.widgets import textual_internals
from pstep.tui.app.widgets.canvas import fold, wrap
from pstep.tui.app.widgets.message_line import MessageLine
from pstep.tui.app.widgets.rows import Rows

Ending = Callable[[], object] | None
Answers = Mapping[str, tuple[str, Callable[[], object]]]
"""For each key, what it is called and what it does. One with no name works, but is not shown."""
_WIDEST, _TALLEST = 130, 44
"""As in the stylesheet."""


class Entry(NamedTuple):
    heading: Text
    detail: str = ""
    """Wrapped under the heading."""
    choose: Callable[[], object] | None = None
    is_heading: bool = False


def heading(title: str) -> Entry:
    return Entry(Text(title, "bold underline"), is_heading=True)


class Listing(Rows):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("home", "leap(-1)", priority=True),
        Binding("end", "leap(1)", priority=True),
    ]
    keeps_its_items = True

    def __init__(self, title: str, entries: Sequence[Entry]) -> None:
        super().__init__()
        self.entries = entries
        self.has_cursor = any(entry.choose for entry in entries)
        self.set_title(title)
        self.set_items(len(entries), next((at for at, e in enumerate(entries) if e.choose), 0))

    def item(self, index: int, width: int) -> list[Text]:
        heading, detail = self.entries[index][:2]
        wraps = heading.cell_len > width and not heading.no_wrap
        lines = wrap(heading, self.app.console, width) if wraps else [heading]
        return [
            *lines,
            *(part for line in detail.splitlines() for part in fold(line, width, "    ")),
        ]

    def action_move(self, by: int) -> None:
        """The cursor passes over a heading, on which Enter would do nothing."""
        super().action_move(by)
        if self.has_cursor and self.entries[self.cursor].is_heading:
            is_first = self.cursor == 0
            super().action_move(1 if by > 0 or is_first else -1)
            if is_first:
                self.reveal(0, 1)

    def clicked(self, index: int, column: int) -> None:
        if not self.entries[index].is_heading:
            super().clicked(index, column)

    def action_leap(self, direction: int) -> None:
        self.action_move(direction * self.count)

    def action_choose(self) -> None:
        if self.entries and (choose := self.entries[self.cursor].choose):
            if isinstance(self.screen, Dialog):
                self.screen.dismiss(choose)
            else:
                choose()


class Dialog(ModalScreen[Ending]):
    """Ends with what should be done next, if anything, which `then` is given."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("escape,q,question_mark,ctrl+c", "dismiss", priority=True),
        Binding("Y", "copy", priority=True),
    ]

    def __init__(
        self,
        rows: Rows,
        then: Callable[[Ending], None],
        keys: str = "",
        answers: Answers | None = None,
        is_brief: bool = False,
    ) -> None:
        super().__init__(classes="brief" * is_brief)
        self._rows, self._then = rows, then
        self._answers = answers or {}
        self._keys = MessageLine()
        choose = "Enter picks" if rows.has_cursor else ""
        named = [f"{key} {name}" for key, (name, _) in self._answers.items() if name]
        self._hint = "   ".join(filter(None, [keys or choose, *named, "Esc closes"]))
        for key in self._answers:
            textual_internals.bind(self, key, f"answer('{key}')")

    def compose(self) -> ComposeResult:
        yield self._rows
        yield self._keys

    def on_mount(self) -> None:
        self._keys.say(self._hint, "bold" if self.has_class("brief") else "")
        self.set_focus(self._rows)
        if (rows := self._rows).keeps_its_items and rows.count < _TALLEST:
            width = min(self.app.size.width, 72 if self.has_class("brief") else _WIDEST) - 4
            lines = sum(len(rows.item(index, width)) for index in range(rows.count))
            rows.styles.max_height = min(lines + 2, _TALLEST)

    def dismiss(self, result: Ending = None) -> AwaitComplete:
        """Textual's own callback can come after keys that were typed later."""
        if self.app.screen is not self:  # It has ended already, as after a double click.
            return AwaitComplete()
        self._then(result)
        return super().dismiss()

    def action_answer(self, key: str) -> None:
        self.dismiss(self._answers[key][1])

    def action_copy(self) -> None:
        self.app.copy_to_clipboard(self._rows.copyable())
        self._keys.say("Copied")
