"""The one owner of the session. It runs long work off the UI thread, one task at a time.

While a task runs, `session` is refused to everyone, and keys and the ends of dialogs wait.
A step that is recorded ahead of the user is no task: `session` waits for it, and moving does not.
"""

import asyncio
import inspect
import time
from collections.abc import Callable
from contextlib import AbstractContextManager
from threading import Event
from typing import TypeVar

from textual import events
from textual.timer import Timer

from pstep.core.errors import PstepError
from pstep.core.model.step import Step
from pstep.snapshots.debugging.session import DebugSession
from pstep.snapshots.debugging.view import View
from pstep.snapshots.runs.pulse import Pulse
from pstep.snapshots.runs.recorder import Stop
from pstep.tui.app.keys import key_of
from pstep.tui.app.lookahead import Lookahead
from pstep.tui.app.widgets.canvas import ALERT
from pstep.tui.app.widgets.message_line import MessageLine
from pstep.tui.sessions import remember_points

T = TypeVar("T")
_PATIENCE = 0.3
"""Seconds that later keys wait for a task, so that a quick one keeps its place among them."""
_BLINK = 0.015
"""Seconds that a key waits for a new step, before it is answered without it."""
_PAINTING = 0.05
"""Seconds after a move in which no step is recorded, since it would take the GIL from the panes."""


def _refusal(reason: str) -> PstepError:
    return PstepError(reason, hint=f"{key_of('interrupt')} interrupts it.")


