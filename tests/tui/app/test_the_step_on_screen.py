import re
from pathlib import Path

import pytest

from pstep.tui import user_state
from pstep.tui.app.panes.room import share
from tests.driving import debugging, in_event_loop

FAMILY = """init [[a_1 a_2 a_3]_2 [a_1 x]_2]_1
for i in 1..3:
    R: [a_i -> b_i]_2  # a remark
S: [x -> y]_2
T: [y]_2^0 -> [z]_2^+
"""
LARGE = 120, 35


def selected(user):
    return user.app.screen.driver.view.selected


@pytest.mark.parametrize(
    ("condition", "id", "pane", "marked"),
    [
        ("y", 2, "objects", "● y "),
        ("fired(S)", 2, "fired", "● S "),
        ("count(b_3) > 0", 1, "objects", "● b_3 "),
        ("count(b_1 in @2) > 0", 2, "objects", "● b_1 "),
        ("charge(2) == +", 2, "tree", "0→+ ●"),
    ],
)
@in_event_loop
async def test_a_hit_selects_its_membrane_and_marks_its_cause(condition, id, pane, marked):
    async with debugging(FAMILY, LARGE) as user:
        await user.answer("b", condition)
        await user.press("c")
        assert selected(user).id == id
        assert marked in user.app.screen.query_one(f"#{pane}").copyable()
        await user.press("p")
        assert not user.app.screen.driver.view.hit.objects


@in_event_loop
async def test_a_hit_in_a_membrane_that_dissolves_selects_the_one_around_it():
    Path("m.pli").write_text(
        "@model<membrane_division>\ndef main() { @mu = [[[]'3]'2]'1; @ms(3) = a;\n[a]'3 --> b; }"
    )
    async with debugging("m.pli") as user:
        await user.answer("b", "fired(m.pli:3)")
        await user.press("c")
        assert selected(user).label == "2"


@in_event_loop
async def test_fired_rules_are_listed_as_written_and_open_to_their_instances():
    async with debugging(FAMILY, LARGE) as user:
        await user.press("n")
        assert "2 rules, 5 instances" in user.screen
        assert "▸ R ×4 in 2 membranes  [a_i -> b_i]_2   " in user.screen
        assert "  S ×1 in 1/2 @2       [x -> y]_2" in user.screen
        await user.press("shift+tab", "enter")
        assert user.screen.count("[a_1 -> b_1]_2") == 2
        await user.press("down", "down", "down", "down", "enter")
        assert selected(user).id == 2


@in_event_loop
async def test_membranes_that_share_a_label_show_their_ids_and_what_differs():
    async with debugging(FAMILY, LARGE) as user:
        rows = [line[1:37].split() for line in user.screen.splitlines()[4:6]]
        assert rows == [["2", "@1", "0", "a_2", "a_3", "…"], ["2", "@2", "0", "x", "…"]]


@in_event_loop
async def test_the_boxes_show_unasked_only_while_the_system_fits():
    async with debugging("init [[a]_2]_1\n[a]_2 -> [a]_2 [a]_2") as user:
        assert "Diagram" in user.screen
        assert "Fired in step 0" in user.screen
        await user.answer("g", "6")
        assert "Diagram" not in user.screen
        await user.press("home")
        assert "Diagram" in user.screen
        await user.press("v", "n")
        assert "Diagram" not in user.screen


def test_a_pane_gives_up_room_only_when_the_other_needs_it():
    assert share(20, need=4, other_need=30, had=10) == 4
    assert share(20, need=30, other_need=4, had=10) == 16
    assert share(20, need=30, other_need=30, had=4) == 10
    assert share(20, need=4, other_need=4, had=10) == 10


@in_event_loop
async def test_a_preview_leaves_the_step_until_enter_takes_it():
    async with debugging(FAMILY) as user:
        await user.press("n", ">")
        for shown in "Next: step 2", "[y]_2^0 -> [z]_2^+", "charge 0 → +  y −1  z +1":
            assert shown in user.screen
        await user.press("escape")
        assert "step 1 of" in user.screen
        await user.press(">", "enter")
        assert "step 2 of" in user.screen
        await user.press(">")
        assert "no next step" in user.screen


