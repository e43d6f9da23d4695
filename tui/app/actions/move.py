"""Moving through time."""

import re
from dataclasses import dataclass

from pstep.core.errors import PstepError
from pstep.snapshots.debugging.session import DebugSession
from pstep.snapshots.runs.landmarks import stage_named, stage_names
from pstep.snapshots.runs.recorder import Stop
from pstep.tui.app.dialogs.prompt import Question
from pstep.tui.app.dialogs.ui import Ui
from pstep.tui.app.driver import Driver
from pstep.tui.app.keys import key_of
from pstep.tui.app.widgets.message_line import MessageLine

_SPEEDS = (1, 2, 4, 8, 16, 32)
"""Steps a second."""


def forward(driver: Driver) -> None:
    driver.pause()
    driver.step_forward()


def back(driver: Driver) -> None:
    driver.pause()
    number = driver.view.cursor.number
    driver.arrive(Stop(number - 1, "limit") if number else Stop(0, "start"))


async def continue_(driver: Driver) -> None:
    await driver.run(DebugSession.next_stop, driver.arrive)


async def reverse(driver: Driver) -> None:
    await driver.run(DebugSession.previous_stop, driver.arrive)


async def next_stage(driver: Driver) -> None:
    await driver.run(DebugSession.next_stage, driver.arrive)


async def previous_stage(driver: Driver) -> None:
    await driver.run(DebugSession.previous_stage, driver.arrive)


async def next_change(driver: Driver) -> None:
    await driver.run(DebugSession.next_change, driver.arrive)


async def previous_change(driver: Driver) -> None:
    await driver.run(DebugSession.previous_change, driver.arrive)


async def go(driver: Driver, step: int | None) -> None:
    """Go to a step, or with None to the halt."""
    await driver.run(
        lambda session, pulse: session.live.reach(session.branch, step, pulse), driver.arrive
    )


async def start(driver: Driver) -> None:
    await go(driver, 0)


async def end(driver: Driver) -> None:
    await go(driver, None)


def go_to(driver: Driver, ui: Ui) -> None:
    stages = driver.view.store.header.stages
    help = "A number, or +10 or -10 from here" + ", or a stage and a round: iteration 3" * bool(
        stages
    )

    async def answer(text: str) -> None:
        if re.fullmatch(r"[+-]?[0-9]{1,18}", text):
            here = driver.view.cursor.number if text[0] in "+-" else 0
            await go(driver, max(here + int(text), 0))
        elif stages and (match := re.fullmatch(r"(stage \S+|.+?)(?:\s+([0-9]{1,18}))?", text)):
            stage, round = match[1], int(match[2]) if match[2] else None
            stage_named(stages, stage)  # A slip keeps the prompt open.
            await driver.run(lambda s, pulse: s.round_of(stage, round, pulse), driver.arrive)
        elif text:
            raise PstepError(f"{text} is not a step", hint="Type a number, or +10 or -10.")

    names = ["iteration", *(stage_names(title)[-1] for title in stages)] if stages else []
    ui.ask(Question("Go to step:", answer, help, names=lambda before: () if before else names))


def interrupt(driver: Driver, ui: Ui) -> None:
    if driver.is_busy:
        driver.interrupt()
    elif driver.playing:
        driver.pause()
    else:
        ui.say("")
        driver.session.filter = ""


@dataclass
class Player:
    """Takes step after step, until continuing would have stopped."""

    driver: Driver
    message: MessageLine
    speed: int = 2

    def start(self) -> None:
        self.driver.playing = self.message.set_interval(1 / _SPEEDS[self.speed], self._tick)
        self._tick()

    def _tick(self) -> None:
        timer, self.driver.playing = self.driver.playing, None
        with self.message.reporting_errors():
            is_ready = timer and self.driver.prepare_step()
            if timer and (not is_ready or self.driver.step_forward().reason == "limit"):
                self.driver.playing = timer
                keys = f"{key_of('faster')} {key_of('slower')} change that"
                self.message.say(f"Playing {_SPEEDS[self.speed]} steps a second. {keys}.")
        if timer and not self.driver.playing:
            timer.stop()

    def change_speed(self, by: int) -> None:
        self.speed = max(0, min(self.speed + by, len(_SPEEDS) - 1))
        if self.driver.playing:
            self.driver.pause()
            self.start()
        else:
            self.message.say(f"{key_of('play')} plays {_SPEEDS[self.speed]} steps a second.")


def play(driver: Driver, player: Player) -> None:
    (driver.pause if driver.playing else player.start)()


def faster(player: Player) -> None:
    player.change_speed(1)


def slower(player: Player) -> None:
    player.change_speed(-1)
