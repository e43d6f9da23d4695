"""The commands give what the debugger's answers do."""

from pathlib import Path

COINS = "init [c^1000]_1\nHeads: [c -> h]_1 probability 0.3\nTails: [c -> t]_1 probability 0.7\n"


def traced(pstep, text):
    Path("m.psys").write_text(text, encoding="utf-8")
    pstep("run", "m.psys", "-o", "t.ptrace")
    return "t.ptrace"


def test_equal_verdicts_are_one_row_with_the_nearest_first_and_json_keeps_all(pstep):
    trace = traced(pstep, "init [x " + "[ ]_2 " * 32 + "[a]_2]_1\nA: [a^2 -> b]_2\n[x -> y]_1")
    _, near, _, far, _ = pstep("why", trace, "A").out.splitlines()
    assert near.endswith("needs a^2, has 1")
    assert far == "missing ×32: A in 1/2 @1 and 31 more needs a^2, has 0"
    assert len(pstep("why", trace, "A", "--json").json["instances"]) == 33


def test_origin_finds_an_object_that_is_long_gone(pstep, multiply_trace):
    assert pstep("origin", multiply_trace, "k_5").out.startswith("k_5 in 0/1 at step 16")


def test_check_and_coverage_show_the_rules(pstep):
    trace = traced(pstep, "init [a]_1\nA: [a -> bb]_1\nB: [b -> c]_1")
    for arguments in ("check", "m.psys"), ("coverage", trace):
        assert "\n    [b -> c]_1\n" in pstep(*arguments).out


def test_choices_gives_the_odds_and_branch_draws_again(pstep):
    trace = traced(pstep, COINS)
    _, odds = pstep("choices", trace, "--step", "1").out.splitlines()
    assert odds.startswith("  odds: Heads 30% ×")
    pstep("branch", trace, "--step", "1", "--draw", "all", "-o", trace)
    draws = [
        pstep("choices", trace, "--step", "1", "--branch", branch, "--json").json["conflicts"][0]
        for branch in "01"
    ]
    first, second = (draw["odds"][0]["times"] for draw in draws)
    assert first != second
    assert 230 < second < 370
    assert pstep("verify", trace, "--branch", "1").status == 0
    assert "no conflict 2" in pstep("branch", trace, "--step", "1", "--draw", "2", "-o", trace).err


def test_run_can_stop_at_a_repeat(pstep):
    Path("m.psys").write_text("init [s]_1\n[s -> a]_1\n[a -> a]_1")
    result = pstep("run", "m.psys", "--until-repeat", "--json").json
    assert (result["stopped"], result["repeat"]) == ("repeat", {"first": 1, "period": 1})


def test_each_stage_of_the_market_has_one_round_in_an_iteration(pstep):
    pstep("run", "energy-market", "-p", "L=2", "-o", "t.ptrace")
    assert [s["rounds"] for s in pstep("summary", "t.ptrace", "--json").json["stages"]] == [2] * 5
