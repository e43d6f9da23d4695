"""How an answer is laid out in its dialog."""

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
