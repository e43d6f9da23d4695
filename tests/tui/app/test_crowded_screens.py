"""What gives way when there is too little room, and hints that must not mislead."""

import re

import pytest
from rich.console import Console
from rich.text import Text

from pstep.tui.app.commands import open_lesson
from pstep.tui.app.widgets.canvas import fold, wrap
from tests.driving import debugging, in_event_loop

RULES = "[q_i]_{UPD}^0 -> [ ]_{UPD}^0 q q_i", "[ a, b ]'2 --> x{1} +[  ]'2 :: 1"
HALF_USED = (
    f"init [{' '.join(f'a_{n} b_{n}' for n in range(30))} wait]_1\n"
    "Wait: [wait -> go]_1\nfor i in 0..29:\n    Use: [a_i -> λ]_1\n"
)


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("width", range(14, 36))
def test_no_line_breaks_just_inside_a_bracket(rule, width):
    styled = Text.assemble((rule[:3], "bold"), rule[3:])
    wrapped = wrap(styled, Console(), width)
    for lines in fold(rule, width), wrapped:
        plain = [line.plain.rstrip() for line in lines]
        assert " ".join(plain) == rule
        assert max(map(len, plain)) <= width
        assert not any(line.endswith("[") or line.startswith("]") for line in plain)
    assert wrapped[0].spans == styled.spans


@in_event_loop
async def test_the_key_that_a_lesson_offers_for_a_step_takes_one():
    async with debugging(open_lesson("charges"), (200, 50)) as user:
        assert "Type the answer" in user.screen
        assert "Press → to take a step" in user.screen
        await user.press("right")
        assert "Fired in step 1" in user.screen
    async with debugging("multiply", (200, 50)) as user:
        assert "Press n to take a step" in user.screen


@in_event_loop
async def test_the_least_useful_part_of_the_header_gives_way_first():
    async with debugging("energy-market") as user:

        def header():
            return re.split(r"\s{2,}", user.screen.splitlines()[0].strip())

        await user.answer("g", "60")
        await user.press("'")
        await user.answer("m", "1")
        await user.answer("=", "q = 3")
        start = ["energy-market", "step 60 of 60+", "branch 1 (edited)"]
        assert header() == [*start, "4: rate of change", "marked 60"]
        await user.answer("/", "q")
        assert header() == [*start, "4: rate of c…", "marked 60", "/q"]
        await user.answer("/", "MULT2_")
        assert header() == [*start, "marked 60", "/MULT2_"]


@in_event_loop
async def test_the_help_explains_a_dashed_timeline():
    async with debugging("energy-market") as user:
        await user.answer("g", "700")
        assert "1┅┅" in user.screen
        await user.press("?", *["pagedown"] * 8)
        assert re.search("1┅┅.*Timeline: rounds", user.screen)


def listed(user):
    return re.findall(r"(\w+) +(\d+)", user.app.screen.query_one("#objects").copyable())


@in_event_loop
async def test_objects_that_are_used_up_come_last_only_where_the_rows_do_not_fit():
    async with debugging(HALF_USED) as user:
        await user.press("n")
        assert [count for _, count in listed(user)] == ["1"] * 31 + ["0"] * 31
        assert re.search(r"b_0 +1", user.screen)
        assert not re.search(r"a_0 +0", user.screen)
        await user.pilot.resize_terminal(200, 160)
        await user.until(lambda: listed(user)[0] == ("a_0", "0"))


@in_event_loop
async def test_the_cursor_stays_on_an_object_that_is_used_up():
    async with debugging(HALF_USED) as user:
        objects = user.app.screen.query_one("#objects")
        await user.press("tab", "tab", "down", "down")
        assert objects.current == "a_2"
        await user.press("n")
        assert objects.current == "a_2"
        assert re.search(r"a_2 +0", user.screen)
        await user.press("p", "tab", "n")
        assert objects.current == "a_2"


@in_event_loop
async def test_two_runs_are_not_called_by_what_could_be_an_object():
    async with debugging("init [A B^5]_1\nR: [A -> A]_1\n") as user:
        await user.answer("=", "B = 3")
        await user.press("h", "up", "d")
        assert "1: B is 3 in branch 1, 5 in branch 0" in user.screen


@in_event_loop
async def test_slow_motion_notes_every_rule_of_a_block():
    coins = "init [c]_1\nHeads: [c -> h]_1 probability 0.3\nTails: [c -> t]_1 probability 0.7\n"
    async with debugging(coins) as user:
        await user.press("M")
        assert "Heads? Tails?" in user.screen


@pytest.mark.parametrize(
    ("rules", "may_come"),
    [
        ("", False),
        ("Out: [b c^50]_2 -> [ ]_2 b", True),
        ("End: [c^60]_2 -> c", True),
    ],
)
@in_event_loop
async def test_why_never_offers_to_run_on_only_if_that_could_help(monkeypatch, rules, may_come):
    monkeypatch.setattr("pstep.tui.app.actions.never.HORIZON", 20)
    model = f"init [[a]_2]_1\nGrow: [a -> a c]_2\nOwn: [c^90 -> b]_2\n{rules}\n"
    async with debugging(model) as user:
        await user.answer("y", "b in 1")
        assert "b never came" in user.screen
        assert ("Run on, and look further" in user.screen) == may_come


@pytest.mark.parametrize("size", [(80, 24), (200, 50)])
@pytest.mark.parametrize("opening", ["multiply", "charges"])
@in_event_loop
async def test_every_pane_zooms_to_the_whole_screen_and_back(size, opening):
    async with debugging(open_lesson(opening) if opening == "charges" else opening, size) as user:
        screen = user.app.screen
        if opening == "multiply":
            await user.press("n", "v", "v")
        for pane in screen.focus_chain:
            pane.focus()
            await user.settle()
            before = pane.region
            await screen.run_action("perform('zoom')")
            await user.settle()
            assert pane.region.size == (size[0], size[1] - 5), pane
            await screen.run_action("perform('zoom')")
            await user.settle()
            assert pane.region == before, pane


@in_event_loop
async def test_a_filter_leaves_the_selected_membrane_in_the_tree():
    async with debugging("init [[a]_one [b]_two [c]_three]_skin\nR: [a -> a]_one\n") as user:
        await user.answer("m", "two")
        await user.answer("/", "one")
        tree = user.app.screen.query_one("#tree")
        rows = tree.copyable().splitlines()
        assert [row.split()[0] for row in rows[2:]] == ["one", "two"]
        assert "two" in rows[tree.cursor]


@in_event_loop
async def test_a_fate_tells_apart_the_membranes_that_share_a_path():
    async with debugging("init [a^2 [ ]_2 [ ]_2]_1\nIn: a [ ]_2^0 -> [b]_2^+\n") as user:
        await user.press("n", "p")
        await user.answer("o", "a")
        await user.press("f")
        assert len(set(re.findall(r"b in 1/2 @(\d) at step 1", user.screen))) == 2


@in_event_loop
async def test_the_zoomed_objects_have_room_for_the_whole_path():
    model = "init [[[a]_innermost]_between]_outermost\nR: [a -> a]_innermost\n"
    async with debugging(model, (200, 50)) as user:
        await user.answer("m", "innermost")
        assert "─ …/innermost" in user.screen
        await user.press("tab", "tab", "z")
        await user.sees("━ outermost/between/innermost")


@in_event_loop
async def test_a_filter_can_hide_every_object_in_a_narrow_terminal():
    async with debugging("init [a]_1\n[a]_1 -> b [ ]_1\n", (60, 20)) as user:
        await user.press("n")
        await user.answer("/", "zz")
        assert "Nothing here passes" in user.screen
