import json
import shutil
import subprocess
from pathlib import Path

import pytest

FORK = "init [a]_1\nOne: [a -> b]_1\nWait: [a -> w]_1\nTwo: [w -> b^2]_1\n"
LOOP = "init [s]_1\nGo: [s -> a]_1\nThere: [a -> b]_1\nBack: [b -> a]_1\nEnd: [b -> c]_1\n"
EVENS = "init [a]_1\n[a -> a b^2]_1\n[a -> λ]_1\n"


@pytest.fixture
def explore(pstep):
    def run(text, *flags):
        Path("m.psys").write_text(text, encoding="utf-8")
        return pstep("explore", "m.psys", *flags)

    return run


def answers(result):
    return [result.json[field] for field in ("complete", "results", "endless", "confluent")]


def test_the_results_are_sorted_and_of_the_expressions_own_kind(explore):
    assert answers(explore(FORK, "--json")) == [True, None, False, None]
    assert answers(explore(FORK, "--result", "3 - count(b)", "--json")) == [
        True,
        [1, 2],
        False,
        False,
    ]
    assert explore(FORK, "--result", "count(b) / 2", "--json").json["results"] == [0.5, 1]
    assert '"results": [false, true]' in explore(FORK, "--result", "count(b) > 1", "--json").out
    assert "results of b: 1, 2 (not confluent)" in explore(FORK, "--result", "b").out


def test_a_bound_on_steps_shows_the_start_of_an_infinite_set_and_says_so(explore):
    flags = "--result", "count(b)", "--steps", 4
    assert "0, 2, 4, 6 (only the start" in explore(EVENS, *flags).out
    result = explore(EVENS, *flags, "--halts", "--json")
    assert (result.status, answers(result)) == (0, [False, [0, 2, 4, 6], None, False])
    assert "Longer runs were not searched" in result.err
    assert explore(FORK, "--steps", 2, "--json").json["complete"]


def test_an_endless_run_is_saved_up_to_its_first_repeat(explore, pstep):
    assert explore(LOOP, "--json").status == 0
    result = explore(LOOP, "--halts", "-o", "loop.ptrace", "--json")
    violation = result.json["violation"]
    assert (result.status, result.json["endless"]) == (1, True)
    assert (violation["condition"], violation["step"], violation["repeats"]) == ("halts", 3, 1)
    last = pstep("show", "loop.ptrace", "--json").json
    assert (last["step"], last["membranes"][0]["objects"]) == (3, {"a": 1})
    assert pstep("verify", "loop.ptrace").status == 0
    assert explore(FORK, "--halts").status == 0


def test_two_runs_that_disagree_are_both_shown_and_saved(explore, pstep):
    flags = "--result", "count(b)", "--confluent"
    result = explore(FORK, *flags, "-o", "both.ptrace")
    assert result.status == 1
    assert "gives 1\nstep 1: One\n" in result.out
    assert "gives 2\nstep 1: Wait\nstep 2: Two\n" in result.out
    for branch in 0, 1:
        end = pstep("show", "both.ptrace", "--branch", branch, "--json").json
        assert (end["step"], end["membranes"][0]["objects"]) == (branch + 1, {"b": branch + 1})
        assert pstep("verify", "both.ptrace", "--branch", branch).status == 0
    violation = explore(FORK, *flags, "--json").json["violation"]
    assert (violation["result"], violation["other"]["result"]) == (1, 2)
    assert explore(FORK, "--result", "count(b) > 0", "--confluent").status == 0


def test_the_graph_marks_halts_and_what_was_not_searched(explore):
    dot = explore(FORK, "--graph", "-", "--steps", 1).out
    assert '1 [label="1: b", peripheries=2]' in dot
    assert '2 [label="1: w", style=dashed]' in dot
    assert '0 -> 2 [label="Wait"]' in dot


@pytest.mark.skipif(not shutil.which("dot"), reason="Graphviz is not installed")
def test_graphviz_reads_the_graph_whatever_the_names(explore):
    assert explore('init ["#"]_1\n["#" -> <b,1>]_1', "--graph", "g.dot").status == 0
    graph = json.loads(subprocess.check_output(["dot", "-Tjson0", "g.dot"]))
    assert (len(graph["objects"]), len(graph["edges"])) == (2, 1)


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--confluent"], "has no result"),
        (["--result", "count(b"], "count(b"),
        (["--result", ""], "condition:1"),
        (["--result", "step"], "step has no meaning"),
        (["--result", "fired(One)"], "depends on the last step"),
        (["--graph", "m.psys"], "left alone"),
        (["--graph", "nowhere/g.dot"], "nowhere"),
        (["--graph", "-", "--json"], "standard output"),
        (["--graph", "g", "-o", "g"], "both name g"),
    ],
)
def test_a_bad_question_is_refused_before_the_search(explore, flags, cause):
    result = explore(FORK, *flags)
    assert (result.status, result.out) == (2, "")
    assert cause in result.err


def test_the_models_own_result_is_used_unless_another_is_given(explore):
    model = FORK + "result count(b in 1)\n"
    assert explore(model, "--json").json["results"] == [1, 2]
    assert explore(model, "--confluent").status == 1
    assert explore(model, "--result", "count(w)", "--confluent", "--json").json["results"] == [0]
    assert "m.psys:5:8" in explore(FORK + "result step\n").err
