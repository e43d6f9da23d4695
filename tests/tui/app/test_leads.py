"""Every answer leads on to its cause, and `u` comes back."""

from pathlib import Path
from threading import Event

import pytest

from pstep.core import examples, load
from pstep.snapshots import record
from pstep.tui.app.actions import alternatives, check, explain
from tests.driving import debugging, in_event_loop

MULTIPLY = Path(examples.paths()["multiply"]).read_text(encoding="utf-8")
COINS = "init [c^1000]_1\nHeads: [c -> h]_1 probability 0.3\nTails: [c -> t]_1 probability 0.7\n"


def view(user):
    return user.app.screen.driver.view


def rule_in_view(user):
    source = user.app.screen.query_one("#source")
    assert source.display
    return source.rule_names()


@pytest.mark.parametrize(
    ("sound", "broken", "rule"),
    [
        ("[d]_skin^- -> [ ]_skin^- product", "[d]_skin^+ -> [ ]_skin^+ product", "RS_41"),
        ("[k_3 -> k_4]", "[k_3 -> kk_4]", "RS_3"),
    ],
)
@in_event_loop
async def test_a_missing_result_leads_to_the_planted_fault(sound, broken, rule):
    async with debugging(MULTIPLY.replace(sound, broken)) as user:
        await user.answer("y", "d in environment")
        assert "d never came to the environment" in user.screen
        await user.press("enter")
        assert rule_in_view(user) == [rule]
        await user.press("u")
        assert "The likeliest causes" in user.screen
        await user.press("escape")
        assert view(user).cursor.number == 0


@in_event_loop
async def test_a_result_that_is_made_but_stays_inside_leads_on_too():
    async with debugging(MULTIPLY.replace("RS_41: [d]_skin^-", "RS_41: [d]_skin^+")) as user:
        await user.answer("y", "d")
        assert "d did come" in user.screen
        await user.press("enter", "enter")
        assert rule_in_view(user) == ["RS_41"]


@in_event_loop
async def test_why_never_says_how_far_it_looked(monkeypatch):
    async with debugging("init [a]_1\nA: [a -> b]_1\nB: [b -> a]_1\nZ: [a b -> z]_1") as user:
        await user.answer("y", "Z")
        assert "repeats from step 0, every 2 steps" in user.screen
    async with debugging(f"init [a]_1\n[a -> a^{10**99}]_1\nZ: [q -> z]_1") as user:
        await user.answer("y", "z")
        assert "exceeds a limit" in user.screen
        assert "Z never fired" in user.screen
    monkeypatch.setattr("pstep.tui.app.actions.never.HORIZON", 20)
    async with debugging("init [a]_1\nA: [a -> a b]_1\nZ: [b^30 -> z]_1") as user:
        await user.answer("y", "z")
        assert "up to step 20" in user.screen
        await user.press(*["down"] * 9, "enter")
        assert "z did come: first in step 31" in user.screen


@in_event_loop
async def test_why_never_answers_from_fewer_steps_where_they_are_slow(monkeypatch):
    monkeypatch.setattr("pstep.snapshots.debugging.outlook.PATIENCE", -1)
    async with debugging("init [a]_1\nA: [a -> a b]_1\nZ: [b^900 -> z]_1") as user:
        driver = user.app.screen.driver
        await user.answer("y", "z")
        first = driver.view.last
        assert f"up to step {first}" in user.screen
        await user.press(*["down"] * 9, "enter")
        assert 0 < first < driver.view.last < 900


@in_event_loop
async def test_a_verdict_leads_to_the_rival_and_back():
    async with debugging("multiply") as user:
        await user.answer("g", "7")
        await user.answer("y", "RS_8")
        await user.press("enter")
        assert rule_in_view(user) == ["RS_7"]
        assert view(user).selected.label == "1"
        await user.press("u")
        assert "RS_8 in step 7" in user.screen


@in_event_loop
async def test_equal_verdicts_are_one_row_that_opens():
    async with debugging("init [" + "[a]_2 " * 32 + "]_1\nA: [a -> b]_2") as user:
        await user.press("n")
        await user.answer("y", "A")
        assert user.screen.count("fired once") == 1
        assert "fired ×32" in user.screen
        await user.press("right")
        assert user.screen.count("fired once") > 5


