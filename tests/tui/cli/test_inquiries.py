from pathlib import Path

import pytest

RIVALS = "init [a^2 x [ ]_2]_1\nA: [a -> b]_1\nB: [a -> c]_1\nC: [x -> y]_1\nD: x [ ]_2 -> [x]_2"


@pytest.mark.parametrize(
    ("rule", "step", "expected"),
    [
        ("RS_25", 4, {"membrane": 0, "path": "0", "verdict": "fired", "times": 11}),
        ("RS_25", 1, {"verdict": "charge", "needs": "+", "has": "0"}),
        ("RS_7", 19, {"verdict": "missing", "sentence": "needs a^2, has 1"}),
        ("RS_8", 7, {"verdict": "priority", "by": [{"rule": "RS_7", "membrane": 1, "times": 3}]}),
    ],
)
def test_why_gives_a_verdict_with_its_numbers(pstep, multiply_trace, rule, step, expected):
    (instance,) = pstep("why", multiply_trace, rule, "--step", step, "--json").json["instances"]
    assert expected.items() <= instance.items()


def test_why_names_who_took_the_charge_change(pstep, traced):
    trace = traced("init [a b]_1\nA: [a]_1^0 -> [ ]_1^+\nB: [b]_1^0 -> [ ]_1^-")
    assert "took the charge change" in pstep("why", trace, "*", "--step", 1).out


def test_a_halt_is_explained_nearest_miss_first(pstep, traced):
    trace = traced("init [a^9 z]_1\nFar: [a b^9 -> a]_1\nNear: [a^10 -> b]_1")
    answer = pstep("why", trace, "--json").json
    assert [instance["rule"] for instance in answer["instances"]] == ["Near", "Far"]
    assert answer["unwanted"] == [{"membrane": 0, "path": "1", "objects": ["z"]}]


def test_origin_and_fate_show_all_contributors(pstep, multiply_trace):
    question = "origin", multiply_trace, "d", "--in", 2, "--step", 20, "--json"
    causes = pstep(*question).json["causes"]
    assert [(c["step"], c["rule"], c["count"]) for c in causes] == [
        (16, "RS_25", 44),
        (4, "RS_25", 11),
    ]
    assert causes[0]["consumed"][0]["causes"][0]["rule"] == "RS_21"
    (cause,) = pstep(*question, "--fate").json["causes"]
    assert (cause["step"], cause["rule"], cause["produced"][0]["path"]) == (23, "RS_40", "0")


def test_choices_are_listed_by_conflict_and_a_pick_makes_a_branch(pstep, traced):
    trace = traced(RIVALS)
    assert pstep("choices", trace, "--json").json == {"steps": [1]}
    conflicts = pstep("choices", trace, "--step", 1, "--json").json["conflicts"]
    assert sorted(len(conflict["options"]) for conflict in conflicts) == [2, 3]
    first = pstep("show", trace, "--json").json
    assert (
        pstep("branch", trace, "--step", 1, "--pick", "2.2", "-o", trace, "--json").json["branch"]
        == 1
    )
    assert pstep("show", trace, "--json").json == first
    parting = pstep("diff", trace, "--branch", 1, "--json")
    assert (parting.status, parting.json["step"]) == (1, 1)


@pytest.mark.parametrize(
    ("step", "edit", "product"),
    [(0, "b in 0 = 2", 26), (4, "count(d in 2) = 1", 133), (10, "d in 2 = 0", 132)],
)
def test_a_count_changed_by_hand_goes_on_in_an_edited_branch(
    pstep, multiply_trace, step, edit, product
):
    pstep("branch", multiply_trace, "--step", step, "--set", edit, "-o", "b.ptrace")
    assert pstep("show", "b.ptrace", "--branch", 1, "--json").json["environment"]["d"] == product
    assert pstep("show", "b.ptrace", "--branch", 1, "--step", step, "--json").json["edited"]
    assert pstep("diff", "b.ptrace", "--branch", 1, "--json").json["step"] == step
    assert pstep("diff", "b.ptrace", multiply_trace).status == 0


