"""Following an answer to another place or another answer, and coming back."""

from collections.abc import Awaitable, Callable
from dataclasses import dataclass, field
from functools import partial
from typing import NamedTuple, TypeVar

from pstep.core.errors import Position, PstepError
from pstep.snapshots.debugging.session import DebugSession
from pstep.snapshots.debugging.view import View
from pstep.snapshots.inquiries.following import Moment
from pstep.snapshots.runs.pulse import Pulse
from pstep.tui.app.dialogs.dialog import Answers
from pstep.tui.app.dialogs.outline import Answer, Outline
from pstep.tui.app.dialogs.ui import Ui
from pstep.tui.app.driver import Driver
from pstep.tui.app.keys import key_of
from pstep.tui.app.panes.workspace import Workspace
from pstep.tui.app.widgets.background import unless_interrupted

T = TypeVar("T")


class Start(NamedTuple):
    """Where the user was, on following a row of an answer."""

    view: View
    step: int
    pane: str | None
    reopen: Callable[[], Awaitable[None]]


@dataclass
class Trail:
    driver: Driver
    ui: Ui
    panes: Workspace
    starts: list[Start] = field(default_factory=list)

    async def inquire(self, work: Callable[[], T], done: Callable[[T], object]) -> None:
        """`work` only reads, and not through the session's cursor, which may move on without it."""
        step = self.driver.view.cursor.number

        def task(_: DebugSession, pulse: Pulse) -> T:
            return unless_interrupted(work, partial(pulse, step))

        await self.driver.run(task, done)

    async def show(self, answer: Answer, answers: Answers | None = None) -> None:
        def follow(choice: Callable[[], object]) -> object:
            view, reopen = self.driver.view, partial(self.show, answer, answers)
            self.starts.append(Start(view, view.cursor.number, self._pane(), reopen))
            return choice()

        back = {"u": ("goes back", partial(jump_back, self))} if self.starts else {}
        opens = "   → opens   ← closes" * any(node.opens for node in answer.nodes)
        outline = Outline(answer, follow)
        keys = answer.keys * outline.has_cursor + opens
        await self.ui.open(outline, keys, {**(answers or {}), **back})

    def _pane(self) -> str | None:
        return next(
            (id for id, pane in self.panes.extras.items() if pane is self.panes.extra), None
        )

    def visit(self, moment: Moment) -> None:
        _go(self.driver.session, moment.step, moment.membrane)
        self.open_source(moment.rule.position if moment.rule else None, moment.sentence)

    def open_source(self, position: Position | None, sentence: str) -> None:
        if position:
            self.panes.source.point_at(position, self.driver.view)
            self.panes.show("source", self.driver.view)
            self.panes.screen.set_focus(self.panes.source)
        self.ui.say(f"{sentence}   ({key_of('jump_back')} goes back)", "bold")


def _go(session: DebugSession, step: int, membrane: int | None) -> None:
    session.go(min(step, session.last))
    if membrane is not None and membrane in session.cursor.configuration.by_id:
        session.select(membrane)


async def jump_back(trail: Trail) -> None:
    driver = trail.driver
    if not trail.starts or trail.starts[-1].view.store is not driver.view.store:
        raise PstepError("there is no jump to go back from")
    view, step, pane, reopen = trail.starts.pop()
    driver.session.switch(view.branch, step)
    _go(driver.session, step, view.selected.id)
    trail.panes.show(pane, driver.view)
    trail.ui.say("")
    await reopen()
