"""The debugger's screen. It composes the panes and routes the commands."""

import inspect
import keyword
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import TYPE_CHECKING

from rich.text import Text
from textual import events
from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Container, Horizontal, Vertical
from textual.screen import Screen
from textual.timer import Timer

from pstep.core.errors import PstepError
from pstep.snapshots.debugging.session import DebugSession
from pstep.tui.app.actions.branch import Branching
from pstep.tui.app.actions.edit import SECONDS_BETWEEN_LOOKS, Editing
from pstep.tui.app.actions.explain import Explaining
from pstep.tui.app.actions.files import Saving
from pstep.tui.app.actions.layout import Layout
from pstep.tui.app.actions.move import Moving
from pstep.tui.app.actions.points import Asking
from pstep.tui.app.actions.predict import Teaching
from pstep.tui.app.commands import Command, key_name
from pstep.tui.app.dialogs.dialog import Answers, Dialog, Entry, Listing
from pstep.tui.app.dialogs.prompt import Prompt, Question
from pstep.tui.app.driver import Tasks
from pstep.tui.app.panes.diagram import Diagram
from pstep.tui.app.panes.fired import Fired
from pstep.tui.app.panes.game import GamePane
from pstep.tui.app.panes.objects import Objects
from pstep.tui.app.panes.pane import Pane, View
from pstep.tui.app.panes.points import Plots, Points
from pstep.tui.app.panes.source import SourcePane
from pstep.tui.app.panes.timeline import TimelineBar
from pstep.tui.app.panes.tree import MembraneTree
from pstep.tui.app.widgets.canvas import ALERT
from pstep.tui.app.widgets.message_line import Header, KeyHints, Message
from pstep.tui.app.widgets.rows import Rows
from pstep.tui.sessions import remember_points

if TYPE_CHECKING:
    from pstep.tui.app.actions.tutor import Tutor

_WHILE_BUSY = ("interrupt", "quit", "abort", "next_pane", "previous_pane", "help")
_MOST_TYPED_AHEAD = 200
_SECONDS_UNTIL_IDLE = 0.08


