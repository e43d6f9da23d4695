import json
from pathlib import Path

import pytest

from pstep.core import examples
from tests.games import with_capacity

MARKET = Path(examples.paths()["market"]).read_text(encoding="utf-8")
MATRIX = '[[players]]\nstrategies = ["u", "v", "w"]\n[payoffs]\nmatrix = {}\n'
DOMINANT = MATRIX.format("[[300, 0, 10], [500, 100, 20], [0, 0, 0]]")


def gne(pstep, text, *options):
    Path("g.toml").write_text(text, encoding="utf-8")
    return pstep("gne", "g.toml", *options)


def held(*constraints, game=MARKET):
    return game + "".join(f"\n[[constraints]]\n{each}\n" for each in constraints)


@pytest.mark.parametrize("seed", range(4))
def test_within_reaches_the_equilibrium_and_its_price(pstep, seed):
    Path("g.json").write_text(json.dumps(with_capacity(seed)))
    result = pstep("gne", "g.json", "--within", 0.01, "--json")
    assert (result.status, result.err, result.json["status"]) == (0, "", "settled")
    assert result.json["distance"] <= 0.01
    assert result.json["prices"][0] > 0
    assert result.json["prices"] == pytest.approx(result.json["exact_prices"], rel=0.02)


def test_what_within_chose_repeats_the_run_and_its_trace_is_legal(pstep):
    first = pstep(
        "gne", "capacity", "--within", 0.5, "--json", "-o", "run.ptrace", "--emit", "m.psys"
    ).json
    again = pstep("gne", "capacity", *first["within"]["options"], "--json").json
    assert [again[key] for key in ("trajectory", "prices", "steps")] == [
        first[key] for key in ("trajectory", "prices", "steps")
    ]
    assert " ".join(first["within"]["options"]) in pstep("gne", "capacity", "--within", 0.5).out
    assert pstep("verify", "run.ptrace", "--json").json == {"legal": True, "steps": first["steps"]}
    emitted, saved = (
        pstep("run", "m.psys", "--json").json,
        pstep("show", "run.ptrace", "--json").json,
    )
    assert emitted["membranes"] == saved["membranes"]


def test_a_dominant_strategy_with_large_payoffs_takes_over(pstep):
    report = gne(pstep, DOMINANT, "--within", 0.01, "--json").json
    assert report["trajectory"][-1][0][1] >= 0.9999 * report["resolution"]
    assert (report["dynamics"], report["within"]["reached"]) == ("smith", True)


def test_within_finds_one_of_several_equilibria(pstep):
    report = gne(
        pstep, MATRIX.format("[[3, 0, 0], [0, 2, 0], [0, 0, 1]]"), "--within", 0.1, "--json"
    ).json
    assert (report["exact"], report["within"]["reached"]) == (None, True)
    assert report["trajectory"][-1][0][0] >= 0.999 * report["resolution"]


def test_within_keeps_to_the_dynamics_that_it_is_told(pstep):
    report = pstep("gne", "capacity", "--within", 1, "--dynamics", "bnn", "--json").json
    assert (report["dynamics"], report["steps_per_iteration"][0], report["distance"] <= 1) == (
        "bnn",
        21,
        True,
    )


@pytest.mark.parametrize(
    ("options", "reason"),
    [
        (["market", "--resolution", 100], "stalled in rounding"),
        (["market", "--euler-step", 1], "overflowed"),
        (["rock-paper-scissors", "--iterations", 20], "still on their way after 20 iterations"),
    ],
)
def test_within_says_why_it_cannot_get_there(pstep, options, reason):
    result = pstep("gne", *options, "--within", 0.01, "--json")
    assert (result.status, result.json["within"]["reached"]) == (1, False)
    assert reason in result.json["within"]["reason"]
    assert "did not get within 0.01 points" in result.err


def test_a_constraint_that_does_not_bind_has_no_price_and_changes_nothing(pstep):
    free = gne(pstep, MARKET, "--dynamics", "smith", "--json").json
    slack = gne(pstep, held("slot = 3\nat_most = 7"), "--dynamics", "smith", "--json").json
    assert (slack["prices"], slack["exact_prices"], free["prices"]) == ([0], [0], [])
    assert slack["trajectory"] == free["trajectory"]
    assert slack["exact"][1] == pytest.approx(free["exact"][1])
    papers, ours = (gne(pstep, g, "--json").json for g in (MARKET, held("slot = 3\nat_most = 7")))
    assert papers["trajectory"] == ours["trajectory"]