class Driver:
    def __init__(
        self,
        session: DebugSession,
        message: MessageLine,
        redraw: Callable[[], None],
        working: Callable[[], AbstractContextManager[None]],
        keeps_points: bool,
    ) -> None:
        self._session, self._message, self._keeps_points = session, message, keeps_points
        self.redraw, self._working = redraw, working
        self.is_busy = False
        self.typed_ahead: list[events.Key] = []
        """Keys that wait for the task to end, as they would in a shell."""
        self.playing: Timer | None = None
        self._deferred: list[Callable[[], object]] = []
        self._cancel = Event()
        self._reached = 0
        self._runner: Timer | None = None
        self._ahead = Lookahead(session)

    @property
    def view(self) -> View:
        return self._session.view()

    @property
    def session(self) -> DebugSession:
        """For a change that is made now, which the panes then show. Never keep it for later."""
        self._require_free()
        self._ahead.wait()
        self.redraw()
        return self._session

    def select(self, membrane: int) -> None:
        """It leaves the trace alone, so it need not wait for the step that is being recorded."""
        self._require_free()
        self.redraw()
        self._session.select(membrane)

    def _require_free(self) -> None:
        if self.is_busy:
            raise _refusal("nothing can be changed while a task runs")

    def adopt(self, session: DebugSession) -> None:
        """Show another session in place of this one."""
        self.session.give_way_to(session)
        self._session, self._ahead = session, Lookahead(session)
        self.keep_points()

    def keep_points(self) -> None:
        if self._keeps_points:
            remember_points(self.session)

    async def attempt(self, action: Callable[[], object]) -> None:
        with self._message.reporting_errors():
            if inspect.isawaitable(result := action()):
                await result

    def defer(self, action: Callable[[], object] | None) -> None:
        """Do this before the next key, or if a task is running once that has ended."""

        async def when_free() -> None:
            if action and self.is_busy:
                self._deferred.append(action)
            elif action:
                await self.attempt(action)

        self._message.app.call_next(when_free)

    def pause(self) -> None:
        if self.playing:
            self.playing.stop()
            self.playing = None
            self._message.say("Paused")

    def arrive(self, stop: Stop) -> Stop:
        self._require_free()
        self._ahead.hold(_PAINTING)
        self.redraw()
        self._session.arrive(stop)
        style = ALERT if stop.reason == "assertion" else "bold"
        told = self._session.describe(stop)
        if warning := self._session.new_warning():
            told, style = f"{told}\nWarning: {warning}".lstrip(), ALERT
        self._message.say(told, style)
        self._run_ahead_in(_PAINTING)
        return stop

    def prepare_step(self) -> bool:
        """Set about recording the next step, if need be. Returns whether it can be taken now."""
        self._require_free()
        if not self._ahead.is_next_ready:
            step = self._ahead.record()
            self._ahead.wait(_BLINK)
            if step.done():
                step.result()
        return self._ahead.is_next_ready

    def step_forward(self) -> Stop:
        """A step that is slow to come is taken at the end of a task, and the reason is `busy`."""
        if self.prepare_step():
            return self.arrive(self._session.step_forward())
        number = self._session.cursor.number + 1

        def work(session: DebugSession, _: Pulse) -> None:
            session.live.reach(session.branch, number)

        def done(_: None) -> None:
            if self._cancel.is_set():
                self.arrive(Stop(number - 1, "interrupted"))
            else:
                self.step_forward()

        running, self._reached = self._start(work), number
        self._message.run_worker(self._finish(running, done, "step"))
        return Stop(number - 1, "busy")

    def _run_ahead_in(self, seconds: float) -> None:
        if self._runner:
            self._runner.stop()
        is_wanted = self._ahead.is_behind
        self._runner = self._message.set_timer(seconds, self._run_ahead) if is_wanted else None

    def _run_ahead(self) -> None:
        """In a large system, work out the next steps while the user looks at this one."""
        if not self.is_busy and self._ahead.is_behind:
            self._ahead.record()
        self._run_ahead_in(_BLINK)
        if self._runner is None and self._session.is_surveying:
            self.redraw()

    def likely_step(self) -> Step | None:
        """The step that the next move will probably show, decoded in advance."""
        return None if self.is_busy else self._session.cursor.prepare()

    def work_ahead(self) -> bool:
        """Record on, and search a chunk for hits. Returns whether it searched."""
        if self.is_busy:
            return False
        self._run_ahead_in(_BLINK)
        if self._ahead.is_recording:
            return False  # The search would read the chunk that is being written.
        if was_behind := self._session.is_surveying:
            with self._message.reporting_errors():
                self._session.survey()
        return was_behind

    def interrupt(self) -> None:
        self.typed_ahead.clear()
        self._cancel.set()

    def _pulse(self, step: int) -> bool:
        if step % 16 == 0:
            time.sleep(0)  # Lets the UI thread in.
        self._reached = step
        return self._cancel.is_set()

    async def run(
        self,
        work: Callable[[DebugSession, Pulse], T],
        done: Callable[[T], object],
        unit: str = "step",
    ) -> None:
        """`work` runs in a thread, and must leave the cursor alone: the panes still draw it."""
        if self.is_busy:
            raise _refusal("another task is running")
        self.pause()
        with self._working():
            running = self._start(work)
            await asyncio.wait([running], timeout=_PATIENCE)
            if running.done():
                await self._finish(running, done, unit)
            else:
                self._message.run_worker(self._finish(running, done, unit))

    def _start(self, work: Callable[[DebugSession, Pulse], T]) -> asyncio.Future[T]:
        def in_turn() -> T:
            self._ahead.wait()
            return work(self._session, self._pulse)

        self._cancel.clear()
        self.is_busy, self._reached = True, self._session.cursor.number
        return asyncio.ensure_future(asyncio.to_thread(in_turn))

    async def _finish(
        self, running: asyncio.Future[T], done: Callable[[T], object], unit: str
    ) -> None:
        message = self._message
        try:
            while not running.done():
                way_out = f"{key_of('interrupt')} interrupts."
                message.say(f"Working: {unit} {self._reached:,}. {way_out}", "bold")
                await asyncio.wait([running], timeout=0.1)
                message.say("")
        except asyncio.CancelledError:
            self.interrupt()
            raise
        self.is_busy = False
        try:
            if asyncio.iscoroutine(result := done(running.result())):
                await result
        except PstepError as error:
            message.say(str(error), ALERT)
            self.typed_ahead.clear()
        self.redraw()
        while self._deferred:
            self.defer(self._deferred.pop(0))
        while self.typed_ahead:
            key = self.typed_ahead.pop(0)
            message.app.post_message(events.Key(key.key, key.character))
