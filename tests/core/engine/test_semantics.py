import statistics
from random import Random

import pytest

from pstep.core.engine.chance import binomial
from pstep.core.engine.engine import Engine
from pstep.core.loading.loader import load_text
from tests.runs import contents, final, refusal


def test_a_lower_rule_takes_what_the_higher_leaves():
    text = "init [a^5]_1\nA: [a^2 -> b]_1\nB: [a -> c]_1\npriority A > B"
    assert final(text, 1)["1"].objects == {"b": 2, "c": 1}


def test_under_strong_priority_the_lower_rule_waits_a_step():
    text = "option strong_priority\ninit [a^5]_1\nA: [a^2 -> b]_1\nB: [a -> c]_1\npriority A > B"
    assert final(text, 1)["1"].objects == {"a": 1, "b": 2}
    assert final(text)["1"].objects == {"b": 2, "c": 1}


def test_priority_holds_through_a_rule_that_cannot_fire():
    text = "init [a]_1\nA: [a -> x]_1\nB: [b -> y]_1\nC: [a -> z]_1\npriority A > B > C"
    assert all(final(text, seed=seed)["1"].objects == {"x": 1} for seed in range(20))


def test_priorities_that_cross_between_two_conflicts_rule_out_one_combination():
    text = """init [a b]_1
H: [a -> h]_1
X: [a -> x]_1
L: [b -> l]_1
Y: [b -> y]_1
priority H > L
priority Y > X"""
    model = load_text(text)
    outcomes = {"".join(sorted(final(model, seed=seed)["1"].objects)) for seed in range(100)}
    assert outcomes == {"hl", "hy", "xy"}


def test_one_application_changes_a_charge_and_all_see_the_old_one():
    end = final("init [a^3 b]_1\n[a]_1^0 -> [x]_1^+\n[b -> y]_1^0", 1)["1"]
    assert (end.charge, end.objects) == ("+", {"a": 2, "x": 1, "y": 1})


def test_setting_the_charge_that_a_membrane_has_is_no_change():
    assert final("init [a^3]_1\n[a]_1 -> [x]_1^+", 2)["1"].objects == {"x": 3}


def test_competition_over_huge_counts_is_settled_at_once():
    objects = final("init [a^(10^500)]_1\n[a^2 -> b]_1\n[a^3 -> c]_1\n[a -> d]_1", 1)["1"].objects
    assert 2 * objects.get("b", 0) + 3 * objects.get("c", 0) + objects.get("d", 0) == 10**500


def test_idle_membranes_are_not_looked_at():
    text = "init [[t]_clock ([x]_idle for i in 1..500)]_1\n[t -> t]_clock\n[x y -> z]_idle\nw [x]_idle -> [ ]_idle"
    engine = Engine(load_text(text))
    engine.step()
    assert list(engine._moves._agenda.awake) == [engine.configuration["clock"].id]


@pytest.mark.parametrize(
    ("rules", "is_choice"),
    [
        ("[a -> b]_1\n[a -> c]_1", True),
        ("[a -> b]_1\n[a -> b]_1", False),
        ("[a x -> b]_1\n[a y -> c]_1", False),
    ],
)
def test_a_step_is_a_choice_only_if_the_result_could_differ(rules, is_choice):
    assert Engine(load_text(f"init [a^2 x y]_1\n{rules}")).step().choice is is_choice


def test_evolution_comes_before_division_and_the_first_daughter_keeps_the_id():
    end = final("init [[a b^2]_2]_1\n[a]_2 -> [x]_2^+ [y]_2^-\n[b -> c]_2")
    found = [(m.id, m.charge, m.objects) for m in end.membranes[1:]]
    assert found == [(1, "+", {"c": 2, "x": 1}), (2, "-", {"c": 2, "y": 1})]


def test_dissolving_adds_to_what_the_parent_holds():
    end = final("init [a^5 [a^2 d [e]_3]_2]_1\n[d]_2 -> f")
    assert contents(end) == [("1", {"a": 7, "f": 1}), ("1/3", {"e": 1})]


def test_with_active_membranes_one_object_crosses_in_a_step():
    end = final("option active_membranes\ninit [[a^3 b^2]_2]_1\n[a]_2 -> a [ ]_2\n[b -> c]_2", 1)
    assert contents(end) == [("1", {"a": 1}), ("1/2", {"a": 2, "c": 2})]


def test_a_tissue_cell_either_divides_or_communicates():
    text = "option tissue\ninexhaustible f\ninit [a b]_1\n[a]_1 -> [ ]_1 [ ]_1\nf [b]_1 -> b [f]_1"
    model = load_text(text)
    outcomes = {repr(contents(final(model, 1, seed))) for seed in range(30)}
    assert outcomes == {"[('1', {'b': 1}), ('1', {'b': 1})]", "[('1', {'a': 1, 'f': 1})]"}


def test_a_rule_that_takes_only_inexhaustible_objects_is_refused():
    assert "never run out" in refusal("inexhaustible f\ninit [ ]_1\nf [ ]_1 -> [f]_1")


def test_a_block_is_split_by_its_probabilities_and_the_rest_stays():
    text = "init [a^100000]_1\n[a -> b]_1 probability 0.2\n[a -> c]_1 probability 0.5"
    objects = final(text, 1)["1"].objects
    assert objects == pytest.approx({"a": 30_000, "b": 20_000, "c": 50_000}, abs=700)
    assert sum(objects.values()) == 100_000


def test_blocks_share_objects_in_proportion():
    text = "init [a^90]_1\n[a -> x]_1 probability 1\n[a^2 -> y]_1 probability 1"
    assert final(text, 1)["1"].objects == {"x": 60, "y": 15}


@pytest.mark.parametrize("trials", [10, 1000, 10**9, 10**40])
def test_binomial_draws_have_the_right_mean_and_spread(trials):
    random = Random(1)
    deviation = (trials * 0.25 * 0.75) ** 0.5
    scores = [(4 * binomial(trials, 0.25, random) - trials) / 4 / deviation for _ in range(2000)]
    assert statistics.mean(scores) == pytest.approx(0, abs=0.08)
    assert statistics.stdev(scores) == pytest.approx(1, abs=0.06)
