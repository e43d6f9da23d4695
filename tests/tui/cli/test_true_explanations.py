"""Each file in tests/data/faults/psys says in its comment what is right."""

from pathlib import Path

import pytest

from pstep.core import load
from tests.runs import DATA, PROJECT, contents, final

PSYS = DATA / "faults" / "psys"
VULTURES = PROJECT.parent / "shared" / "models" / "plingua4" / "bv_model_bwmc12.pli"
WAITING = "init [a]_1\ns: [z -> yes]_1\n"


def traced(pstep, text, *options, name="m.psys"):
    Path(name).write_text(text, encoding="utf-8")
    assert pstep("run", name, "-o", "t.ptrace", *options).status == 0
    return "t.ptrace"


@pytest.mark.parametrize(
    ("name", "warning", "end"),
    [
        ("hash", "# starts a comment", [("1", {"b": 1})]),
        (
            "idle-priority",
            "option strong_priority",
            [("1", {"job": 2, "done": 1, "tool": 1, "key": 1})],
        ),
        ("skin", "the skin dissolves", []),
        (
            "target-as-index",
            "Write a -> (b, out)",
            [("1", {}), ("1/2", {"p_out": 1, "q_in_3": 1, "s_here": 1}), ("1/2/3", {})],
        ),
    ],
)
def test_run_and_check_both_warn_and_the_run_is_as_written(pstep, name, warning, end):
    path = PSYS / f"{name}.psys"
    assert warning in pstep("run", path).err
    assert warning in pstep("check", path).out
    assert contents(final(load(path))) == end


def test_a_glued_delta_dissolves_and_glued_objects_get_a_hint(pstep):
    assert contents(final(load(PSYS / "glued.psys"))) == [("1", {"b": 1, "ff": 1})]
    assert "did you mean f f?" in pstep("check", PSYS / "glued.psys").out


def test_a_warning_names_only_what_its_rule_makes(pstep):
    assert "r_1 makes b_1, which" in pstep("check", PSYS / "false-warning.psys").out


def test_three_coins_cannot_give_six_objects(pstep):
    said = pstep("quiz", PSYS / "coins.psys", "--answer", "[heads^3 tails^3]_1").out
    assert "coin^3 cannot give 6 objects" in said
    assert "so many" not in said


def test_a_hash_can_be_asked_about_and_predicted_where_the_model_has_one(pstep):
    trace = traced(pstep, 'init [a]_1\n[a -> "#"]_1')
    assert "no rule consumes # in 1" in pstep("why", trace, "--object", '"#"').out
    assert "Right" in pstep("quiz", "m.psys", "--answer", "[#]_1").out


def test_explore_counts_what_it_leaves_out(pstep):
    said = pstep("explore", PSYS / "eight-results.psys").out
    assert said.count(": halted") == 5
    assert "and 3 more" in said


def test_two_blocks_are_warned_of_and_what_they_leave_is_explained(pstep):
    path = PSYS / "two-blocks.psys"
    assert "separate blocks" in pstep("check", path).out
    pstep("run", path, "--steps", 1, "-o", "t.ptrace")
    left = final(load(path), steps=1)["1"].objects["Y"]
    assert 4800 < left < 5200
    said = pstep("why", "t.ptrace", "--object", "Y", "--step", 1).out
    assert f"chance left Y^{left}, since its block" in said
    assert "probability 0.1 in all" in said


def test_a_certain_rule_is_not_said_to_have_probability_zero(pstep):
    rules = "A: [a -> b]_1 probability 0.000001\nB: [a -> c]_1\npriority A > B"
    said = pstep("why", traced(pstep, f"init [a]_1\n{rules}", "--steps", 1), "B").out
    assert "what it needs went to A, where chance left it" in said


def test_a_rule_that_lacks_a_membrane_still_counts_as_a_consumer(pstep):
    trace = traced(pstep, "init [a [[ ]_3]_2]_1\nA: [a [ ]_3 -> [b]_3]_1")
    said = pstep("why", trace).out
    assert "A in 1" in said
    assert "no rule consumes" not in said


@pytest.mark.parametrize("question", [["z"], ["--object", "z"]])
def test_why_tells_who_waits_for_an_object_that_nothing_makes(pstep, question):
    said = pstep("why", traced(pstep, WAITING), *question).out
    assert "s waits for z, which nothing makes" in said


def blocks(food):
    eaters = "".join(f"[x_{i} food^2 -> y_{i}]_1 probability 1\n" for i in range(12))
    return f"init [food^{food} (x_i for i in 0..11)]_1\n{eaters}"


@pytest.mark.parametrize(
    ("text", "is_choice"),
    [
        (blocks(24), False),
        (blocks(23), True),
        (blocks(3), True),
        ("init [a^99999]_1\nA: [a -> b]_1\nB: [a -> b]_1", False),
        ("init [a^99999]_1\n[a -> b]_1 probability 0.5\n[a -> b]_1 probability 0.5", False),
        (
            "init [a^99999 c]_1\nA: [a -> x]_1\nB: [a -> y]_1\npriority B > A\n"
            "[c -> d]_1 probability 1",
            False,
        ),
        ("init [a^99999]_1\nA: [a -> x]_1\nB: [a -> y]_1\nC: [a -> z]_1\npriority B > A", True),
    ],
)
def test_the_mark_of_a_choice_agrees_with_the_alternatives(pstep, text, is_choice):
    trace = traced(pstep, text, "--steps", 1)
    assert pstep("choices", trace, "--json").json["steps"] == [1] * is_choice
    said = pstep("choices", trace, "--step", 1).out
    assert ("1.2" in said) if is_choice else said == "step 1 could not have gone another way\n"


@pytest.mark.skipif(not VULTURES.exists(), reason="needs ../shared/models")
def test_a_feeding_step_with_food_for_all_is_no_choice(pstep):
    pstep("run", VULTURES, "--steps", 70, "-o", "t.ptrace")
    steps = pstep("choices", "t.ptrace", "--json").json["steps"]
    assert steps == [step for step in range(1, 71) if step % 3]
    assert pstep("choices", "t.ptrace", "--step", 60).out.endswith("gone another way\n")
    assert pstep("choices", "t.ptrace", "--step", 59, "--json").json["conflicts"]
