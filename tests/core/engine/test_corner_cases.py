import pytest

from pstep.core import PstepError, load
from pstep.snapshots import record
from tests.long_runs import random_psys, random_spiking, random_upl, verified_steps
from tests.runs import DATA, contents, final

FAULTS = DATA / "faults" / "engine"


def test_a_charge_changes_once_also_by_a_rule_first_seen_under_another_charge():
    end = final(load(FAULTS / "charge-changed-twice.psys"), 2)
    assert contents(end) == [("s", {"d": 1}), ("s/h", {"a": 1, "c": 1})]


def test_a_division_that_keeps_the_charge_does_not_use_up_its_change():
    end = final("init [[a x]_2^+]_1\n[a]_2 -> [b]_2^+ [c]_2^+\n[x]_2 -> [y]_2^-", 1)
    assert contents(end)[1:] == [("1/2", {"b": 1, "y": 1}), ("1/2", {"c": 1, "y": 1})]


def test_two_pairs_of_brackets_are_two_membranes():
    assert final(load(FAULTS / "one-membrane-twice.psys"), 5).step == 0
    assert final("init [a]_1 [b c]_2\n[a]_1 [b]_* [c]_2 -> [ ]_1 [ ]_* [ ]_2", 5).step == 0


def test_two_targets_in_uplanguage_can_be_one_membrane():
    text = "Environment { Object a; Rule r = a -> (b, in m) (c, in random); Membrane m { } }"
    assert contents(final(text, name="m.upl")) == [("m", {"b": 1, "c": 1})]


def test_two_regions_in_one_membrane_need_objects_for_both():
    text = """Environment { Object k[1][1]; Rule r[i][j] = k[i][j] in.m[i]{a} in.m[j]{a} -> b;
              Membrane m[1] { Object a; } }"""
    assert final(text, 5, name="m.upl").step == 0


def test_a_rule_that_comes_to_need_only_endless_objects_is_refused_and_not_overlooked():
    text = "init [a [ ]_2]_1\ninexhaustible x\n[a]_1 -> b\nfeed: x [ ]_2 -> [x]_2"
    with pytest.raises(PstepError, match="feed takes only objects that never run out"):
        final(text)


def test_a_rule_of_a_block_is_never_applied_under_the_wrong_charge():
    text = """init [a^99 [ ]_2^+]_1
up:   [a [ ]_2^+ -> b [ ]_2^+]_1 probability 0.5
down: [a [ ]_2^- -> c [ ]_2^-]_1 probability 0.5"""
    with pytest.raises(PstepError, match="down was drawn, but a membrane that it names"):
        final(text)


def test_an_index_that_grows_without_end_meets_a_limit_in_the_api_too():
    with pytest.raises(PstepError, match="the limit 'digits'"):
        record(load(FAULTS / "growing-index.psys"), "run.ptrace")


@pytest.mark.parametrize(
    ("generate", "seeds"), [(random_psys, 250), (random_upl, 40), (random_spiking, 100)]
)
def test_the_verifier_accepts_long_random_runs(generate, seeds):
    assert sum(verified_steps(*generate(seed), seed, 50) for seed in range(seeds)) > 1000


def test_a_run_time_index_can_make_a_side_empty():
    text = "init [<c,0> <c,2>]_1\n[<c,?i>]_1 -> x^i [y]_1"
    end = final(text)
    assert (end.environment, end["1"].objects) == ({"x": 2}, {"y": 2})
    assert verified_steps(text, "model.psys", 0, 5) == 1


def test_instances_that_share_a_division_all_give_their_objects():
    text = "Environment { Membrane m { Object a[1], a[2]; Rule r[i] = a[i] -> divide({l},{r}); } }"
    assert contents(final(text, name="m.upl")) == [("m", {"l": 2}), ("m", {"r": 2})]
    assert verified_steps(text, "m.upl", 0, 5) == 1


def test_a_chance_for_each_of_very_many_applications_can_be_drawn():
    text = "Environment { Object a^100000000000000000000; Rule r = a -> a | probability=0.5; }"
    assert final(text, 2, name="m.upl").environment == {"a": 10**20}


def test_a_block_with_two_anchors_is_explained_as_one(pstep):
    model = DATA / "faults" / "importing" / "environment-block.pli"
    fired = pstep("run", model, "--steps", 1, "-o", "run.ptrace", "--json").json["fired"]
    _, odds = pstep("choices", "run.ptrace", "--step", 1).out.splitlines()
    assert [f"% ×{firing['times']}" in odds for firing in fired] == [True, True]
    told = pstep("why", "run.ptrace", "--object", "a", "--in", "101", "--step", 1).out
    assert told.count("fired:") == 2
