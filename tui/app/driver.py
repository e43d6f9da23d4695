"""The one owner of the session. It runs long work off the UI thread, one task at a time.

While a task runs, `session` is refused to everyone, and keys and the ends of dialogs wait.
"""

import asyncio
import inspect
import time
from collections.abc import Callable
from contextlib import suppress
from threading import Event
from typing import TypeVar

from textual import events
from textual.timer import Timer

from pstep.core.errors import PstepError
from pstep.snapshots.debugging.session import DebugSession
from pstep.snapshots.debugging.view import View
from pstep.snapshots.runs.recorder import Pulse, Stop
from pstep.tui.app.widgets.canvas import ALERT
from pstep.tui.app.widgets.message_line import MessageLine
from pstep.tui.sessions import remember_points

T = TypeVar("T")
_PATIENCE = 0.3
"""Seconds that later keys wait for a task, so that a quick one keeps its place among them."""
_SLOW_STEP, _IDLE = 0.02, 0.04
"""Seconds."""


class Driver:
    def __init__(
        self,
        session: DebugSession,
        message: MessageLine,
        redraw: Callable[[], None],
        keeps_points: bool,
    ) -> None:
        self._session, self._message, self._keeps_points = session, message, keeps_points
        self.redraw = redraw
        self.is_busy = False
        self.typed_ahead: list[events.Key] = []
        """Keys that wait for the task to end, as they would in a shell."""
        self.playing: Timer | None = None
        self._deferred: list[Callable[[], object]] = []
        self._cancel = Event()
        self._reached = 0
        self._runner: Timer | None = None
        self._is_slow = False

    @property
    def view(self) -> View:
        return self._session.view()

    @property
    def session(self) -> DebugSession:
        """For a change that is made now, which the panes then show. Never keep it for later."""
        if self.is_busy:
            raise PstepError("nothing can be changed while a task runs", hint="Esc interrupts it.")
        self.redraw()
        return self._session

    def adopt(self, session: DebugSession) -> None:
        """Show another session in place of this one."""
        self.session.live.close()
        self._session = session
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
        self.session.arrive(stop)
        style = ALERT if stop.reason == "assertion" else "bold"
        self._message.say(self.session.describe(stop), style)
        return stop

    def step_forward(self) -> Stop:
        session = self.session
        if self._runner:
            self._runner.stop()
        start, last = time.perf_counter(), session.last
        stop = session.step_forward()
        if session.last > last:
            self._is_slow = time.perf_counter() - start > _SLOW_STEP
        if self._is_slow:
            self._runner = self._message.set_timer(_IDLE, self._run_ahead)
        return self.arrive(stop)

    def _run_ahead(self) -> None:
        """In a large system, work out the next step while the user looks at this one."""
        if not self.is_busy:
            with suppress(PstepError):  # It comes again when the user takes that step.
                self._session.live.reach(self._session.branch, self._session.cursor.number + 1)

    def work_ahead(self) -> bool:
        """Get the next step ready, and search a chunk for hits. Returns whether it searched."""
        if self.is_busy:
            return False
        self._session.cursor.prepare()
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
            raise PstepError("another task is running", hint="Esc interrupts it.")
        self.pause()
        self._cancel.clear()
        self.is_busy, self._reached = True, self._session.cursor.number
        running = asyncio.ensure_future(asyncio.to_thread(work, self._session, self._pulse))
        await asyncio.wait([running], timeout=_PATIENCE)
        if running.done():
            await self._finish(running, done, unit)
        else:
            self._message.run_worker(self._finish(running, done, unit))

    async def _finish(
        self, running: asyncio.Future[T], done: Callable[[T], object], unit: str
    ) -> None:
        message = self._message
        try:
            while not running.done():
                message.say(f"Working: {unit} {self._reached:,}. Esc interrupts.", "bold")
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
