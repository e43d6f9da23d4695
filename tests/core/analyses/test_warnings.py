import pytest

from pstep.core import examples, load
from pstep.core.analyses.warnings.findings import findings
from pstep.core.loading.loader import load_text


def warnings(text):
    return [str(finding) for finding in findings(load_text(text))]


@pytest.mark.parametrize(
    ("rules", "warning"),
    [
        ("A: [x -> λ]_1", "model.psys:2: A can never fire: nothing makes x [never-fires]"),
        ("A: [a -> λ]_1^+", "A can never fire: 1 never has charge +"),
        ("A: [a -> λ]_2", "A can never fire: a never reaches 2"),
        ("A: [a [ ]_1 -> [ ]_1]_1", "A can never fire: no membrane 1 is where it needs one"),
        ("A: [a -> b]_1", "A makes b, which no rule consumes in 1 [never-consumed]"),
        (
            "A: [a -> y_{3,1}]_1\nB: [y_{3,11} -> λ]_1",
            "nothing makes y_{3,11}. Is that a typo for y_{3,1}? [typo]",
        ),
        (
            "A: [a -> y_1 y_3]_1\nfor i in 1..2:\n  B: [y_i -> λ]_1",
            "B waits for y_2, which nothing makes; nothing wants y_3",
        ),
        (
            "A: [a -> λ]_1\nB: a [ ]_2 -> [ ]_2",
            ":3: B competes with A for a, with no priority between them",
        ),
    ],
)
def test_each_kind_of_warning(rules, warning):
    assert warning in "\n".join(warnings(f"init [a [ ]_2]_1\n{rules}"))


@pytest.mark.parametrize(
    "rules",
    [
        "A: [a -> λ]_1\nB: [a^2 -> λ]_1\npriority B > A",
        "A: [a]_1^0 -> [a]_1^+\nB: [a -> λ]_1^+",
        "A: [a]_1 -> [ ]_1 result",
        "A: a [ ]_2 -> [b δ]_2\nB: [b -> λ]_1",
        "A: [a -> b]_1  # intended",
        "A: [a -> λ]_1  # intended: competes\nB: [a^2 -> λ]_1",
        "A: [a -> x_1]_1\nB: [x_?n -> x_{n+1}]_1",
    ],
)
def test_sound_models_are_left_in_peace(rules):
    assert warnings(f"init [a [ ]_2]_1\n{rules}") == []


def test_a_mark_silences_only_the_kind_that_it_names():
    assert len(warnings("init [a]_1\nA: [a -> b]_1  # intended: competes")) == 1


def test_a_family_and_a_chain_of_consequences_are_each_told_once():
    chain = "\n".join(f"[{a} -> {b}]_1" for a, b in zip("bcdefghi", "cdefghia", strict=True))
    assert (
        len(warnings(f"init [a]_1\nfor i in 1..50:\n  [a -> x_i]_1  # intended: competes\n{chain}"))
        == 3
    )


@pytest.mark.parametrize("name", examples.paths())
def test_the_bundled_models_have_no_warnings(name):
    assert list(map(str, findings(load(name)))) == []


@pytest.mark.parametrize(
    ("rules", "warning"),
    [
        ("A: [a -> aa]_1", "did you mean a a?"),
        ("A: [a -> a2]_1", "did you mean a^2?"),
        ("A: [aa -> λ]_1", "nothing makes aa. aa is the name of one object: did you mean a a?"),
        ("A: [a -> xy]_1\nB: [x y -> λ]_1", "nothing makes x. xy is the name of one object"),
        ("A: [a -> lambda]_1", "did you mean λ?"),
        ("A: [a]_1 -> [ ]_1 ε", "did you mean λ?"),
        ("A: a [ ]_2 -> [delta]_2", "did you mean δ?"),
        (
            "A: a [ ]_2 -> b [c]_2\nB: [c -> λ]_1  # intended",
            "c, which no rule that can fire consumes in 2; and b, which no rule consumes in 1",
        ),
        ("for i in 1..2:\n  A_i: [a -> b_i]_1\nB: [b_1 -> λ]_1", "A_2 makes b_2, which"),
        ("for i in 1..3:\n  A_i: [a^i -> λ]_1", "A_2 competes with A_1 for a, with no priority"),
        ("A: [x [ ]_2 -> [ ]_2]_*", "A can never fire: nothing makes x"),
    ],
)
def test_a_warning_is_true_of_the_rule_that_it_names_and_suggests_the_fix(rules, warning):
    assert warning in "\n".join(warnings(f"init [a [ ]_2]_1\n{rules}"))


def test_an_object_that_a_rule_wants_is_not_said_to_be_unwanted():
    found = warnings("init [y_{1,1}]_1\nA: [y_{1,1} -> λ]_1\nB: [y_{5,6} -> λ]_1")
    assert found == ["model.psys:3: B can never fire: nothing makes y_{5,6} [never-fires]"]


def test_two_notes_on_one_line_are_both_told():
    assert sum("[note]" in line for line in warnings("init [a]_1\n[a -> b_out δ]_1")) == 2
