import os
import re
import sys
from pathlib import Path

from pstep.core import load
from pstep.snapshots import open_trace
from pstep.snapshots.debugging import reloading
from tests.driving import debugging, in_event_loop

RIVALS = "init [a]_1\nA: [a -> b]_1\nB: [a -> c]_1"
COUNTER = "init [a]_1\nGrow: [a -> a b]_1\n"


@in_event_loop
async def test_why_about_a_rule_an_object_and_a_halt():
    async with debugging("multiply") as user:
        await user.answer("g", "7")
        await user.answer("y", "RS_8")
        assert "RS_7, with higher priority, took 6 of 6" in user.screen
        await user.press("escape", "tab", "tab", "down", "y")
        assert "What could consume b_1 in step 8" in user.screen
        await user.press("escape", "end", "tab", "tab", "y", "enter")
        assert "no rule consumes rem in 0" in user.screen


@in_event_loop
async def test_origin_opens_jumps_and_jumps_back():
    async with debugging("multiply") as user:
        await user.answer("g", "20")
        await user.answer("o", "d in 2")
        assert "step 16: RS_25 ×44" in user.screen
        await user.press("down", "down", "right", "down", "enter")
        assert "step 15 of" in user.screen
        await user.press("u")
        assert "RS_21" in user.screen
        await user.press("f")
        assert "Fate of d" in user.screen
        await user.press("escape")
        assert "step 20 of" in user.screen


@in_event_loop
async def test_branches_are_picked_edited_compared_and_saved_on_quitting():
    async with debugging(RIVALS) as user:
        await user.press("a", "enter")
        assert "branch 1" in user.screen
        await user.answer("=", "a = 5")
        assert "branch 2 (edited)" in user.screen
        await user.press("h", "d")
        assert "a is 5 in branch 2, 0 in branch 0" in user.screen
        await user.press("escape", "h", "enter")
        assert "Branch 0: first run" in user.screen
        await user.press("q", "y")
        await user.answer("", "all.ptrace")
    held = []
    for branch in range(3):
        with open_trace("all.ptrace", branch) as trace:
            held.append(trace[1]["1"].objects)
    assert {*held[0], *held[1]} == {"b", "c"}
    assert held[2] == held[1] | {"a": 5}


@in_event_loop
async def test_explore_leads_to_its_violation_and_check_lists_warnings():
    async with debugging(RIVALS) as user:
        await user.answer("x", "c")
        assert "c holds at step 1" in user.screen
        assert "B ×1" in user.screen
        await user.press("C")
        assert "B competes with A" in user.screen
        assert "A never fired" in user.screen


@in_event_loop
async def test_a_changed_file_is_reloaded_and_a_broken_one_keeps_the_run():
    async with debugging(COUNTER) as user:
        await user.answer("b", "count(b) > 9")
        await user.answer("g", "5")
        Path("model.psys").write_text(COUNTER + "[b^3 -> c]_1")
        await user.sees("first differs at step 4: 1: b is 4 before, 1 now")
        assert "step 5 of" in user.screen
        assert "● count(b) > 9" in user.screen
        Path("model.psys").write_text(COUNTER + "[b^3 -> ]]")
        await user.sees("The old run is kept")
        assert "model.psys:3" in user.screen
        await user.press("n")
        assert "step 6 of" in user.screen


@in_event_loop
async def test_the_source_sets_breakpoints_and_opens_the_editor_at_the_rule(monkeypatch):
    Path("editor.py").write_text("import sys\nopen(sys.argv[2], 'a').write(f'# at {sys.argv[1]}')")
    monkeypatch.setenv("EDITOR", f"{sys.executable} editor.py")
    async with debugging(COUNTER) as user:
        await user.press("n", "l", "enter")
        assert "●▶  2 Grow: [a -> a b]_1" in user.screen
        await user.press("e")
        await user.sees("# at +2")
        assert "The run is the same" in user.screen


@in_event_loop
async def test_a_bundled_model_is_edited_as_a_copy(monkeypatch):
    monkeypatch.setenv("EDITOR", "no-such-editor")
    async with debugging("multiply") as user:
        await user.press("e", "enter")
        assert "cannot run no-such-editor" in user.screen
        assert user.app.screen.driver.session.model_path == os.path.abspath("multiply.psys")


