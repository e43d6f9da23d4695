"""The start screen: examples, lessons and recent files."""

import os
from collections.abc import Callable
from functools import partial
from typing import ClassVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.screen import Screen

from pstep.core import examples
from pstep.core.errors import PstepError
from pstep.tui import memory
from pstep.tui.app.bars import Message
from pstep.tui.app.canvas import FAINT, NAME
from pstep.tui.app.dialogs import Entry, Listing, heading
from pstep.tui.app.prompt import Prompt, Question

_KEYS = "↑ ↓ choose   Enter opens   o opens another file   q quits"


class Start(Screen[None]):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("o", "ask", priority=True),
        Binding("q,ctrl+c", "app.quit", priority=True),
    ]

    def __init__(self, open_file: Callable[[str], None]) -> None:
        super().__init__()
        self._open_file = open_file
        self._message = Message()
        self._prompt = Prompt(self._message)
        self._listing = Listing("pstep: a time-travel debugger for P systems", self._entries())

    def _entries(self) -> list[Entry]:
        recent = {p: (os.path.basename(p), os.path.dirname(p)) for p in memory.recent_files()}
        bundled = {name: (name, examples.title(name)) for name in examples.paths()}
        entries = []
        for title, files in ("Recent files", recent), ("Examples", bundled):
            entries += [heading(title)] if files else []
            for path, (name, note) in files.items():
                line = Text.assemble(
                    (f"  {name:<19} ", NAME), (note, FAINT if files is recent else "")
                )
                entries.append(Entry(line, choose=partial(self._open, path)))
        return entries

    def compose(self) -> ComposeResult:
        yield self._listing
        yield self._message
        yield self._prompt

    def on_screen_resume(self) -> None:
        self._listing.entries = self._entries()
        self._listing.set_items(len(self._listing.entries))
        self._message.say(_KEYS, FAINT)

    def _open(self, path: str) -> None:
        try:
            self._open_file(path)
        except PstepError as error:
            self._message.complain(error)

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
