"""Nothing changes the session while a task runs, and the user can end the task."""

import signal
from pathlib import Path
from threading import Event

import pytest

from pstep.core import PstepError
from pstep.tui.app.actions import check
from pstep.tui.app.commands import COMMANDS
from tests.driving import debugging, in_event_loop

COUNTER = "init [a []_2]_1\n[a -> a b]_1\n"


async def start_a_long_task(user, key="c"):
    await user.pilot.press(key)
    await user.sees("Esc interrupts")


@in_event_loop
async def test_clicks_change_nothing_while_a_task_runs(leisurely_tasks):
    async with debugging(COUNTER) as user:
        await user.answer("b", "count(b) == 150000000")
        driver = user.app.screen.driver
        await start_a_long_task(user)
        for pane, offset in ("#points", (5, 1)), ("#tree", (12, 3)), ("#timeline", (70, 0)):
            await user.pilot.click(pane, offset=offset)
        assert driver.is_busy
        assert driver.view.enabled
        assert (driver.view.selected.label, driver.view.cursor.number) == ("1", 0)
        with pytest.raises(PstepError, match="while a task runs"):
            driver.session.go(0)
        await user.press("escape")
        assert "Interrupted at step" in user.screen
        await user.pilot.click("#points", offset=(5, 1))
        await user.sees("○ count(b)")


@in_event_loop
async def test_what_a_dialog_ends_with_waits_for_the_task(leisurely_tasks):
    async with debugging(COUNTER) as user:
        await user.answer("=", "b = 1")
        driver = user.app.screen.driver
        await start_a_long_task(user)
        driver.defer(lambda: driver.session.switch(0, 0))
        await user.pilot.pause()
        assert driver.view.branch == 1
        await user.press("escape")
        await user.until(lambda: driver.view.branch == 0)


@in_event_loop
async def test_a_check_stops_the_playing_and_can_be_interrupted(monkeypatch):
    released = Event()
    monkeypatch.setattr(check, "findings_with_rules", lambda model: released.wait(60) and [])
    async with debugging(COUNTER) as user:
        await user.press("space")
        await start_a_long_task(user, "C")
        assert user.app.screen.driver.playing is None
        await user.press("escape")
        assert "the question was interrupted" in user.screen
        released.set()


@in_event_loop
async def test_the_header_says_that_the_model_is_old_until_it_is_reloaded():
    async with debugging(COUNTER) as user:
        await user.answer("=", "b = 1")
        assert "old model" not in user.screen
        Path("model.psys").write_text(COUNTER + "# one")
        await user.sees("Save your branches")
        await user.press("escape", "n")
        assert "old model" in user.screen.splitlines()[0]
        Path("model.psys").write_text(COUNTER + "# and two")
        await user.sees("Save your branches")
        await user.press("n")
        await user.sees("Reloaded")
        assert "old model" not in user.screen


@in_event_loop
async def test_every_action_can_be_given_what_it_asks_for():
    async with debugging(COUNTER) as user:
        assert all(callable(user.app.screen.bound(command.id)) for command in COMMANDS)


@in_event_loop
async def test_an_app_without_a_terminal_leaves_signals_to_its_host():
    earlier = signal.getsignal(signal.SIGTERM)
    async with debugging(COUNTER):
        assert signal.getsignal(signal.SIGTERM) == earlier
