"""What the app says about a run is true of it."""

import re

from pstep.tui.app.commands import open_lesson
from tests.driving import debugging, in_event_loop

WAITING = "init [a]_1\ns: [z -> yes]_1\n"


@in_event_loop
async def test_the_app_tells_who_waits_for_an_object_that_nothing_makes():
    async with debugging(WAITING) as user:
        await user.answer("y", "z")
        assert "s waits for z, which nothing makes" in user.screen


@in_event_loop
async def test_why_looks_beyond_a_membrane_in_which_nothing_could_fire():
    async with debugging("market") as user:
        await user.answer("g", "106")
        await user.answer("y", "")
        assert "What could fire in step 107" in user.screen
        assert re.search("fired +RS_", user.screen)


@in_event_loop
async def test_lesson_three_and_explore_agree_that_the_runs_differ():
    lesson = open_lesson("3")
    assert "so these runs differ" in lesson.tasks[-1].then
    async with debugging(lesson.model.recipe.sources[0].text) as user:
        await user.answer("x", "")
        assert "4 halting, so the runs differ" in user.screen
        assert "no violation" not in user.screen


@in_event_loop
async def test_only_a_game_is_announced_as_one():
    async with debugging("init [a]_1\nRS_{5,47}: [a -> b]_1") as user:
        assert "G shows the game" not in user.screen
    async with debugging("hawk-dove") as user:
        assert "G shows the game" in user.screen
