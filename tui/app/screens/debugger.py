"""The debugger's screen. It composes the parts, and routes keys and requests to actions."""

import inspect
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from functools import partial

from textual import events
from textual.app import App, ComposeResult
from textual.screen import Screen
from textual.timer import Timer

from pstep.snapshots.debugging.session import DebugSession
from pstep.snapshots.debugging.view import View
from pstep.tui.app.actions import edit, layout, move, points, summary, tutor
from pstep.tui.app.actions.trail import Trail
from pstep.tui.app.dialogs.ui import Ui
from pstep.tui.app.driver import Driver
from pstep.tui.app.keys import Command, key_of, textual_name, use_keys
from pstep.tui.app.panes.header import Header
from pstep.tui.app.panes.lesson import LessonPane
from pstep.tui.app.panes.requests import ChangePoint, GoTo, Perform, Request, Select
from pstep.tui.app.panes.timeline import TimelineBar
from pstep.tui.app.panes.workspace import Workspace
from pstep.tui.app.widgets import textual_internals
from pstep.tui.app.widgets.canvas import ALERT
from pstep.tui.app.widgets.key_hints import KeyHints
from pstep.tui.app.widgets.message_line import MessageLine
from pstep.tui.lessons.lesson import Lesson
from pstep.tui.lessons.standing import Standing

_WHILE_BUSY = ("interrupt", "quit", "abort", "next_pane", "previous_pane", "help")
_QUICK = ("next", "back", "next_pane", "previous_pane", "interrupt")
_MOST_TYPED_AHEAD = 200
_MANY_MEMBRANES = 300
"""With more, the panes take a while, so the header answers a key ahead of them."""
_SECONDS_UNTIL_IDLE = 0.06
_SECONDS_BETWEEN_LOOKS = 0.4