@in_event_loop
async def test_watches_are_plotted_exported_and_come_back_with_the_breakpoints():
    async with debugging(COUNTER) as user:
        await user.answer("w", "2 * count(b)")
        await user.answer("b", "count(b) == 7")
        await user.press("c", "W")
        await user.sees("15┤")
        await user.answer("S", "out.csv 6-7")
        assert Path("out.csv").read_text() == "step,2 * count(b)\n6,12\n7,14\n"
    async with debugging("model.psys") as user:
        await user.press("c", "tab", "Y")
        assert "step 7 of" in user.screen
        assert "◆ 2 * count(b)" in user.app.clipboard


@in_event_loop
async def test_keys_can_be_remapped():
    Path("home").mkdir()
    Path("home/config.toml").write_text('[keys]\nnext = ["f8", "b"]')
    async with debugging("multiply") as user:
        await user.press("f8", "b", "n")
        assert "step 2 of" in user.screen


@in_event_loop
async def test_an_edit_made_during_a_reload_is_not_lost(monkeypatch):
    def load_and_be_overtaken(*arguments):
        monkeypatch.setattr(reloading, "load", load)
        model = load(*arguments)
        Path("model.psys").write_text(COUNTER + "[b^3 -> c]_1")
        return model

    monkeypatch.setattr(reloading, "load", load_and_be_overtaken)
    async with debugging(COUNTER) as user:
        await user.answer("g", "5")
        Path("model.psys").write_text(COUNTER + "# a comment")
        await user.sees("first differs at step 4")


@in_event_loop
async def test_a_reload_on_a_branch_asks_first_and_compares_the_first_runs():
    async with debugging(RIVALS) as user:
        await user.press("a", "enter")
        Path("model.psys").write_text(RIVALS + "\n# one")
        await user.sees("Save your branches")
        await user.press("escape")
        assert "Not reloaded" in user.screen
        Path("model.psys").write_text(RIVALS + "\n# and two")
        await user.sees("Save your branches")
        await user.press("n")
        await user.sees("back in the first run. The run is the same")


@in_event_loop
async def test_a_verdict_leads_to_its_rule_in_the_source():
    async with debugging(COUNTER + "Late: [b^9 -> c]_1") as user:
        await user.answer("g", "10")
        await user.answer("y", "Late")
        await user.press("enter", "enter")
        assert "Breakpoint set: fired(Late)" in user.screen


@in_event_loop
async def test_explore_names_the_branch_that_breaks_an_assertion():
    async with debugging(RIVALS + "\nassert count(b) + count(c) == 0") as user:
        await user.press("x", "enter", "h")
        assert "a shortest run that breaks count(b)" in user.screen


@in_event_loop
async def test_alternatives_of_one_name_are_told_apart():
    async with debugging("init [a]_1\nA: [a -> b]_1\nA: [a -> c]_1") as user:
        await user.press("a")
        assert all(f"A (line {line}) ×1" in user.screen for line in (2, 3))
    async with debugging(
        "@model<transition> @mu = []'1; @ms(1) = a; [a-->b{i}]'1 : 1<=i<=2;\n"
    ) as user:
        await user.press("a")
        assert all(f"([a --> b{{{i}}}]'1) ×1" in user.screen for i in (1, 2))


@in_event_loop
async def test_a_charge_can_be_watched_and_zoom_keeps_the_header_on_top():
    async with debugging("multiply") as user:
        await user.answer("w", "charge(0)")
        await user.answer("g", "22")
        assert re.search(r"◆ charge\(0\) +-1", user.screen)
        await user.press("z")
        assert "step 22" in user.screen.splitlines()[0]


@in_event_loop
async def test_the_diagram_follows_the_selection():
    cells = " ".join(f"[{'abcdefghij' * 3}]_{n}" for n in range(2, 14))
    async with debugging(f"init [{cells}]_1\n") as user:
        await user.press("v", *["down"] * 12)
        assert "━ 13 ┛" in user.screen


@in_event_loop
async def test_a_prompt_shows_the_cursors_end_of_a_long_text_at_any_size():
    async with debugging("init [(object_i for i in 1..30)]_1\n[object_1 -> b]_1\n") as user:
        await user.press("Q")
        for width in 80, 200, 90:
            await user.pilot.resize_terminal(width, 24)
            await user.until(lambda: "object_30]_1" in user.screen.splitlines()[-1])


@in_event_loop
async def test_a_dialog_that_is_ended_twice_acts_once():
    async with debugging("multiply") as user:
        await user.press("?")
        dialog, done = user.app.screen, []
        for _ in range(2):
            dialog.dismiss(lambda: done.append("done"))
        await user.sees("step 0 of")
        await user.settle()
        assert done == ["done"]
