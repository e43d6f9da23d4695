"""Every mode, the classic rules and the division that parts children, held against the enumerator."""

from collections import Counter
from itertools import product
from pathlib import Path
from random import Random

import pytest

from pstep.core.analyses import why
from pstep.core.analyses.alternatives import Alternatives
from pstep.core.analyses.teaching.judge import judge
from pstep.core.analyses.teaching.notation import read_configuration
from pstep.core.analyses.verdicts import Hearing
from pstep.core.engine.engine import Engine
from pstep.core.engine.index import RuleIndex
from pstep.core.errors import PstepError
from pstep.core.loading.loader import load_text
from pstep.core.model.modes import Mode
from tests.classic_rules import KINDS, kinds_of
from tests.core.analyses.test_judge import guesses, notation
from tests.core.verifier.test_verifier import all_instances, is_overdrawn, objection
from tests.enumerator import canonical, cells_of, is_allowed, legal_selections
from tests.random_systems import in_mode, psys_text, situations
from tests.runs import contents, final, refusal

modes = pytest.mark.parametrize("mode", list(map(str, Mode)))


def as_enumerated(rule, membranes):
    regions = zip(rule.regions[1:], membranes[1:], strict=True)
    partners = [m.id for region, m in regions if region.relation != "outside"] or [None]
    return int(rule.name[1:]), membranes[0].id, *partners


def certain(mode, seeds, steps=3):
    """Situations with a next step, and with no probabilities."""
    for system, engine, following in situations(seeds, True, steps, in_mode(mode)):
        assert engine.halted == (not following), psys_text(system)
        if following and all(rule.gamble is None for rule in system.rules):
            yield system, engine, following


@modes
def test_steps_are_legal_and_the_alternatives_reach_all_the_others(mode):
    several = parted = 0
    for system, engine, following in certain(mode, range(90)):
        before = engine.configuration.copy()
        resumed = Engine(engine.model, engine.seed, before.copy())
        step = engine.step()
        assert step == resumed.step(), psys_text(system)
        assert canonical(cells_of(engine.configuration)) in following, psys_text(system)
        assert step.choice or len(following) == 1, psys_text(system)
        step.undo(undone := engine.configuration.copy())
        assert undone == before
        alternatives, reached = (
            Alternatives(Hearing(RuleIndex(engine.model), before, step), 500),
            set(),
        )
        for picks in product(*(range(len(dilemma.options)) for dilemma in alternatives.dilemmas)):
            try:
                alternatives.step(dict(enumerate(picks))).apply(after := before.copy())
            except PstepError:
                continue
            reached.add(canonical(cells_of(after)))
        assert reached == set(following), psys_text(system)
        several += len(reached) > 1
        parted += any(system.rules[int(f.rule)].effect == "part" for f in step.firings())
    assert (several > 20, parted > 3) == (True, True)


@modes
def test_every_kind_of_classic_rule_fires_legally_and_verify_knows_when_it_must(mode):
    fired = Counter()
    for system, engine, following in certain(mode, (n for n in range(500, 680) if n % 5 < 3), 2):
        model, before = engine.model, engine.configuration.copy()
        selection = Hearing(RuleIndex(model), before, engine.step()).selection
        assert canonical(cells_of(engine.configuration)) in following, psys_text(system)
        assert objection(model, before, selection) is None, psys_text(system)
        legal = list(map(Counter, legal_selections(system, cells_of(before))))
        for instance in selection:
            fired.update(kinds := kinds_of(system.rules[int(instance.rule.key)]))
            if kinds:
                rest = {i: n for i, n in selection.items() if i is not instance}
                tried = Counter({as_enumerated(i.rule, i.membranes): n for i, n in rest.items()})
                is_accepted = objection(model, before, rest) is None
                assert is_accepted == (tried in legal), psys_text(system)
    assert set(fired) == KINDS