@in_event_loop
async def test_origin_finds_the_membrane_and_the_step_by_itself():
    async with debugging("multiply") as user:
        await user.answer("g", "20")
        await user.answer("o", "d")
        assert "in 0/2 at step 20" in user.screen
        await user.press("escape")
        await user.answer("o", "k_5")
        assert "k_5 in 0/1 at step 16" in user.screen


@in_event_loop
async def test_check_shows_rules_and_leads_to_them():
    async with debugging("init [a]_1\nA: [a -> bb]_1\nB: [b -> c]_1") as user:
        await user.press("n", "C")
        assert "[b -> c]_1" in user.screen
        await user.press("enter")
        assert rule_in_view(user) == ["A"]
        await user.press("u", *["down"] * 9, "enter")
        assert "B never fired, and the run halted" in user.screen


@in_event_loop
async def test_a_probabilistic_conflict_is_one_row_that_draws_again():
    async with debugging(COINS) as user:
        await user.press("n")
        heads = view(user).selected.objects["h"]
        await user.press("a")
        assert f"Heads 30% ×{heads}, Tails 70% ×{1000 - heads}" in user.screen
        assert "○" not in user.screen
        await user.press("enter")
        assert view(user).branch == 1
        assert view(user).selected.objects["h"] != heads


@in_event_loop
async def test_continue_stops_where_the_run_repeats():
    async with debugging("init [s]_1\n[s -> a]_1\n[a -> b]_1\n[b -> c]_1\n[c -> a]_1") as user:
        await user.press("c")
        assert "repeats from step 1, every 3 steps" in user.screen
        assert view(user).cursor.number == 4


@in_event_loop
async def test_go_takes_a_stage_and_a_round():
    async with debugging("predator-prey") as user:
        for typed, step in ("summer 3", 5), ("iteration 2", 2), ("young", 3):
            await user.answer("g", typed)
            assert view(user).cursor.number == step
        await user.answer("g", "spring")
        assert "no stage is called spring" in user.screen


@in_event_loop
async def test_a_replay_opens_with_what_it_is():
    record(load("predator-prey"), "t.ptrace", seed=4, steps=9)
    async with debugging("t.ptrace") as user:
        assert "seed 4. It is recorded up to step 9." in user.screen
        assert "Its stages: winter: the hunt, summer: the young" in user.screen
        await user.press("I")
        assert "summer: the young begins at step 1, 5 rounds" in user.screen
        await user.press("down", "enter")
        assert view(user).cursor.number == 1


@pytest.mark.parametrize(
    ("module", "name", "keys"),
    [
        (explain, "explain", ["y", "enter"]),
        (alternatives, "hearing_of", ["a"]),
        (check, "coverage", ["C"]),
    ],
)
@in_event_loop
async def test_a_slow_question_can_be_interrupted(monkeypatch, module, name, keys):
    released = Event()
    monkeypatch.setattr(module, name, lambda *_: released.wait())
    async with debugging(COINS) as user:
        await user.pilot.press(*keys)
        await user.sees("Esc interrupts")
        await user.press("escape")
        assert "interrupted" in user.screen
        released.set()


@in_event_loop
async def test_a_result_that_is_stuck_inside_at_the_halt_needs_no_second_question():
    async with debugging(MULTIPLY.replace("RS_41: [d]_skin^-", "RS_41: [d]_skin^+")) as user:
        await user.press("end")
        await user.answer("y", "d")
        assert "d never came to the environment" in user.screen
        await user.press("enter")
        assert rule_in_view(user) == ["RS_41"]


@in_event_loop
async def test_the_rule_that_an_answer_leads_to_is_in_the_middle_of_the_source():
    padding = "# A comment.\n" * 40
    async with debugging(f"init [a]_1\n{padding}Z: [a q -> z]_1\n{padding}") as user:
        await user.answer("y", "Z")
        await user.press("enter")

        def line_of_the_rule():
            return next(at for at, line in enumerate(user.screen.splitlines()) if " 42 Z:" in line)

        pane, line = user.app.screen.query_one("#source").content_region, line_of_the_rule()
        assert abs(line - pane.center[1]) <= 1
        await user.press("down")
        assert line_of_the_rule() == line


@in_event_loop
async def test_a_cause_that_is_the_whole_tree_is_told_once():
    async with debugging("multiply") as user:
        await user.answer("y", "k_2 in 2")
        assert user.screen.count("no rule puts it there") == 1
