"""The line at the bottom where the user types an answer."""

import dataclasses
import os
import re
from collections.abc import Awaitable, Callable, Iterable
from typing import ClassVar, NamedTuple

from rich.cells import cell_len
from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal
from textual.geometry import Region
from textual.widget import Widget
from textual.widgets import Input, Label

from pstep.core.errors import PstepError, printable
from pstep.core.model.names import natural_key
from pstep.tui.app.widgets.canvas import ALERT, FAINT
from pstep.tui.app.widgets.message_line import MessageLine

_LAST_NAME = re.compile(r"(?:\{[^{}]*\}?|[^\s(){}/])*$")


class Question(NamedTuple):
    label: str
    answer: Callable[[str], Awaitable[None] | None]
    """Raises a PstepError to keep the prompt open."""
    help: str = ""
    initial: str = ""
    names: Callable[[str], Iterable[str]] = lambda before: ()
    """What can follow the text typed so far."""
    is_selected: bool = True
    """Typing replaces the initial text."""
    then: Callable[[], None] = lambda: None
    """Called once an answer has been accepted."""


class PromptInput(Input):
    """Every key takes effect at once, in the app's own loop.

    Textual would queue keys for the widget. Then, typed fast, the `c` of `b a Enter c` would reach
    the input before Enter had closed it.
    """

    BINDINGS: ClassVar[list[BindingType]] = [
        *(dataclasses.replace(b, priority=True) for b in Input.BINDINGS if isinstance(b, Binding)),
        Binding("escape,ctrl+c", "cancel", priority=True),
        Binding("tab", "complete", priority=True),
    ]

    def __init__(self, prompt: "Prompt") -> None:
        super().__init__(select_on_focus=False, compact=True)
        self.cursor_blink = False
        self._prompt = prompt

    def on_resize(self) -> None:
        """A question's text is put in while the line is hidden, and has no width to scroll in."""
        self.call_after_refresh(self._show_cursor)

    def _show_cursor(self) -> None:
        column = cell_len(self.value[: self.cursor_position])
        self.scroll_to_region(Region(column, 0, 1, 1), animate=False, force=True)

    def enter(self, text: str) -> None:
        self.replace(printable(text), *sorted(self.selection))
        self._prompt.offer_names()

    def action_delete_left(self) -> None:
        super().action_delete_left()
        self._prompt.offer_names()

    async def action_submit(self) -> None:
        await self._prompt.submit()

    def action_cancel(self) -> None:
        self._prompt.close()

    def action_complete(self) -> None:
        self._prompt.complete()


class Prompt(Horizontal):
    def __init__(self, message: MessageLine) -> None:
        super().__init__()
        self.question: Question | None = None
        self._message = message
        self._label = Label()
        self._input = PromptInput(self)
        self._focus_before: Widget | None = None

    def compose(self) -> ComposeResult:
        yield self._label
        yield self._input

    def ask(self, question: Question) -> None:
        self.question = question
        self._label.update(Text(f"{question.label} ", "bold"))
        self._input.value = printable(question.initial)
        self._input.cursor_position = len(question.initial)
        if question.is_selected:
            self._input.select_all()
        self._message.say(question.help, FAINT)
        if self.screen.focused is not self._input:
            self._focus_before = self.screen.focused
        self.screen.add_class("asking")
        self.screen.set_focus(self._input)

    def close(self) -> None:
        self.question = None
        self._message.say("")
        self.screen.remove_class("asking")
        self.screen.set_focus(self._focus_before)

    async def submit(self) -> None:
        question, text = self.question, self._input.value
        if question is None:
            return
        self.close()
        try:
            if pending := question.answer(text.strip()):
                await pending
            question.then()
        except PstepError as error:
            self.ask(question._replace(initial=text, is_selected=False))
            if error.position and error.position.source.text == text.strip():
                self._input.cursor_position = error.position.column - 1
                error.message = f"Column {error.position.column}: {error.message}"
                error.hint = error.hint.replace("at line 1, column", "at column")
                error.position = None
            self._message.say(str(error), ALERT)

    def _candidates(self) -> tuple[str, list[str]]:
        typed = self._input.value[: self._input.cursor_position]
        start = match[0] if (match := _LAST_NAME.search(typed)) else ""
        if self.question is None:
            return start, []
        wanted = re.sub(r"_?[{⟨]|_<|_(?=\d)", "_{", start)
        names = self.question.names(typed[: len(typed) - len(start)])
        found = {name for name in names if name.startswith((start, wanted))}
        return start, sorted(found, key=natural_key)

    def offer_names(self) -> None:
        if self.question:
            start, names = self._candidates()
            offer = "Tab: " + "  ".join(names[:40])
            is_helpful = start and names and names != [start]
            room = self.size.width - 2
            shown = offer if len(offer) <= room else offer[: offer.rfind("  ", 0, room - 2)] + " …"
            self._message.say(shown if is_helpful else self.question.help, FAINT)

    def complete(self) -> None:
        start, names = self._candidates()
        if names:
            end = self._input.cursor_position
            self._input.replace(os.path.commonprefix(names), end - len(start), end)
            self.offer_names()
