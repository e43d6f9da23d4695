"""Slow steps are recorded off the UI thread, and ahead of the user."""

import time
from threading import Event

import pytest
from textual.events import Key

from pstep.core import PstepError
from pstep.snapshots.debugging import quiz
from pstep.snapshots.runs.recorder import Recorder
from pstep.tui.app import lookahead
from pstep.tui.app.panes.workspace import Workspace
from pstep.tui.app.screens import debugger
from tests.driving import debugging, in_event_loop

COUNTER = "init [a]_1\n[a -> a b]_1\n"


@pytest.fixture
def gate(monkeypatch):
    """No step is recorded while it is clear."""
    gate, advance = Event(), Recorder.advance
    monkeypatch.setattr(Recorder, "advance", lambda self: gate.wait(60) and advance(self))
    yield gate
    gate.set()


@pytest.fixture
def large(monkeypatch):
    monkeypatch.setattr(lookahead, "_MANY_RULES", 0)


async def until(user, holds):
    for _ in range(1000):
        if holds():
            return
        await user.pilot.pause(0.02)
    raise AssertionError(user.screen)


@in_event_loop
async def test_a_slow_step_is_answered_at_once_and_later_keys_keep_their_order(gate):
    async with debugging(COUNTER) as user:
        await user.pilot.press("n", "p", "n", "v", "n")
        await user.sees("Working: step 1.")
        assert "step 0 of" in user.screen
        gate.set()
        await user.sees("step 2 of")


@in_event_loop
async def test_waiting_for_a_step_can_be_interrupted(gate):
    async with debugging(COUNTER) as user:
        await user.pilot.press("n", "escape")
        gate.set()
        await user.sees("Interrupted at step 0")


@in_event_loop
async def test_playing_waits_for_a_slow_step_and_can_be_paused_meanwhile(gate):
    async with debugging(COUNTER) as user:
        await user.press("space", "space")
        assert "Paused" in user.screen
        await user.press("space")
        gate.set()
        await until(user, lambda: user.app.screen.driver.view.cursor.number > 1)


@in_event_loop
async def test_a_large_system_is_recorded_ahead_and_moving_does_not_wait_for_that(large, gate):
    gate.set()
    async with debugging(COUNTER) as user:
        driver = user.app.screen.driver
        await until(user, lambda: driver.view.last == 8)
        gate.clear()
        await user.press("n")
        await until(user, lambda: driver._ahead.is_recording)
        await user.press("n", "n", "p")
        assert (driver.view.cursor.number, driver.view.last) == (2, 8)
        gate.set()
        await user.answer("b", "count(b) == 9")
        await user.press("c")
        assert "step 9 of" in user.screen


@in_event_loop
async def test_a_step_that_fails_ahead_is_reported_only_when_it_is_taken(large, monkeypatch):
    tries = []

    def fail(recorder):
        tries.append(recorder)
        raise PstepError("too many membranes")

    monkeypatch.setattr(Recorder, "advance", fail)
    async with debugging(COUNTER) as user:
        await until(user, lambda: tries)
        await user.pilot.pause(0.2)
        assert (len(tries), "too many" in user.screen) == (1, False)
        await user.press("n")
        assert "too many membranes" in user.screen


@in_event_loop
async def test_selecting_a_membrane_does_not_wait_for_a_step_that_is_recorded_ahead(large, gate):
    async with debugging(COUNTER) as user:
        driver = user.app.screen.driver
        await until(user, lambda: driver._ahead.is_recording)
        await user.press("up")
        assert (driver.view.selected.parent, driver.view.last) == (None, 0)
        gate.set()


@in_event_loop
async def test_with_many_membranes_the_header_is_painted_before_the_panes_are_built(monkeypatch):
    monkeypatch.setattr(debugger, "_MANY_MEMBRANES", 0)
    async with debugging(COUNTER) as user:
        painted, seen_first, present = [""], [], Workspace.present

        def display(screen, update):
            if update:
                painted.append(update.render_segments(user.app.console))

        def note_and_present(panes, view):
            if view.cursor.number:
                seen_first.append(painted[-1])
            present(panes, view)

        monkeypatch.setattr(user.app, "_display", display)
        monkeypatch.setattr(Workspace, "present", note_and_present)
        await user.press("n")
        await user.sees("Fired in step 1")
        assert "step 1\x1b" in seen_first[0]


@in_event_loop
async def test_a_step_ahead_stands_still_after_a_move_until_it_is_waited_for(
    large, gate, monkeypatch
):
    monkeypatch.setattr("pstep.tui.app.driver._PAINTING", 100)
    async with debugging(COUNTER) as user:
        driver = user.app.screen.driver
        await until(user, lambda: driver._ahead.is_recording)
        await user.press("p")
        gate.set()
        await user.pilot.pause(0.2)
        assert (driver._ahead.is_recording, driver.view.last) == (True, 0)
        await user.pilot.press("n")
        await user.sees("step 1 of")
        driver._ahead.wait()  # Or Python would wait for the thread at its exit.


@pytest.mark.parametrize("keys", [["K"], ["t"], ["g", "5", "enter"]])
@pytest.mark.parametrize(("many", "is_told"), [(0, True), (300, False)])
@in_event_loop
async def test_with_many_membranes_the_header_says_that_a_key_is_being_worked_on(
    monkeypatch, keys, many, is_told
):
    monkeypatch.setattr(debugger, "_MANY_MEMBRANES", many)
    async with debugging(COUNTER) as user:
        await user.press(*keys[:-1])
        painted = []

        def display(screen, update):
            painted.append(update.render_segments(user.app.console) if update else "")

        monkeypatch.setattr(user.app, "_display", display)
        await user.press(keys[-1])
        assert ("Working…" in "".join(painted)) == is_told
        assert "Working…" not in user.screen and "seed" in user.screen


@in_event_loop
async def test_waiting_for_slow_motion_can_be_interrupted(monkeypatch):
    may_end = Event()
    monkeypatch.setattr(quiz, "phases", lambda *_: may_end.wait(20))
    async with debugging(COUNTER) as user:
        await user.pilot.press("M")
        await user.sees("Working: step 1.")
        await user.pilot.press("escape")
        await user.sees("the question was interrupted")
        may_end.set()


@pytest.mark.parametrize("seconds", [0, 0.4])
@in_event_loop
async def test_keys_in_a_burst_stay_in_slow_motion_from_step_to_step(monkeypatch, seconds):
    phases = quiz.phases
    monkeypatch.setattr(quiz, "phases", lambda *given: time.sleep(seconds) or phases(*given))
    async with debugging(COUNTER) as user:
        for key in ["M", *["right"] * 10]:
            user.app.post_message(Key(key, None))
        await user.sees("Step 3, phase 3 of 4")
        await user.press("escape")
        assert "step 2 of" in user.screen
