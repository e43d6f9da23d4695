"""The commands that move through time."""

from collections.abc import Callable
from contextlib import suppress
from time import perf_counter
from typing import TYPE_CHECKING

from textual.timer import Timer

from pstep.core.errors import PstepError
from pstep.snapshots.runs.recorder import Pulse, Stop
from pstep.tui.app.widgets.canvas import ALERT

if TYPE_CHECKING:
    from pstep.tui.app.screens.debugger import Debugger

_SPEEDS = (1, 2, 4, 8, 16, 32)
"""Steps a second."""
_SLOW_STEP, _IDLE = 0.02, 0.04
"""Seconds."""


class Moving:
    def __init__(self, debugger: "Debugger") -> None:
        self._debugger = debugger
        self._player: Timer | None = None
        self._speed = 2
        self._runner: Timer | None = None
        self._is_slow = False

    async def _travel(self, find: Callable[[Pulse], Stop]) -> None:
        self.pause()
        await self._debugger.tasks.run(find, self.arrive)

    def arrive(self, stop: Stop) -> None:
        debugger = self._debugger
        debugger.session.go(stop.step)
        style = ALERT if stop.reason == "assertion" else "bold"
        debugger.message.say(debugger.session.describe(stop), style)
        debugger.redraw()

    async def go(self, step: int | None) -> None:
        """Go to a step, or with None to the halt."""
        session = self._debugger.session
        await self._travel(lambda pulse: session.live.reach(session.branch, step, pulse))

    def _step_forward(self) -> Stop:
        session = self._debugger.session
        if self._runner:
            self._runner.stop()
        start, last = perf_counter(), session.last
        stop = session.step_forward()
        if session.last > last:
            self._is_slow = perf_counter() - start > _SLOW_STEP
        self.arrive(stop)
        if self._is_slow:
            self._runner = self._debugger.set_timer(_IDLE, self._run_ahead)
        return stop

    def _run_ahead(self) -> None:
        """In a large system, work out the next step while the user looks at this one."""
        session = self._debugger.session
        if not self._debugger.tasks.is_busy:
            with suppress(PstepError):  # It comes again when the user takes that step.
                session.live.reach(session.branch, session.cursor.number + 1)

    def next(self) -> None:
        self.pause()
        self._step_forward()

    def back(self) -> None:
        self.pause()
        number = self._debugger.session.cursor.number
        self.arrive(Stop(number - 1, "limit") if number else Stop(0, "start"))

    async def continue_(self) -> None:
        await self._travel(self._debugger.session.next_stop)

    async def reverse(self) -> None:
        await self._travel(self._debugger.session.previous_stop)

    async def next_stage(self) -> None:
        await self._travel(self._debugger.session.next_stage)

    async def previous_stage(self) -> None:
        await self._travel(self._debugger.session.previous_stage)

    async def next_change(self) -> None:
        await self._travel(self._debugger.session.next_change)

    async def previous_change(self) -> None:
        await self._travel(self._debugger.session.previous_change)

    async def start(self) -> None:
        await self.go(0)

    async def end(self) -> None:
        await self.go(None)

    def interrupt(self) -> None:
        debugger = self._debugger
        if debugger.tasks.is_busy:
            debugger.tasks.interrupt()
        elif self._player:
            self.pause()
        else:
            debugger.message.say("")
            debugger.set_filter("")

    def play(self) -> None:
        if self._player:
            self.pause()
        else:
            self._player = self._debugger.set_interval(1 / _SPEEDS[self._speed], self._tick)
            self._tick()

    def pause(self) -> None:
        if self._player:
            self._player.stop()
            self._player = None
            self._debugger.message.say("Paused")

    def _tick(self) -> None:
        debugger = self._debugger
        player, self._player = self._player, None
        with debugger.reporting_errors():
            if player and self._step_forward().reason == "limit":
                self._player = player
                debugger.message.say(
                    f"Playing {_SPEEDS[self._speed]} steps a second. + − change that."
                )
        if player and not self._player:
            player.stop()

    def faster(self) -> None:
        self._change_speed(1)

    def slower(self) -> None:
        self._change_speed(-1)

    def _change_speed(self, by: int) -> None:
        self._speed = max(0, min(self._speed + by, len(_SPEEDS) - 1))
        if self._player:
            self.pause()
            self.play()
        else:
            self._debugger.message.say(f"Space plays {_SPEEDS[self._speed]} steps a second.")