class Debugger(Screen[None]):
    HORIZONTAL_BREAKPOINTS = [(0, "narrow"), (130, "wide")]  # noqa: RUF012
    ALLOW_IN_MAXIMIZED_VIEW = "Header, TimelineBar, Message, Prompt, KeyHints"
    ESCAPE_TO_MINIMIZE = False
    AUTO_FOCUS = ""

    def __init__(
        self, session: DebugSession, commands: list[Command], tutor: "Tutor | None" = None
    ) -> None:
        super().__init__()
        self.view = View(session)
        self.commands = commands
        self.tasks = Tasks(self)
        self.moving, self.asking, self.layout_ = Moving(self), Asking(self), Layout(self)
        self.explaining, self.branching = Explaining(self), Branching(self)
        self.editing, self.saving = Editing(self), Saving(self)
        self.teaching, self.tutor = Teaching(self), tutor
        self.header, self.message = Header(), Message()
        self.prompt = Prompt(self.message)
        self.tree_pane, self.objects, self.fired = MembraneTree(), Objects(), Fired()
        self.points, self.diagram = Points(), Diagram()
        self.source, self.plots, self.game = SourcePane(), Plots(), GamePane()
        self.extras: list[Pane] = [self.diagram, self.source, self.plots, self.game]
        self.timeline = TimelineBar(lambda: self.session, self._clicked_timeline)
        self._is_stale = False
        self._idler: Timer | None = None
        for command in commands:
            for key in command.keys:
                action = f"perform('{command.id}')"
                self._bindings.bind(key if len(key) > 1 else _key_of(key), action, priority=True)

    @property
    def session(self) -> DebugSession:
        return self.view.session

    def compose(self) -> ComposeResult:
        yield self.header
        if self.tutor:
            yield self.tutor
        with Horizontal(id="panes"):
            with Vertical(id="left"):
                yield self.tree_pane
                yield self.points
            with Vertical(id="right"):
                yield from self.extras
                with Container(id="step"):
                    yield self.objects
                    yield self.fired
        yield self.timeline
        yield self.message
        yield self.prompt
        yield KeyHints(self.commands)

    def on_mount(self) -> None:
        self.set_focus(self.tree_pane)
        self.layout_.begin()
        if self.tutor:
            self.add_class("lesson")
            self.message.say("")
            with self.reporting_errors():
                self.tutor.begin()
        self.set_interval(SECONDS_BETWEEN_LOOKS, partial(self.attempt, self.editing.look))
        self.flush()
        if self.session.store.warning:
            self.message.say(self.session.store.warning, ALERT)
        elif stop := self.session.failure_here():
            self.moving.arrive(stop)

    def holds_back(self, event: events.Key) -> bool:
        """Keeps a key for later if a task is under way, unless it is one that works meanwhile."""
        if not self.tasks.is_busy:
            return False
        waiting = self.tasks.typed_ahead
        now = ("interrupt", "quit", "abort") if waiting else _WHILE_BUSY
        keys = {key for command in self.commands if command.id in now for key in command.keys}
        if keys & {event.key, event.character}:
            return False
        if len(waiting) < _MOST_TYPED_AHEAD:
            waiting.append(event)
        return True

    async def action_perform(self, id: str) -> None:
        if self.tasks.is_busy and id not in _WHILE_BUSY:
            return
        owner = next(command.owner for command in self.commands if command.id == id)
        await self.attempt(getattr(getattr(self, owner), f"{id}_" if keyword.iskeyword(id) else id))
        if self.tutor:
            self.tutor.notice(id)

    def key_for(self, id: str) -> str:
        keys = next(command.keys for command in self.commands if command.id == id)
        return key_name(keys[0]) if keys else "Ctrl+P"

    async def attempt(self, action: Callable[[], object] | None) -> None:
        with self.reporting_errors():
            if action and inspect.isawaitable(result := action()):
                await result

    def soon(self, action: Callable[[], object] | None) -> None:
        self.app.call_next(self.attempt, action)

    @contextmanager
    def reporting_errors(self) -> Iterator[None]:
        try:
            yield
        except PstepError as error:
            self.message.complain(error)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return action != "perform" or self.prompt.question is None

    def _clicked_timeline(self, step: int) -> None:
        if not self.tasks.is_busy:
            self.app.call_later(self.attempt, partial(self.moving.go, step))

    def redraw(self) -> None:
        """Bring the panes up to date soon: once, however many keys are waiting."""
        if not self._is_stale:
            self._is_stale = True
            self.call_later(self.flush)

    def flush(self) -> None:
        if not self._is_stale:
            return
        self._is_stale = False
        with self.reporting_errors():
            always = self.tree_pane, self.objects, self.fired, self.points
            for pane in *always, self.layout_.extra, self.tutor:
                if pane is not None:
                    pane.present(self.view)
        self.header.present(self.view)
        self.timeline.repaint()
        self._when_idle(_SECONDS_UNTIL_IDLE)

    def _when_idle(self, seconds: float) -> None:
        if self._idler:
            self._idler.stop()
        self._idler = self.set_timer(seconds, self._work_ahead)

    def _work_ahead(self) -> None:
        """While no key is waiting: get the next step ready, and find hits a chunk at a time."""
        if self.tasks.is_busy:
            return
        self.session.cursor.prepare()
        if self.session.is_surveying:
            with self.reporting_errors():
                self.session.survey()
            self.points.present(self.view)
            if self.layout_.extra is self.plots and not self.session.is_surveying:
                self.plots.present(self.view)
            self.timeline.repaint()
            self._when_idle(0.001)

    def select(self, membrane: int) -> None:
        self.session.select(membrane)
        self.redraw()

    def set_filter(self, text: str) -> None:
        self.view = View(self.session, text)
        self.redraw()

    def points_changed(self) -> None:
        if not self.tutor:
            remember_points(self.session)
        self.redraw()

    def ask(self, question: Question) -> None:
        self.moving.pause()
        self.prompt.ask(question)

    async def open(self, rows: Rows, keys: str = "", answers: Answers | None = None) -> None:
        self.moving.pause()
        await self.app.push_screen(Dialog(rows, keys, answers), self.soon)

    def confirm(self, question: str, answers: Answers) -> None:
        listing = Listing("", [Entry(Text(question))])
        self.app.push_screen(Dialog(listing, answers=answers), self.soon)

    def adopt(self, session: DebugSession) -> None:
        """Show another session in place of this one."""
        self.session.live.close()
        self.view = View(session, self.view.filter)
        self.points_changed()

    def on_screen_resume(self) -> None:
        self.redraw()

    def on_unmount(self) -> None:
        self.tasks.interrupt()


def _key_of(character: str) -> str:
    """Textual's name for the key that types a character."""
    return next(iter(Binding.make_bindings([(character, "")]))).key
