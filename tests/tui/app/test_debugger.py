import re
from pathlib import Path

import pytest
from textual import events

from pstep.snapshots import open_trace
from pstep.tui.app.app import PstepApp
from pstep.tui.sessions import open_model
from tests.driving import User, debugging, in_event_loop

FOREVER = "init [a]_1\n[a -> a b]_1"


@in_event_loop
async def test_break_look_step_back_save_and_replay():
    async with debugging("energy-market") as user:
        assert "step 0" in user.screen
        await user.answer("b", "y_<3,0>")
        await user.press("c")
        assert "step 53" in user.screen
        assert "3: excess payoff" in user.screen
        assert "y_<3,0> hit in 1, 2, 3" in user.screen
        assert "● y_{3,0}" in user.screen
        assert "charge 0, was −" in user.screen
        assert "1169" in user.screen
        await user.press("p", "left")
        assert "step 51" in user.screen
        await user.answer("s", "run.ptrace")
    async with debugging("run.ptrace") as user:
        await user.answer("b", "y_<3,0>")
        await user.press("c", "c")
        assert "step 177" in user.screen
        await user.press("r")
        assert "step 53 of 177" in user.screen


@pytest.mark.parametrize("size", [(80, 24), (200, 50)], ids=["80x24", "200x50"])
def test_the_screen_at_the_first_hit(snap_compare, size):
    async def story(pilot):
        user = User(pilot)
        await user.answer("b", "y_<3,0>")
        await user.press("c")
        await user.sees("1 hit")

    assert snap_compare(PstepApp(open_model("energy-market")), terminal_size=size, run_before=story)


@in_event_loop
async def test_keys_typed_faster_than_the_app_keep_their_order():
    async with debugging("multiply") as user:
        for key in [*"bd", "enter", *"cp"]:
            user.app.post_message(events.Key(key, key if len(key) == 1 else None))
        await user.sees("step 3 of 4")


@in_event_loop
async def test_brackets_reach_the_screen():
    async with debugging("init [a]_1\nR: [a]_1 -> [A]_1") as user:
        await user.press("n")
        assert "[a]_1 -> [A]_1" in user.screen
        await user.answer("/", "[/]")
        assert "/[/]" in user.screen
        await user.answer("g", "[/] [a]")
        assert "[/] [a] is not a step" in user.screen


@in_event_loop
async def test_a_bad_condition_is_explained_and_can_be_mended():
    async with debugging("multiply") as user:
        await user.press("n")
        await user.answer("b", "k_9")
        assert "never produces the object k_9" in user.screen
        assert "Break when: k_9" in user.screen
        assert "step 1 of 1" in user.screen
        await user.press("end", "backspace", "1", "enter", "c")
        assert "step 6" in user.screen


@in_event_loop
async def test_names_complete():
    async with debugging("energy-market") as user:
        await user.press("b", *"zvar")
        assert "zvarn  zvarp" in user.screen
        await user.press("p", *" in AC", "tab")
        assert "zvarp in ACUM_" in user.screen


@in_event_loop
async def test_escape_stops_a_system_that_never_halts():
    async with debugging(FOREVER) as user:
        await user.pilot.press("c")
        await user.sees("Esc interrupts")

        def reached():
            return int(re.search(r"Working: step ([0-9,]+)", user.screen)[1].replace(",", ""))

        earlier = reached()
        await user.until(lambda: reached() > earlier)
        await user.press("escape")
        assert "Interrupted at step" in user.screen
        assert user.app.screen.driver.session.cursor.number > earlier


@in_event_loop
async def test_the_moving_keys_work_whichever_pane_has_the_focus():
    async with debugging("energy-market") as user:
        for keys, step in [("]", 10), ("]]", 60), ("[", 53), ("n", 54), ("N", 111)]:
            await user.press("tab", *keys)
            assert f"step {step} " in user.screen
        await user.answer("g", "-11")
        assert "step 100 " in user.screen
        await user.press("tab", "home")
        assert "step 0 " in user.screen
        await user.press("end")
        assert "step 1234 of 1234   halted" in user.screen


@in_event_loop
async def test_a_closed_branch_shows_that_something_inside_changed():
    async with debugging("energy-market") as user:
        await user.answer("g", "20")
        row = next(line for line in user.screen.splitlines() if "▸ 1" in line)
        assert "*" in row
        await user.press("down", "down", "enter")
        assert "MULT_{3,1}" in user.screen.split("┃┃")[0]


@in_event_loop
async def test_objects_are_in_natural_order_with_their_changes():
    async with debugging("init [p_10 p_2 q^5]_1\n[q^2 -> p_2]_1") as user:
        await user.press("v", "n")
        rows = [line.split("┃│")[1].split()[:-1] for line in user.screen.splitlines()[2:5]]
        assert rows == [["p_2", "3", "+2"], ["p_10", "1"], ["q", "1", "−4"]]


