import pytest

from pstep.core import examples, load
from pstep.core.analyses.lint import findings
from pstep.core.loading import load_text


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
