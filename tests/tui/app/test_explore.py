from tests.driving import debugging, in_event_loop

EVENS = "init [a]_1\nMore: [a -> a b^2]_1\nStop: [a -> λ]_1\n"
LOOP = "init [a]_1\nThere: [a -> b]_1\nBack: [b -> a]_1\n"


@in_event_loop
async def test_enter_on_a_result_opens_a_run_that_gives_it():
    async with debugging(EVENS) as user:
        await user.answer("x", '--result "count(b)" --steps 4')
        assert "4 found (only the start" in user.screen
        assert "is not known" in user.screen
        await user.press("down", "down", "enter")
        await user.sees("a shortest run that gives 4")
        now = user.app.screen.driver.view.cursor.configuration
        assert (now.step, now["1"].objects) == (3, {"b": 4})


@in_event_loop
async def test_enter_opens_an_endless_run():
    async with debugging(LOOP) as user:
        await user.answer("x", "")
        assert "some run never halts" in user.screen
        await user.press("enter")
        await user.sees("Branch 1: a run that never halts")
        assert user.app.screen.driver.view.cursor.number == 2


@in_event_loop
async def test_a_mistaken_option_keeps_the_prompt_open():
    async with debugging(LOOP) as user:
        await user.answer("x", "--steps many")
        assert "--steps needs a whole number" in user.screen
        assert "Never:" in user.screen


@in_event_loop
async def test_enter_is_not_offered_where_no_run_was_found():
    async with debugging(EVENS) as user:
        await user.answer("x", '--result "count(b)" --steps 0')
        assert "Every run" in user.screen
        assert "Enter" not in user.screen