@in_event_loop
async def test_breakpoints_are_disabled_and_deleted_in_their_list():
    async with debugging("multiply") as user:
        await user.answer("b", "k_2")
        await user.answer("b", "k_4")
        await user.press("tab", "enter", "c")
        assert "○ k_2" in user.screen
        assert "step 3 " in user.screen
        await user.press("down", "d", "c")
        assert "halted" in user.screen


@in_event_loop
async def test_play_runs_to_a_breakpoint_and_space_pauses():
    async with debugging("multiply") as user:
        await user.answer("b", "k_4")
        await user.press("+", "+", "space")
        await user.sees("k_4 hit")
        await user.press("space", "space")
        assert "Paused" in user.screen


@in_event_loop
async def test_the_mouse_selects_membranes_and_steps():
    async with debugging("multiply") as user:
        await user.press("end")
        await user.pilot.click("#timeline", offset=(1 + 3 * 4, 0))
        await user.pilot.click("#tree", offset=(12, 4))
        await user.sees("step 4 of")
        assert "0/2  @2" in user.screen
        await user.pilot.click("#hints", offset=(3, 0))
        await user.sees("step 5 of")


@in_event_loop
async def test_the_diagram_nests_boxes():
    async with debugging("init [x [a^2]_2^+]_1\n") as user:
        for line in "┏━━━━━━ 0 ┓", "┃ ╭── + ╮ ┃", "┃ │ a^2 │ ┃", "┃ ╰── 2 ╯ ┃":
            assert line in user.screen


@in_event_loop
async def test_the_filter_finds_a_membrane_by_what_it_holds():
    async with debugging("energy-market") as user:
        await user.answer("/", "<3,4,8>")
        assert "S_{4,3}" in user.screen
        assert "S_{3,1}" not in user.screen
        await user.press("escape")
        assert "▸ 1" in user.screen


@in_event_loop
async def test_help_and_the_palette_list_the_commands():
    async with debugging("multiply") as user:
        await user.press("?")
        assert "Take a step forward" in user.screen
        await user.press("end")
        assert "Recorded so far" in user.screen and "Take a step forward" not in user.screen
        await user.press("pageup")
        assert "gap(out)" in user.screen and "Take a step forward" not in user.screen
        await user.press("home")
        assert "Take a step forward" in user.screen
        await user.press("escape", "ctrl+p", *"until it halts")
        await user.sees("Go to the end")
        await user.press("enter")
        await user.sees("step 25")


@in_event_loop
async def test_saving_asks_before_it_replaces_and_never_replaces_a_model():
    async with debugging(FOREVER) as user:
        await user.answer("s", "run.ptrace")
        await user.press("n")
        await user.answer("s", "run.ptrace")
        assert "Replace it?" in user.screen
        await user.press("escape")
        with open_trace("run.ptrace") as trace:
            assert len(trace) == 1
        await user.answer("s", "run.ptrace")
        await user.press("y")
        with open_trace("run.ptrace") as trace:
            assert len(trace) == 2
        await user.answer("s", "model.psys")
        assert "is not a trace" in user.screen
    assert Path("model.psys").read_text() == FOREVER


@in_event_loop
async def test_the_start_screen_offers_examples_and_recent_files():
    async with debugging(FOREVER):
        pass
    async with debugging(None) as user:
        assert "model.psys" in user.screen
        assert "13 short lessons" in user.screen
        await user.answer("o", "nothing.psys")
        assert "there is no file" in user.screen
        await user.press("escape", "enter", "n")
        assert "step 1 of" in user.screen


@in_event_loop
async def test_the_start_screen_cuts_no_title_and_lists_the_games_apart():
    async with debugging(None) as user:
        assert "…" not in user.screen and "hawk-dove" not in user.screen
        await user.press("end")
        assert "…" not in user.screen
        assert user.screen.index("tissue") < user.screen.index("Games") < user.screen.index("hawk")


@in_event_loop
async def test_a_plingua_model_folds_its_equal_membranes_and_undoes_a_division():
    Path("m.pli").write_text(
        "@model<membrane_division>\ndef main() { @mu = [[]'2]'1; @ms(2) = a{1};\n[a{1}]'2 --> [a{1}][a{1}]; }"
    )
    async with debugging("m.pli") as user:
        await user.answer("g", "11")
        assert "2 ×2,048" in user.screen
        assert "m.pli:3 ×1" in user.screen
        await user.press("p", "l")
        assert "2 ×1,024" in user.screen
        assert "▶  3 [a{1}]'2" in user.screen
