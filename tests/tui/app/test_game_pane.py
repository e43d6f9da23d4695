import re

from pstep.tui.sessions import open_model
from tests.driving import debugging, in_event_loop


@in_event_loop
async def test_the_game_pane_reads_the_numbers_as_they_appear(market_trace):
    def row(title):
        return (
            next(line for line in user.screen.splitlines() if title in line)
            .split(title)[1]
            .split()[:4]
        )

    for opening in "market", market_trace:
        async with debugging(opening) as user:
            await user.press("G")
            await user.answer("g", "53")
            assert "player 1  stage 3  mean cost 1169" in user.screen
            assert row("slot 5") == ["50", "1018", "·", "·"]
            await user.answer("g", "106")
            assert row("slot 5") == ["50", "1018", "151", "76"]
            await user.answer("g", "125")
            assert "iteration 2" in user.screen
            assert row("slot 5") == ["51", "·", "·", "·"]


@in_event_loop
async def test_at_the_halt_the_game_pane_shows_the_final_shares():
    async with debugging(open_model("energy-market", {"L": "1"})) as user:
        await user.press("G", "end")
        assert "after iteration 1" in user.screen
        assert re.search(r"slot 3 +49 .*\n.*slot 5 +51 ", user.screen)


@in_event_loop
async def test_a_small_screen_shows_the_whole_plot_beside_the_numbers():
    async with debugging("market") as user:
        await user.press("G")
        await user.answer("g", "700")
        assert re.search(r"mean cost 1155 .*[┤│].*│.*\n.*slot 3 +47 +1266 .*[┤│]", user.screen)
        assert "% slot 4" in user.screen
        assert "↓" not in user.screen
        await user.press("G")
        assert "Membranes (80)" in user.screen


@in_event_loop
async def test_the_game_pane_shows_a_constraints_load_bound_and_price():
    async with debugging(open_model("capacity", {"smith": "1"})) as user:
        await user.press("G")
        assert "the line in slot 3  load 3.002, at most 1.5  price 0" in user.screen
        await user.answer("b", "fired(raise)")
        await user.press("c")
        assert "step 6 of" in user.screen
        assert "at most 1.5  price 0.38" in user.screen
        assert re.search(r"share +cost ", user.screen)
        assert "excess" not in user.screen


@in_event_loop
async def test_the_summary_gives_each_stage_the_number_that_it_has_on_the_timeline():
    async with debugging("capacity") as user:
        await user.press("I")
        assert "2: prices" in user.screen


@in_event_loop
async def test_the_numbers_of_two_stages_never_touch_on_the_timeline():
    async with debugging("capacity") as user:
        await user.answer("g", "40")
        bands = user.screen.splitlines()[-4]
        assert "6━1" in bands
