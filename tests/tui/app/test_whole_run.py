import re
from pathlib import Path

from tests.driving import debugging, in_event_loop
from tests.runs import DATA

COUNTER = "init [a]_1\nGrow: [a -> a b]_1\n"
TURNS = 'init [a]_1\n[a -> b]_1\n[b -> a]_1\nstage "one" at a\nstage "two" at b\n'


@in_event_loop
async def test_the_table_samples_the_watches_and_jumps_to_a_step():
    async with debugging("multiply") as user:
        await user.press("T")
        assert "no watch" in user.screen
        await user.answer("w", "d in 2")
        await user.press("end", "home", "T")
        assert re.search(r" 4 +11 .*\n.* 16 +55 ", user.screen)
        assert "step 0 of" in user.screen  # A short table leaves the debugger in sight.
        await user.press("down", "down", "enter")
        assert "step 16 of" in user.screen
        await user.press("T", "s")
        await user.answer("", "fired(RS_6)")
        await user.sees("Watches at fired(RS_6)")
        await user.press("up", "enter")
        assert "step 6 of" in user.screen


@in_event_loop
async def test_the_carpet_grows_with_the_run_and_zooms_with_the_timeline():
    async with debugging(COUNTER) as user:
        await user.press("R")
        assert "No rule has fired" in user.screen
        await user.press("n", "n")
        assert "Grow│██████ " in user.screen
        await user.answer("g", "399")
        await user.sees("steps 1 to 399 ")
        await user.press(")")
        await user.sees("steps 300 to 399 ")


@in_event_loop
async def test_the_timeline_names_quick_stages_and_zooms_until_they_are_apart():
    async with debugging(TURNS) as user:
        await user.answer("g", "999")
        await user.answer("g", "500")
        assert "┅ stages 1–2 in turn ┅" in user.screen
        await user.press(")", ")", ")")
        assert re.search(r"‹496 1━+2━+1━+2━+█━+2.* 511›", user.screen)
        await user.pilot.click("#timeline", offset=(6, 0))
        await user.sees("step 496 of")
        await user.press("(", "(", "(")
        assert "‹" not in user.screen


@in_event_loop
async def test_a_branch_is_shown_beside_its_parent_which_keeps_in_step():
    async with debugging(COUNTER) as user:
        await user.press("D")
        assert "no other run" in user.screen
        await user.answer("=", "a = 2")
        await user.press("D")
        assert re.search(r"a ×2 +≠ +a ×1", user.screen)
        await user.answer("g", "30")
        await user.sees("b ×30")
        assert re.search(r"b ×60 +≠ +b ×30", user.screen)
        await user.press("h", "enter")
        assert re.search(r"b ×30 +≠ +b ×60", user.screen)
        await user.press("D")
        assert "≠" not in user.screen


@in_event_loop
async def test_the_old_run_stays_after_a_reload():
    async with debugging(COUNTER) as user:
        await user.press("n", "n")
        for copies, old in (3, 1), (40, 3):
            Path("model.psys").write_text(COUNTER.replace("a b", f"a b^{copies}"))
            await user.sees(f"{old} before, {copies} now")
            if "the old run" not in user.screen:
                await user.press("D")
            assert re.search(rf"b ×{2 * copies} +≠ +b ×{2 * old}", user.screen)
        await user.press("n")
        await user.sees("b ×9")


@in_event_loop
async def test_a_note_is_marked_shown_on_arrival_and_saved_on_quitting(pstep):
    async with debugging(COUNTER) as user:
        await user.press("n")
        await user.answer("A", "Look at [b]")
        await user.press("n")
        assert "✎" in user.screen
        assert "Look at" not in user.screen
        await user.press("p")
        assert "✎ Look at [b]" in user.screen
        await user.press("q")
        assert "notes that are not saved" in user.screen
        await user.press("y")
        await user.answer("", "noted.ptrace")
    assert pstep("note", "noted.ptrace").out == "step 1: Look at [b]\n"


@in_event_loop
async def test_stored_notes_are_not_unsaved_work():
    async with debugging(DATA / "notes.ptrace") as user:
        await user.answer("g", "4")
        assert "The first addend arrives." in user.screen
        await user.press("q")
        assert user.app.return_code == 0


@in_event_loop
async def test_the_timeline_marks_the_rounds_where_their_stages_are_too_narrow():
    async with debugging("energy-market") as user:
        await user.answer("g", "1200")
        assert re.search("(1┅{5,9}){6}", user.screen)


@in_event_loop
async def test_two_runs_tell_namesakes_apart_and_count_only_membranes():
    async with debugging("init [" + "[a]_2 " * 14 + "]_1\n[a -> a b]_2\n") as user:
        await user.answer("=", "b in @3 = 1")
        await user.press("D")
        assert re.search(r"1/2 @3 +│ 1/2 @3 .*\n.* b ×1 +≠", user.screen)
        assert "(14 equal membranes)" in user.screen


@in_event_loop
async def test_two_runs_break_a_long_path_only_between_its_labels():
    model = "init [[[a]_innermost]_intermediate]_outermost\nR: [a -> a]_innermost\n"
    async with debugging(model) as user:
        await user.answer("=", "a in innermost = 2")
        await user.press("n", "D")
        assert "outermost/intermediate/innermost" in user.screen
        assert re.search(r"intermediate/ +≠ +intermediate/ .*\n.* innermost ×2 +≠", user.screen)


@in_event_loop
async def test_two_runs_stay_close_together_in_a_wide_terminal():
    async with debugging(COUNTER, (200, 50)) as user:
        await user.answer("=", "a = 2")
        await user.press("D")
        assert re.search("a ×2 {1,45}≠ +a ×1", user.screen)