@modes
def test_every_legal_step_can_be_drawn(mode):
    tried = 0
    for system, engine, following in certain(mode, range(100, 160), steps=1):
        if 1 < len(following) < 9:
            missing = set(following)
            for seed in range(20_000):
                (other := Engine(engine.model, seed, engine.configuration.copy())).step()
                missing.discard(canonical(cells_of(other.configuration)))
                if not missing:
                    break
            assert not missing, psys_text(system)
            tried += 1
    assert tried > 8


@modes
def test_the_verifier_and_the_judge_accept_just_the_legal_steps(mode):
    seen, random = Counter(), Random(0)
    for system, engine, following in certain(mode, range(200, 260), steps=2):
        model, now = engine.model, engine.configuration
        known = {as_enumerated(i.rule, i.membranes): i for i in all_instances(model, now)}
        legal = sorted(map(Counter, legal_selections(system, cells_of(now))), key=repr)
        for _ in range(8):
            tried = Counter(random.choice(legal))
            for _ in range(random.randint(0, 2)):
                tried[random.choice([*tried, random.choice(list(known))])] += random.choice([-1, 1])
            selection = {known[key]: times for key, times in (+tried).items()}
            parted = [i for i in selection if system.rules[int(i.rule.key)].effect == "part"]
            if not (is_overdrawn(selection) or (parted and +tried not in legal)):
                assert (objection(model, now, selection) is None) == (+tried in legal), psys_text(
                    system
                )
                seen["verified", +tried in legal] += 1
        for guess in list(guesses(system, cells_of(now), following, random))[:4]:
            try:
                verdict = judge(
                    model, now, read_configuration(notation(guess), model.vocabulary)
                ).verdict
            except PstepError:
                assert canonical(guess) not in following
                continue
            assert (verdict == "legal") == (canonical(guess) in following), psys_text(system)
            seen["judged", verdict == "legal"] += 1
    assert (len(seen), min(seen.values()) > 10) == (4, True)


@modes
def test_a_verdict_blames_the_mode_only_for_what_could_have_been_added(mode):
    seen = Counter()
    for system, engine, _ in certain(mode, range(300, 370)):
        before = engine.configuration.copy()
        hearing, cells = Hearing(RuleIndex(engine.model), before, engine.step()), cells_of(before)
        times = Counter(
            {as_enumerated(i.rule, i.membranes): n for i, n in hearing.selection.items()}
        )
        applied = list(times.elements())
        verdicts = [
            v
            for v in why.about_rules(hearing, engine.model.rules)
            if len(v.partners) + 1 == len(v.rule.regions)
        ]
        found = {as_enumerated(v.rule, (v.membrane, *v.partners)): v for v in verdicts}
        for instance, verdict in found.items():
            at_start, at_end = (is_allowed(system, cells, done, instance) for done in ((), applied))
            assert verdict.facts.get("times", 0) == times[instance]
            assert at_start == (verdict.verdict in ("fired", "mode", "priority", "lost")), (
                psys_text(system)
            )
            assert at_end == (verdict.verdict == "mode") or verdict.verdict in ("fired", "priority")
            for rival in verdict.rivals if verdict.verdict == "priority" else ():
                assert system.is_above(rival.rule.name, verdict.rule.name)
            seen[verdict.verdict] += 1
    assert (seen["mode"] > 5) == Mode(mode).can_end_early
    assert seen["priority"] > 1


@pytest.mark.parametrize("mode", ["asynchronous", "minimally_parallel"])
def test_the_time_of_a_step_does_not_depend_on_counts(mode):
    text = "init [a^(10^40) b^(10^40)]_1\nr: [a -> c]_1\ns: [b -> d]_1\npriority r > s"
    ends = [final(load_text(text, mode=mode), 1, seed)["1"].objects for seed in range(30)]
    assert {("a" in end, "d" in end) for end in ends} >= {(True, False), (False, True)}
    assert not any("a" in end and "d" in end for end in ends)