@in_event_loop
async def test_all_that_changed_since_the_mark_is_listed():
    async with debugging("init [a]_1\n[a -> a b]_1") as user:
        await user.press("n", "n", "K")
        assert "b +2" in user.screen
        await user.press("escape", "'", "n", "n", "n", "K")
        assert "from step 2 to step 5" in user.screen
        assert "b +3" in user.screen


def test_show_since_tells_what_became_of_each_membrane(pstep):
    Path("m.psys").write_text("init [[a]_2 [x]_3]_1\n[a]_2^0 -> [b]_2^+ [c]_2^0")
    pstep("run", "m.psys", "-o", "m.ptrace")
    assert pstep("show", "m.ptrace", "--since", 0, "--json").json["changes"] == [
        {"id": 1, "path": "1/2", "events": ["charge 0 → +"], "counts": {"a": -1, "b": 1}},
        {"id": 3, "path": "1/2", "events": ["new"], "counts": {"c": 1}},
    ]
    assert "1/2 @3: gone, c −1" in pstep("show", "m.ptrace", "--step", 0, "--since", 1).out


@in_event_loop
async def test_slow_motion_shows_the_rules_and_goes_on_to_the_next_step():
    async with debugging(FAMILY) as user:
        await user.press("M")
        assert "S  [x -> y]_2" in user.screen
        await user.press(*["right"] * 4)
        assert "Step 2, phase 1" in user.screen
        await user.press("escape")
        assert "step 1 of" in user.screen


@in_event_loop
async def test_messages_and_the_help_name_the_users_own_keys():
    folder = Path(user_state.config_folder())
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "config.toml").write_text('[keys]\nnext = "F8"\nsince = "F9"')
    async with debugging(FAMILY) as user:
        await user.press("'")
        assert "Press F8 to take a step" in user.screen
        assert "F9 shows all that has changed" in user.screen
        await user.press("?")
        assert user.screen.index("Step and run") < user.screen.index("F8  ")
        assert user.screen.index("F8  ") < user.screen.index("Find the cause")


@in_event_loop
async def test_every_count_of_a_membrane_with_many_changes_can_be_scrolled_to():
    async with debugging("init [a]_1\n[a -> (b_i for i in 1..300)]_1") as user:
        await user.press(">", *["down"] * 8)
        assert "b_300 +1" in user.screen
        await user.press("enter")
        assert "step 1 of" in user.screen


@in_event_loop
async def test_slow_motion_of_a_large_system_draws_a_membrane_in_which_a_rule_fires():
    async with debugging("energy-market") as user:
        await user.answer("g", "30")
        await user.answer("m", "P")
        await user.press("M")
        assert "RS_19?" in user.screen


@in_event_loop
async def test_the_help_explains_the_signs_of_the_fired_rules_and_the_source():
    async with debugging(FAMILY) as user:
        await user.press("?", "end")
        assert re.search("×8 +So many firings of a rule", user.screen)
        assert re.search("▶ +In the source: this rule fired", user.screen)


@in_event_loop
async def test_slow_motion_fits_crowded_boxes_under_its_sentence_until_all_is_asked_for():
    model = (
        "init [[[(object_i for i in 1..50)]_3]_2]_1\n"
        "for i in 1..50:\n    [object_i -> product_i]_3\n"
    )
    async with debugging(model) as user:
        await user.press("M")
        for shown in "line 3?", "line 3←(object_1)", "product_1", "No charge changes":
            assert shown in user.screen
            assert "─ 1 ╯" in user.screen
            await user.press("right" if shown != "No charge changes" else "z")
        await user.press(*["pagedown"] * 2)
        assert "product_50" in user.screen


@in_event_loop
async def test_a_change_names_the_one_membrane_that_it_is_for():
    async with debugging(FAMILY) as user:
        await user.answer("m", "@2")
        await user.press("=")
        assert "In 1/2 @2, in a new branch" in user.screen
