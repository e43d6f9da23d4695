"""How an answer is laid out in its dialog."""

from pathlib import Path

from tests.driving import debugging, in_event_loop

TWINS = "init [[a]_2 [a b]_2]_1\n[a -> ready]_2\n"


@in_event_loop
async def test_a_short_answer_leaves_the_debugger_in_sight_and_offers_no_idle_key():
    async with debugging(TWINS) as user:
        await user.press("I")
        assert user.app.screen.focused.outer_size.height == 3
        assert "This run" in user.screen
        assert "Enter" not in user.screen


@in_event_loop
async def test_origins_in_membranes_with_one_path_are_told_apart():
    async with debugging(TWINS) as user:
        await user.press("n")
        await user.answer("o", "ready")
        assert "ready in 1/2 @1 at step 1" in user.screen
        assert "ready in 1/2 @2 at step 1" in user.screen


@in_event_loop
async def test_a_hint_has_a_line_of_its_own():
    async with debugging(TWINS) as user:
        await user.answer("y", "redy")
        assert "Did you mean ready?" in [line.strip("┃ ") for line in user.screen.splitlines()]


@in_event_loop
async def test_the_preview_shows_a_long_rule_whole():
    products = " ".join(f"product{number}" for number in range(9))
    async with debugging(f"init [a]_1\n[a -> {products}]_1\n") as user:
        await user.press(">")
        assert "product8]_1" in user.screen


@in_event_loop
async def test_why_in_the_source_asks_for_a_name_off_the_rules_and_after_a_rules_answer():
    async with debugging("init [a]_1\nBusy: [a -> b]_1\nIdle: [c -> d]_1\n") as user:
        await user.press("l", "y")
        assert "Why:" in user.screen
        await user.press("escape")
        for rule in "Busy", "Idle":
            await user.press("down", "y")
            assert f"{rule} in step 1" in user.screen
            await user.press("y")
            assert "Why:" in user.screen
            await user.press("escape")


@in_event_loop
async def test_an_object_that_came_in_the_environment_is_not_doubted_to_reach_it():
    async with debugging("init [a]_1\n[a -> b]_1\n[b]_1 -> [ ]_1 done\n") as user:
        await user.answer("y", "done")
        assert "done did come: first in step 2, in the environment" in user.screen
        assert "reach the environment" not in user.screen


@in_event_loop
async def test_a_title_that_is_too_long_for_the_border_is_told_whole():
    name = "a_rule_with_a_name_that_takes_up_most_of_the_border"
    async with debugging(f"init [a]_1\n[a -> b]_1\n{name}: [c -> d]_1\n") as user:
        await user.answer("y", name)
        told = " ".join(user.screen.replace("┃", " ").split())
        assert f"{name} never fired, and the run halted at step 1" in told


@in_event_loop
async def test_a_cause_shows_its_rules_text_once():
    Path("family.pli").write_text(
        "@model<transition>\ndef main() {\n@mu = []'1;\n@ms(1) = a{1};\n"
        "[a{i} --> d{i}]'1 : 1<=i<=2;\n}\n"
    )
    async with debugging("family.pli", (200, 50)) as user:
        await user.answer("y", "d{2}")
        causes = user.screen.partition("All that could")[0].partition("The likeliest causes")[2]
        assert causes.count("[a{2} --> d{2}]") == 1