def test_a_charge_changed_by_hand_takes_effect(pstep, traced):
    trace = traced("init [a]_1\n[a -> b]_1^+")
    pstep("branch", trace, "--step", 0, "--set", "charge(1) = +", "--steps", 5, "-o", trace)
    assert pstep("find", trace, "b", "--branch", 1, "--json").json == {"steps": [1]}


def test_multiply_has_exactly_one_run(pstep):
    result = pstep("explore", "multiply", "--json").json
    assert (result["configurations"], result["complete"], len(result["halting"])) == (26, True, 1)
    assert "exactly one run" in pstep("explore", "multiply").out


def test_explore_tests_assertions_and_events_on_steps_into_known_configurations(pstep):
    Path("m.psys").write_text("init [a]_1\nGo: [a -> b]_1\nBack: [b -> a]_1")
    assert pstep("explore", "m.psys", "--never", "fired(Back)", "-o", "v.ptrace").status == 1
    assert pstep("find", "v.ptrace", "fired(Back)", "--json").json == {"steps": [2]}
    Path("m.psys").write_text(f"{RIVALS}\nassert count(c) < 2")
    assert pstep("explore", "m.psys", "--json").json["violation"]["step"] == 1


def test_explore_claims_nothing_at_its_bound_even_within_one_step(pstep):
    Path("m.psys").write_text("init [a^(10^30)]_1\n[a -> b]_1\n[a -> c]_1")
    result = pstep("explore", "m.psys", "--max-configurations", 50, "--json")
    assert (result.status, result.json["configurations"], result.json["complete"]) == (0, 50, False)
    assert "proves nothing" in result.err


def test_diff_ignores_ids_and_notices_an_early_end(pstep, traced):
    a, b = (
        traced("init [[a]_2 [b]_2]_1\n[a -> a]_2", "a", "--steps", 3),
        traced("init [[b]_2 [a]_2]_1\n[a -> a]_2", "b", "--steps", 4),
    )
    assert pstep("diff", a, b)[:2] == (
        1,
        f"the runs part at step 4\n{a} was recorded only up to step 3, and the other goes on\n",
    )
    assert pstep("diff", a, b, "--json").json["ending"].startswith("A was recorded only up to")
    assert pstep("diff", b, a, "--json").json["ending"].startswith("B was recorded only up to")


def test_coverage_lists_what_never_fired(pstep, multiply_trace):
    never = [gap["rule"] for gap in pstep("coverage", multiply_trace, "--json").json["never_fired"]]
    assert never == ["RS_18", "RS_43", "RS_44"]
    assert "RS_18 never fired" in pstep("run", "multiply", "--coverage").out


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        (["why", "T", "RS_255"], "Did you mean RS_25"),
        (["why", "T", "RS_25", "--step", "0"], "steps 1 to 25"),
        (["why", "T", "RS_25", "--step", "99"], "steps 1 to 25"),
        (["why", "T", "RS_25", "--in", "7"], "no membrane has the label 7"),
        (["why", "T", "RS_19", "--in", "2"], "It has some in 0."),
        (["origin", "T", "dd", "--in", "2"], "Did you mean d"),
        (["origin", "T", "d", "--in", "1", "--step", "4"], "It is in 0/2."),
        (["origin", "T", "d", "--step", "44"], "The steps are 0 to 25"),
        (["origin", "T", "rem"], "2 match"),
        (["branch", "T", "--step", "3", "--pick", "1.2", "-o", "x"], "had no choice"),
        (["branch", "T", "--step", "3", "--set", "d in 2 = -1", "-o", "x"], "is not an edit"),
        (["explore", "multiply", "--never", "step > 3"], "explore cannot test step > 3"),
        (["export", "T", "--to", "30"], "The steps are 0 to 25"),
    ],
)
def test_an_unknown_name_or_step_gets_the_nearest_or_the_range(
    pstep, multiply_trace, arguments, complaint
):
    result = pstep(*(multiply_trace if word == "T" else word for word in arguments))
    assert (result.status, result.out) == (2, "")
    assert complaint in result.err
