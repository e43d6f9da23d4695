"""What papers write and `.psys` would read otherwise."""

from dataclasses import replace

import pytest

from pstep.core import examples, load
from pstep.core.loading.loader import load_text
from tests.enumerator import cells_of, legal_selections
from tests.random_systems import situations
from tests.runs import contents, final, refusal

START = "init [[a b [ ]_3]_2]_1\n"


def notes(rules):
    return " | ".join(text for _, text in load_text(START + rules).notes)


@pytest.mark.parametrize(
    ("rules", "note"),
    [
        ("[a]_2 -> #", "# starts a comment"),
        ("[a]_2 -> b # [job tool]_2  # the trap appears", "# starts a comment"),
        ("[a]_2 -> # job tool [ ]_2", "# starts a comment"),
        ("[a]_2 -> b #  # the trap appears", "# starts a comment"),
        ("[a]_2 -> # b", "# starts a comment"),
        ("[a]_2 -> b # [ ]_2^+", "# starts a comment"),
        ("[a]_2 -> [ ]_2 #^2", "# starts a comment"),
        ("for i in 1..2:\n  [a]_2 → # [c_i]_2 with b", "# starts a comment"),
        ("[a -> c_{out}]_2", "the target in c_out"),
        ("[a -> c_in c_in3 d_{1,out} <e,here>]_2", "c_in, c_in3, d_{1,out}, <e,here> is only"),
        ("[a]_1 -> c", "the skin dissolves"),
        ("[a -> δ]_*", "the skin dissolves"),
        ("[a]_1 -> [b]_1 [c]_1", "the skin divides"),
        ("A: [a -> c]_2\nB: [a -> c]_1\npriority A > B", "A > B changes nothing"),
        ("A: [a -> δ]_2\nB: [b -> δ]_2\npriority A > B", "A > B changes nothing"),
        ("A: [a -> c]_2\nB: [a -> d]_2\nC: [b -> d]_2\npriority A > B > C", "B > C changes"),
        ("option strong_priority\nA: [a -> c]_2\nB: [b -> c]_1\npriority A > B", "changes nothing"),
    ],
)
def test_a_likely_misreading_is_noted(rules, note):
    assert note in notes(rules)


@pytest.mark.parametrize(
    "rules",
    [
        "[a]_2 -> b  # dissolves the membrane",
        "[a]_2 ->  # nothing is left",
        "[a]_2 -> b  # if it can",
        "[a]_2 -> b [ ]_2  # was [a -> b]_2",
        "[a -> x_out]_2\n[x_out -> x_init]_2",
        "[a -> x_out]_2\n[x_?n -> c]_2",
        "[a]_1 -> c  # intended",
        "A: [a]_2^0 -> [a]_2^+\nB: [b]_2^0 -> [b]_2^-\npriority A > B",
        "A: [a -> c]_2\nB: [b -> c]_2\nC: [a -> d]_2\npriority A > B > C",
        "A: [a -> c]_2\nB: a [ ]_3 -> [c]_3\npriority A > B",
        "A: [x_1 -> c]_2\nB: [x_?n -> c]_2\npriority A > B",
        "option strong_priority\nA: [a -> c]_2\nB: [b -> c]_2\npriority A > B",
        "A: [a -> c]_2\nB: [b -> c]_2\nX: [b -> d]_2\nY: [a -> d]_2\npriority A > B\npriority X > Y",
    ],
)
def test_what_is_meant_gets_no_note(rules):
    assert notes(rules) == ""


@pytest.mark.parametrize("name", examples.paths())
def test_the_bundled_models_get_no_note(name):
    assert not load(name).notes


@pytest.mark.parametrize("rich", [False, True], ids=["charges", "every kind of rule"])
def test_a_priority_that_is_called_idle_changes_no_legal_step(rich):
    idle = 0
    for system, engine, _ in situations(range(7000, 7400), rich, steps=2):
        cells = cells_of(engine.configuration)
        for _, note in engine.model.notes:
            if note.startswith("the priority"):
                pair = note.split()[2], note.split()[4]
                freer = replace(system, priorities=[p for p in system.priorities if p != pair])
                assert set(legal_selections(freer, cells)) == set(legal_selections(system, cells))
                idle += 1
    assert idle > 20


@pytest.mark.parametrize(
    ("rule", "left"),
    [
        ("[a -> cδ]_2", {"c": 1}),
        ("[a -> δc^2]_2", {"c": 2}),
        ("[a -> cδd]_2", {"c": 1, "d": 1}),
        ("[a -> c_1δ]_2", {"c_1": 1}),
        ("[a -> δc_{1,2}]_2", {"c_{1,2}": 1}),
        ("[a -> c\\delta]_2", {"c": 1}),
        ("[a]_2 -> [cδ]_2", {"c": 1}),
        ("[[a]_2 -> [cδ]_2]_1", {"c": 1}),
    ],
)
def test_a_delta_needs_no_space(rule, left):
    assert contents(final(f"init [[a]_2]_1\n{rule}")) == [("1", left)]


@pytest.mark.parametrize(
    "rules",
    [
        "[a -> δ_1 δ2 x_δ]_2",
        "[a -> cδ]_2\n[cδ -> d]_2",
        "[a -> cδ]_2\nassert count(cδ) < 2",
        "[a]_2 -> [cδ]_2 [d]_2",
        "[a]_2 -> cδ [ ]_2",
    ],
)
def test_a_name_may_still_have_a_delta(rules):
    assert "1/2" in dict(contents(final(f"init [[a]_2]_1\n{rules}")))


def test_a_quoted_hash_is_an_object():
    text = 'init [a]_1\n[a -> "#"^2]_1  # the trap\nassert count("#") < 3  # at most two'
    assert contents(final(text)) == [("1", {"#": 2})]


@pytest.mark.parametrize(
    ("rules", "error"),
    [
        ("[a -> #]_2\n[b -> c]_2", ":2:7: # starts a comment"),
        ("r: # [ ]_2 -> [b]_2", ":2:4: # starts a comment"),
        ("[a -> b]_2 unless #", ":2:19: # starts a comment"),
        ("[a -> (b, out)]_2", ":2:8: only the products of a rule in an in block"),
    ],
)
def test_a_syntax_error_names_the_habit_behind_it(rules, error):
    assert error in refusal(START + rules)