def test_a_division_parts_two_children_and_copies_the_rest():
    text = "init [[x [a]_3^+ [b]_4^- [c]_5]_2]_1\n[[ ]_3^+ [ ]_4^-]_2 -> [[ ]_3^0]_2 [[ ]_4^0]_2"
    end = final(text)
    assert (end.step, {m.charge for m in end.membranes}) == (1, {"0"})
    assert contents(end)[1:] == [
        *[("1/2", {"x": 1}), ("1/2/3", {"a": 1}), ("1/2/5", {"c": 1})],
        *[("1/2", {"x": 1}), ("1/2/4", {"b": 1}), ("1/2/5", {"c": 1})],
    ]
    assert "except to part them" in refusal("init [[[ ]_3]_2]_1\n[[ ]_3]_2 -> [[ ]_3]_2 [[ ]_3]_2")


def test_the_mode_is_chosen_by_option_or_flag_and_the_trace_keeps_it(pstep):
    Path("m.psys").write_text("option flat\ninit [a^3 b^3]_1\nr: [a -> x]_1\ns: [b -> y]_1")
    assert pstep("run", "m.psys", "--json").json["step"] == 3
    assert pstep("run", "m.psys", "--mode", "sequential", "-o", "t", "--json").json["step"] == 6
    assert pstep("verify", "t").status == 0
    assert "sequential" in pstep("summary", "t").out
    told = [pstep("why", "t", rule, "--step", 1, "--json").json["instances"][0] for rule in "rs"]
    assert sorted(each["verdict"] for each in told) == ["fired", "mode"]
    assert "a step is one application" in pstep("slow", "t", "--step", 1).out
    answer = pstep("quiz", "m.psys", "--answer", "[x^3 y^3]_1", "--json").json["answers"][0]
    assert (
        answer["sentence"]
        == "Too many applications: a flat step applies each instance once at most."
    )


@pytest.mark.parametrize("mode", ["flat", "sequential"])
def test_a_mode_that_repeats_no_instance_can_draw_on_the_environment_alone(mode):
    text = "inexhaustible e\ninit [ ]_1\nfeed: (1, λ/e^2, 0)"
    assert final(load_text(text, mode=mode), 3)["1"].objects == {"e": 6}
    assert "could apply it without end" in refusal(f"{text}\noption asynchronous")


def test_the_choices_of_a_step_that_can_end_early_are_not_put_down_to_an_object(pstep):
    Path("m.psys").write_text("option sequential\ninit [a b]_1\n[a -> x]_1\n[b -> y]_1")
    pstep("run", "m.psys", "-o", "t")
    assert "conflict 1: what this sequential step applies" in pstep("choices", "t", "--step", 1).out


def test_run_and_explore_write_a_result_alike(pstep):
    Path("m.psys").write_text("init [a^2]_1\nresult count(a) / 3")
    assert "result: 2/3\n" in pstep("run", "m.psys").out
    assert ": 2/3 (all" in pstep("explore", "m.psys").out


def test_the_judge_names_the_membrane_that_a_minimally_parallel_step_left_out():
    text = "init [a^2 [b]_2]_1\nin 1: a -> x\nin 2: s: b -> (y, out)"
    model = load_text(text, mode="minimally_parallel")
    answer = read_configuration("[a x [b]_2]_1", model.vocabulary)
    found = judge(model, Engine(model, 0).configuration, answer)
    assert (found.verdict, "1/2 has none, yet s could" in found.sentence) == ("mode", True)


def test_priorities_of_other_languages_stay_within_a_membrane():
    text = """Environment { Membrane m { Object a; Rule r = a -> x, 1; }
                            Membrane n { Object b; Rule s = b -> y, 2; } }"""
    ends = [final(load_text(text, name="m.upl", mode="sequential"), 1, seed) for seed in range(12)]
    assert {"y" in end["n"].objects for end in ends} == {True, False}


def test_a_mode_that_makes_no_sense_is_refused_with_its_place(pstep):
    assert ":2:8: a model has one mode" in refusal("option flat\noption sequential\ninit [a]_1")
    result = pstep("run", "predator-prey", "--mode", "flat")
    assert (
        result.status,
        "predator-prey.psys:23:1: the mode flat has no meaning" in result.err,
    ) == (2, True)
    assert "Did you mean sequential?" in pstep("run", "gcd", "--mode", "sequental").err
