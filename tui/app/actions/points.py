"""The commands that ask for a condition, a step, a filter or a membrane."""

import re
from collections.abc import Iterable
from typing import TYPE_CHECKING

from pstep.core.errors import PstepError
from pstep.tui.app.dialogs.prompt import Question

if TYPE_CHECKING:
    from pstep.tui.app.screens.debugger import Debugger

_KEYWORDS = ("count(", "fired(", "changed(", "charge(", "step", "halted", "choice")


class Asking:
    def __init__(self, debugger: "Debugger") -> None:
        self._debugger = debugger

    def condition_names(self, before: str) -> Iterable[str]:
        """What can come next in a condition."""
        vocabulary = self._debugger.session.store.header.vocabulary
        if re.search(r"fired\s*\(\s*$", before):
            return vocabulary.rules
        if re.search(r"(\bin\s+|charge\s*\(\s*|[^\s]/)$", before):
            return [*vocabulary.labels, "env"]
        return [*vocabulary.objects, *_KEYWORDS]

    def break_(self) -> None:
        def answer(text: str) -> None:
            if text:
                point = self._debugger.session.add_breakpoint(text)
                self._debugger.message.say(
                    f"Breakpoint set: {point.condition.text}. c continues to it."
                )
                self._debugger.points_changed()

        help = "An object, or fired(RULE), changed(a), count(a in 1) > 5, charge(1) == +"
        self._debugger.ask(Question("Break when:", answer, help, names=self.condition_names))

    def watch(self) -> None:
        def answer(text: str) -> None:
            if text:
                self._debugger.session.add_watch(text)
                self._debugger.message.say(f"Watching {text}. W plots it.")
                self._debugger.points_changed()

        help = "A number or a condition: a in 1, count(a) - count(b), charge(1) == +"
        self._debugger.ask(Question("Watch:", answer, help, names=self.condition_names))

    def go_to(self) -> None:
        async def answer(text: str) -> None:
            if not re.fullmatch(r"([+-]?[0-9]{1,18})?", text):
                raise PstepError(f"{text} is not a step", hint="Type a number, or +10 or -10.")
            if text:
                here = self._debugger.session.cursor.number if text[0] in "+-" else 0
                await self._debugger.moving.go(max(here + int(text), 0))

        self._debugger.ask(Question("Go to step:", answer, "A number, or +10 or -10 from here"))

    def filter(self) -> None:
        help = "Part of a label, an object or a rule. Esc clears it afterwards."
        self._debugger.ask(
            Question("Filter:", self._debugger.set_filter, help, self._debugger.view.filter)
        )

    def membrane(self) -> None:
        session = self._debugger.session

        def answer(text: str) -> None:
            if text:
                self._debugger.select(session.cursor.configuration[text].id)

        labels = session.store.header.vocabulary.labels
        self._debugger.ask(
            Question("Membrane:", answer, "A label, a path or an @id", names=lambda _: labels)
        )
