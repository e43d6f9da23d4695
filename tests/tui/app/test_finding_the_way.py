"""A screen offers only the keys that work, and explains its own signs."""

import re
from pathlib import Path

from pstep.tui import user_state
from tests.driving import debugging, in_event_loop

CHAIN = "init [a_0]_1\nfor i in 0..39:\n    R_{i}: [a_{i} -> a_{i+1}]_1\n"
CROWD = "init [a [inner]_2]_1\nR: [a -> (product_{i} for i in 0..89)]_1\n"


@in_event_loop
async def test_the_start_screens_cursor_passes_over_the_headings():
    Path("mine.psys").write_text(CHAIN)
    user_state.note_recent("mine.psys")
    async with debugging(None) as user:
        assert "Esc" not in user.screen
        await user.press("down", "enter")
        assert "1 multisets" in user.screen and "Esc goes back" in user.screen
        await user.press("escape", "end")
        assert "Recent files" not in user.screen
        await user.press("home")
        assert "Recent files" in user.screen
        await user.press("down", "down", "up", "up", "up", "enter")
        assert "step 0" in user.screen and "a_0" in user.screen


@in_event_loop
async def test_a_click_on_a_heading_of_the_start_screen_does_nothing():
    async with debugging(None) as user:
        await user.pilot.click("Listing", offset=(4, 3))
        assert user.screen.splitlines()[3].strip("┃ ") == "Examples"
        await user.press("enter")
        assert "1 multisets" in user.screen


@in_event_loop
async def test_an_answer_that_leads_nowhere_does_not_offer_enter():
    async with debugging("init [a]_1\nR: [a -> b]_1\nS: [b -> c]_1\n") as user:
        await user.answer("y", "b in environment")
        assert "no rule puts it there" in user.screen
        assert "Enter" not in user.screen


@in_event_loop
async def test_an_answer_with_no_key_but_u_is_not_squeezed_like_a_question():
    async with debugging("multiply") as user:
        await user.answer("y", "d in environment")
        await user.press("enter", "I")
        assert "u goes back" in user.screen
        assert user.app.screen.query_one("Outline").outer_size.width == 80


@in_event_loop
async def test_the_carpet_scrolls_to_the_rules_of_this_step():
    async with debugging(CHAIN, (120, 24)) as user:
        await user.answer("g", "35")
        await user.press("R")
        await user.sees("R_34│")
        await user.press("n")
        await user.sees("R_35│")
        await user.press(*["pageup"] * 3, "tab")
        assert "R_0│" in user.screen
        await user.press("p")
        await user.sees("R_34│")
        await user.answer("g", "3")
        await user.sees("R_2│")


@in_event_loop
async def test_slow_motion_explains_the_signs_of_each_phase():
    async with debugging("multiply") as user:
        await user.press("M")
        assert "RS_7?" in user.screen
        assert "RULE? is allowed there   Underlined: what the rules could take" in user.screen
        await user.press("right")
        assert "RS_7←(a^12)" in user.screen and "RULE←(a) takes a from there" in user.screen
        await user.press("right")
        assert "Underlined: what has arrived" in user.screen and "RULE" not in user.screen
        await user.press("right")
        assert "Underlined" not in user.screen


@in_event_loop
async def test_the_odds_call_a_rule_with_no_name_by_its_line():
    model = "init [c^9]_1\n[c -> h]_1 probability 0.3\n[c -> t]_1 probability 0.7\n"
    async with debugging(model) as user:
        await user.press("a")
        assert re.search(r"line 2 30% ×\d, line 3 70% ×\d", user.screen)
        await user.press("right")
        await user.sees("○ line ")
        assert "model.psys" not in user.screen


@in_event_loop
async def test_the_help_tells_the_way_to_all_the_signs():
    async with debugging("multiply") as user:
        await user.press("?")
        assert "End shows the signs" in user.screen
        await user.press("end")
        assert all(sign in user.screen for sign in ("Signs", "◆ ○", "░ ▒ ▓ █", "1━━2", "of 53+"))
        assert "…" not in user.screen


@in_event_loop
async def test_the_game_pane_names_its_plot_and_its_last_column():
    for size in (80, 24), (120, 35):
        async with debugging("market", size) as user:
            await user.press("G")
            assert "Shares after each iteration" in user.screen
            assert re.search("excess  +rate ", user.screen)
            assert "↓" not in user.screen


@in_event_loop
async def test_the_examples_in_the_help_of_the_prompts_work():
    async with debugging("multiply") as user:
        await user.answer("g", "20")
        await user.press("S")
        data, drawing = re.findall(r": (run\.\S+ \S+)", user.screen)
        await user.answer("", data)
        await user.sees("Exported to run.csv")
        assert Path("run.csv").read_text().splitlines()[-1].startswith("5,")
        await user.answer("S", drawing)
        await user.sees("Exported to run.tex")
        assert "tikzpicture" in Path("run.tex").read_text()
        await user.press("x")
        assert "Just Enter: does every run halt?" in user.screen
        await user.press("enter")
        await user.sees("every run halts")
        await user.answer("w", "count(d)")
        await user.press("T", "s")
        assert "10 for every tenth step" in user.screen
        await user.answer("", "10")
        await user.sees("Watches every 10")


@in_event_loop
async def test_an_export_can_take_another_name_as_a_trace_can():
    Path("a.csv").write_text("mine")
    async with debugging("multiply") as user:
        await user.answer("S", "a.csv")
        await user.press("n")
        await user.answer("", "b.csv")
        await user.sees("Exported to b.csv")
        assert Path("a.csv").read_text() == "mine"


@in_event_loop
async def test_a_mistake_at_the_prompt_has_a_column_and_no_line():
    async with debugging("multiply") as user:
        await user.answer("b", "count(d in")
        assert "The '(' at column 6 is never closed" in user.screen


@in_event_loop
async def test_the_carpet_shows_as_many_of_this_steps_rules_as_fit():
    model = "init [t u a_0]_1\nTick: [t -> t]_1\n" + CHAIN.partition("\n")[2] + "Tock: [u -> u]_1\n"
    async with debugging(model, (120, 24)) as user:
        await user.answer("g", "35")
        await user.press("R")
        await user.sees("R_34│")
        assert "Tock│" in user.screen and "Tick│" not in user.screen


@in_event_loop
async def test_the_diagram_keeps_the_selected_box_in_sight_when_another_grows():
    async with debugging(CROWD) as user:
        await user.answer("m", "2")
        await user.press("v", "v", "n")
        await user.sees("┃ inner ┃")
        assert "↑" in user.screen


@in_event_loop
async def test_a_long_sentence_of_slow_motion_keeps_its_end_and_leaves_room_for_the_boxes():
    async with debugging(CROWD) as user:
        await user.press("M", "right", "right")
        text = " ".join(user.screen.replace("┃", " ").split())
        assert "product_89 in 1. No rule can use them before the next step." in text
        assert "product_45 " not in text and "inner" in text and "↓" not in text
        await user.press("z")
        assert "product_45 " in user.screen