class Debugger(Screen[None]):
    HORIZONTAL_BREAKPOINTS = [(0, "narrow"), (130, "wide")]  # noqa: RUF012
    ALLOW_IN_MAXIMIZED_VIEW = "Header, TimelineBar, MessageLine, Prompt, KeyHints"
    ESCAPE_TO_MINIMIZE = False
    AUTO_FOCUS = ""

    def __init__(
        self,
        session: DebugSession,
        commands: list[Command],
        lesson: Lesson | None,
        open_lesson: Callable[[str], None],
    ) -> None:
        super().__init__()
        use_keys(commands)
        self.commands = {command.id: command for command in commands}
        self._message, self._header = MessageLine(), Header()
        self._timeline = TimelineBar(self._route)
        self.driver = driver = Driver(
            session, self._message, self._redraw, self._working, lesson is None
        )
        self._header.view = self._timeline.view = driver.view
        self._ui = ui = Ui(self._message, driver.pause, driver.defer)
        extras = {c.id: c.action() for c in commands if isinstance(c.action, type)}
        self._panes = Workspace(extras, self._route)
        self._tutor: tutor.Tutor | None = None
        if lesson:
            pane = LessonPane(standing := Standing(lesson), key_of("answer"), self._route)
            self._tutor = tutor.Tutor(driver, ui, self._panes, pane, standing, open_lesson)
        self._reloader = edit.Reloader(driver, ui)
        player, trail = move.Player(driver, self._message), Trail(driver, ui, self._panes)
        parts = driver, ui, self._panes, self._reloader, player, trail
        self._parts: dict[object, object] = {type(part): part for part in parts}
        """What an action can ask for, by type. `bound` adds the view and the app."""
        self._parts |= {list[Command]: commands, tutor.Tutor | None: self._tutor}
        self._is_stale = False
        self._had_model = False
        self._idler: Timer | None = None
        for command in commands:
            for key in command.keys:
                textual_internals.bind(self, textual_name(key), f"perform('{command.id}')")

    def compose(self) -> ComposeResult:
        yield self._header
        if self._tutor:
            yield self._tutor.pane
        yield from (self._panes, self._timeline, self._message, self._ui.prompt)
        yield KeyHints(list(self.commands.values()))

    def on_mount(self) -> None:
        self.set_class(self._tutor is not None, "lesson")
        layout.begin(self.driver.view, self._ui, self._panes)
        if self._tutor:
            self._message.say("")
            with self._message.reporting_errors():
                self._tutor.begin()
        self.set_interval(_SECONDS_BETWEEN_LOOKS, partial(self.driver.attempt, self._reloader.look))
        self.set_interval(_SECONDS_BETWEEN_LOOKS, self._look_for_model)
        self.flush()
        if warning := self.driver.view.store.warning:
            self._message.say(warning, ALERT)
        elif stop := self.driver.session.failure_here():
            self.driver.arrive(stop)
        elif self.driver.view.store.is_stored:
            self._message.say(summary.opening(self.driver.view))

    def holds_back(self, event: events.Key) -> bool:
        """Keeps a key for later if a task is under way, unless it is one that works meanwhile."""
        if not self.driver.is_busy:
            return False
        waiting = self.driver.typed_ahead
        now = ("interrupt", "quit", "abort") if waiting else _WHILE_BUSY
        keys = {key for id in now for key in self.commands[id].keys}
        if keys & {event.key, event.character}:
            return False
        if len(waiting) < _MOST_TYPED_AHEAD:
            waiting.append(event)
        return True

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return action != "perform" or self._ui.prompt.question is None

    async def action_perform(self, id: str) -> None:
        if id in _WHILE_BUSY or not self.driver.is_busy:
            with nullcontext() if id in _QUICK else self._working():
                await self.driver.attempt(self.bound(id))
            if self._tutor:
                self._tutor.notice(id)

    @property
    def _is_large(self) -> bool:
        return len(self.driver.view.cursor.configuration.by_id) > _MANY_MEMBRANES

    @contextmanager
    def _working(self) -> Iterator[None]:
        """In a large system the header says so at once, until the panes have the result."""
        if not self._is_large or self._header.is_working:
            yield
            return
        self._header.show_work(True)
        textual_internals.paint_now(self._header)
        time.sleep(0.001)  # Textual's writer is a thread, and the work may hold the GIL for long.
        try:
            yield
        finally:
            self.call_later(self.flush)
            self.call_later(self._header.show_work, False)

    def bound(self, id: str) -> Callable[[], object]:
        """A command's action, given the part of the right type for each parameter that it needs."""
        action, view = self.commands[id].action, self.driver.view
        if isinstance(action, type):
            return partial(self._panes.toggle, id, view)
        parts = self._parts | {View: view, App[None]: self.app}
        needs = inspect.signature(action).parameters.values()
        return partial(action, *(parts[n.annotation] for n in needs if n.default is n.empty))

    def _route(self, request: Request) -> None:
        with self._message.reporting_errors():
            match request:
                case Perform("redraw"):
                    self._redraw()
                case _ if self.driver.is_busy:
                    pass
                case Perform(id):
                    self.bound(id)()
                case Select(membrane):
                    self.driver.select(membrane)
                case ChangePoint(row, deletes):
                    points.change(self.driver, row, deletes)
                    self.flush()  # A second such key must find the rows as they are.
                case GoTo(step):
                    self.app.call_later(self.driver.attempt, partial(move.go, self.driver, step))

    def _redraw(self) -> None:
        """Bring the panes up to date soon: once, however many keys are waiting."""
        if not self._is_stale:
            self._is_stale = True
            self.call_later(self.flush)

    def _look_for_model(self) -> None:
        """A replay shows its network once the trace's sources are compiled."""
        if not self.driver.is_busy and self.driver.view.store.is_compiled and not self._had_model:
            self._redraw()

    def flush(self) -> None:
        if not self._is_stale:
            return
        self._is_stale, view = False, self.driver.view
        self._had_model = view.store.is_compiled
        self._header.present(view)
        if self._is_large:
            textual_internals.paint_now(self._header)
        with self._message.reporting_errors():
            self._panes.present(view)
            if self._tutor:
                self._tutor.review(view)
        self._timeline.present(view)
        self._when_idle(_SECONDS_UNTIL_IDLE)

    def _when_idle(self, seconds: float, has_searched: bool = False) -> None:
        if self._idler:
            self._idler.stop()
        self._idler = self.set_timer(seconds, partial(self._work_ahead, has_searched))

    def _work_ahead(self, has_searched: bool) -> None:
        """While no key is waiting. The plots are slow to draw, so they wait for the last chunk."""
        if (step := self.driver.likely_step()) and self._panes.fired.anticipate(step):
            self._when_idle(0.001, has_searched)
        elif self.driver.work_ahead():
            self._panes.points.present(self.driver.view)
            self._timeline.present(self.driver.view)
            self._when_idle(0.001, has_searched=True)
        elif has_searched and self._panes.extra:
            self._panes.extra.present(self.driver.view)

    def on_screen_resume(self) -> None:
        self._redraw()

    def on_unmount(self) -> None:
        self.driver.interrupt()