@pytest.mark.parametrize(
    ("bounds", "load", "sign"),
    [
        ("at_least = 3", 3, 1),
        ("equals = 3", 3, -1),
        ("equals = 2", 2, 1),
        ("at_least = 3\nat_most = 4", 3, -1),
    ],
)
def test_each_kind_of_bound_is_met_at_its_price(pstep, bounds, load, sign):
    report = gne(pstep, held(f"slot = 3\n{bounds}"), "--within", 0.05, "--json").json
    assert report["constraints"][0]["load"] == pytest.approx(load, abs=0.01)
    assert sign * report["prices"][0] > 0.1
    assert report["prices"] == pytest.approx(report["exact_prices"], rel=0.02)


def test_weights_hold_a_game_that_is_no_market(pstep):
    game = held(
        "weights = [0, 50, 0]\nat_most = 10",
        game=MATRIX.format("[[-4, 0, 0], [0, -4, 0], [0, 0, -4]]"),
    )
    report = gne(pstep, game, "--within", 0.01, "--json").json
    assert report["exact"] == [pytest.approx([0.4, 0.2, 0.4])]
    assert report["prices"] == pytest.approx([4 * (0.4 - 0.2) / 50], rel=0.02)


def test_until_stable_waits_for_the_price(pstep):
    options = "--resolution", 100_000, "--dynamics", "smith", "--until-stable", "--json"
    report = pstep("gne", "capacity", *options).json
    assert (report["status"], len(report["trajectory"]) < 2000) == ("settled", True)
    assert report["prices"] == pytest.approx(report["exact_prices"], rel=0.02)


def test_the_advice_names_within_first(pstep):
    for options in [], ["--iterations", 1]:
        advice = pstep("gne", "market", *options, "--json").err
        assert advice.index("--") == advice.index("--within")


@pytest.mark.parametrize(
    ("text", "line", "message"),
    [
        (
            held('name = "tight"\nslot = 3\nat_most = -1'),
            34,
            "constraint 1 (tight): at_most cannot be met",
        ),
        (held("slot = 3\nat_least = 8"), 33, "the load is from 0 to 7.35"),
        (
            held("slot = 3\nat_most = 1", "slot = 1\nat_most = 9", "slot = 3\nat_least = 2"),
            41,
            "constraint 3: at_least contradicts constraint 1 (slot 3):",
        ),
        (held("slot = 3\nat_most = 1", "slot = 5\nat_most = 1"), 37, "contradicts constraint 1"),
        (held("slot = 3\nat_most = 1\nat_least = 2"), 34, "at_least contradicts at_most"),
        (
            held("slot = 2\nat_most = 1").replace("[1, 2, 4]", "[1, 3, 4]"),
            32,
            "slot is 2, which no player uses",
        ),
        (held("slot = 6\nat_most = 1"), 32, "the slots are 1 to 5"),
        (
            held("weights = [1, 2]\nat_most = 1"),
            32,
            "weights has 2 entries, but the list of all strategies has 8",
        ),
        (held("slot = 3"), 31, "at_most is missing"),
        (held("slot = 1\nat_most = 1", game=DOMINANT), 7, "slot is for markets"),
        (
            MARKET.replace("mass = 3.9", 'name = "twin"\nmass = 3.9'),
            28,
            "player 3 (twin): name is also that of player 2",
        ),
    ],
    ids=lambda value: str(value)[-20:],
)
def test_a_wrong_game_is_refused_by_name_and_line(pstep, text, line, message):
    result = gne(pstep, text)
    assert (result.status, result.out) == (2, "")
    assert f"g.toml:{line}:" in result.err
    assert message in result.err


def test_a_stored_game_with_two_players_of_one_name_still_opens_as_a_model(pstep):
    Path("g.toml").write_text(
        MARKET.replace("mass = 3.9", 'name = "twin"\nmass = 3.9'), encoding="utf-8"
    )
    result = pstep("run", "g.toml", "--steps", 1)
    assert (result.status, "is also that of player 2" in result.err) == (0, True)


@pytest.mark.parametrize("points", ["0", "-1", "nan", "inf", "near", ""])
def test_within_needs_a_positive_number(pstep, points):
    result = pstep("gne", "market", "--within", points)
    assert (result.status, "--within needs a positive number" in result.err) == (2, True)
