"""The start screen: recent files, lessons, examples and games."""

import os
from collections.abc import Callable
from functools import partial
from typing import ClassVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.screen import Screen

from pstep.core import examples
from pstep.tui import user_state
from pstep.tui.app.dialogs.dialog import Entry, Listing, heading
from pstep.tui.app.dialogs.prompt import Prompt, Question
from pstep.tui.app.widgets.canvas import ADDED, FAINT, NAME
from pstep.tui.app.widgets.message_line import MessageLine
from pstep.tui.lessons import progress
from pstep.tui.lessons.lesson import bundled, title_of

_KEYS = "↑ ↓ choose   Enter opens   o opens another file   q quits"
_MOST_RECENT = 5


class Start(Screen[None]):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("o", "ask", priority=True),
        Binding("escape", "back"),
        Binding("q", "app.quit", priority=True),
        Binding("ctrl+c", "abort", priority=True),
    ]

    def __init__(
        self, open_file: Callable[[str], None], open_lesson: Callable[[str], None], is_school: bool
    ) -> None:
        super().__init__()
        self._open_file = open_file
        self._open_lesson = open_lesson
        self._message = MessageLine()
        self._prompt = Prompt(self._message)
        entries = (
            self._lessons()
            if is_school
            else [*self._recent(), *self._lessons(brief=True), *self._examples()]
        )
        self._listing = Listing("pstep: a time-travel debugger for P systems", entries)
        if is_school:
            undone = (at for at, name in enumerate(bundled(), 1) if not progress.recall(name).done)
            self._listing.cursor = next(undone, 1)

    def _entry(self, name: str, note: Text, opener: Callable[[str], None], what: str) -> Entry:
        line = Text.assemble((f" {name:<19} ", NAME), note, no_wrap=True)
        return Entry(line, choose=partial(self._open, opener, what))

    def _recent(self) -> list[Entry]:
        entries = [
            self._entry(os.path.basename(p), Text(os.path.dirname(p), FAINT), self._open_file, p)
            for p in user_state.recent_files()[:_MOST_RECENT]
        ]
        return [heading("Recent files"), *entries] if entries else []

    def _examples(self) -> list[Entry]:
        names = sorted(examples.paths(), key=lambda name: name not in ("energy-market", "multiply"))
        models, games = [heading("Examples")], [heading("Games")]
        for name in names:
            group = games if examples.paths()[name].endswith(".toml") else models
            group.append(self._entry(name, Text(examples.title(name)), self._open_file, name))
        return [*models, *games]

    def _lessons(self, brief: bool = False) -> list[Entry]:
        entries = [heading("Lessons")]
        if brief:
            done = sum(progress.recall(name).done for name in bundled())
            note = Text(f"New to P systems? {len(bundled())} short lessons ({done} done)")
            return [*entries, self._entry("learn", note, self._open_school, "")]
        for number, name in enumerate(bundled(), 1):
            title = Text.assemble(title_of(name), ("  ✓ done" * progress.recall(name).done, ADDED))
            entries.append(self._entry(f"{number:>2} {name}", title, self._open_lesson, name))
        return entries

    def _open_school(self, _: str) -> None:
        self.app.push_screen(Start(self._open_file, self._open_lesson, is_school=True))

    def action_back(self) -> None:
        if self._has_way_back:
            self.app.pop_screen()

    @property
    def _has_way_back(self) -> bool:
        return len(self.app.screen_stack) > 2

    def compose(self) -> ComposeResult:
        yield self._listing
        yield self._message
        yield self._prompt

    def on_mount(self) -> None:
        self._message.say(_KEYS + "   Esc goes back" * self._has_way_back, FAINT)

    def _open(self, opener: Callable[[str], None], what: str) -> None:
        with self._message.reporting_errors():
            opener(what)

    def action_abort(self) -> None:
        self.app.exit(return_code=130)

    def action_ask(self) -> None:
        def answer(text: str) -> None:
            if text:
                self._open_file(os.path.expanduser(text))

        self._prompt.ask(Question("Open:", answer, "A model, a game or a trace", names=_files_in))


def _files_in(folder: str) -> list[str]:
    try:
        return os.listdir(os.path.expanduser(folder) or ".")
    except (OSError, ValueError):
        return []
