"""Long work off the UI thread, one task at a time."""

import asyncio
import time
from collections.abc import Callable
from threading import Event
from typing import TYPE_CHECKING, TypeVar

from textual import events

from pstep.core.errors import PstepError
from pstep.snapshots.runs.recorder import Pulse

if TYPE_CHECKING:
    from pstep.tui.app.screens.debugger import Debugger

T = TypeVar("T")
_PATIENCE = 0.3
"""Seconds that later keys wait for a task, so that a quick one keeps its place among them."""


class Tasks:
    def __init__(self, debugger: "Debugger") -> None:
        self._debugger = debugger
        self._cancel = Event()
        self._reached = 0
        self._unit = ""
        self.is_busy = False
        self.typed_ahead: list[events.Key] = []
        """Keys that wait for the task to end, as they would in a shell."""

    def interrupt(self) -> None:
        self.typed_ahead.clear()
        self._cancel.set()

    def _pulse(self, step: int) -> bool:
        if step % 16 == 0:
            time.sleep(0)  # Lets the UI thread in.
        self._reached = step
        return self._cancel.is_set()

    async def run(
        self, work: Callable[[Pulse], T], done: Callable[[T], object], unit: str = "step"
    ) -> None:
        self._cancel.clear()
        self._unit = unit
        self.is_busy, self._reached = True, self._debugger.session.cursor.number
        running = asyncio.ensure_future(asyncio.to_thread(work, self._pulse))
        await asyncio.wait([running], timeout=_PATIENCE)
        if running.done():
            await self._finish(running, done)
        else:
            self._debugger.run_worker(self._finish(running, done))

    async def _finish(self, running: "asyncio.Future[T]", done: Callable[[T], object]) -> None:
        message = self._debugger.message
        try:
            while not running.done():
                message.say(f"Working: {self._unit} {self._reached:,}. Esc interrupts.", "bold")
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
            message.complain(error)
            self.typed_ahead.clear()
        self._debugger.redraw()
        keys, self.typed_ahead = self.typed_ahead, []
        for key in keys:
            self._debugger.app.post_message(events.Key(key.key, key.character))
