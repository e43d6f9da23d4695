from collections import Counter
from itertools import product

import pytest

from pstep.core.analyses import why
from pstep.core.analyses.alternatives import Alternatives
from pstep.core.analyses.explore import explore
from pstep.core.analyses.teaching.judge import judge
from pstep.core.analyses.teaching.notation import read_configuration, write_configuration
from pstep.core.analyses.teaching.slow_motion import phases
from pstep.core.analyses.verdicts import Hearing
from pstep.core.analyses.warnings.findings import findings
from pstep.core.engine.index import RuleIndex
from pstep.core.model.multiset import add
from tests.random_networks import model_of, random_network, seen, situations
from tests.spiking_enumerator import applies, start, state_of, successors

modes = pytest.mark.parametrize("mode", ["maximally_parallel", "sequential", "asynchronous"])


def hearings(seeds, mode):
    for network, engine, following in situations(seeds, mode):
        if following:
            before = engine.configuration.copy()
            step = engine.step()
            yield network, Hearing(RuleIndex(engine.model), before, step), step, following


@modes
def test_every_rule_gets_the_verdict_that_the_definition_gives(mode):
    met = Counter()
    for network, hearing, step, _ in hearings(range(70), mode):
        verdicts = iter(why.about_rules(hearing, hearing.model.rules))
        for id, (spikes, wait, _, _) in enumerate(state_of(hearing.before)):
            for rule, verdict in zip(network.neurons[id].rules, verdicts, strict=False):
                if wait:
                    expected = "closed"
                    assert verdict.facts["fires_from"] == hearing.before.step + wait + 1
                elif spikes < rule.takes:
                    expected = "missing"
                elif not applies(rule, spikes, wait):
                    expected = "content"
                elif id in step.fired:
                    expected = "fired" if verdict.rule.key in step.fired[id] else "lost"
                else:
                    expected = "mode"
                assert verdict.verdict == expected, network
                met[expected] += 1
    assert min(met[each] for each in ("closed", "missing", "content", "fired", "lost")) > 10


@modes
def test_the_alternatives_reach_every_legal_step_and_no_other(mode):
    several = 0
    for network, hearing, step, following in hearings(range(200, 260), mode):
        alternatives = Alternatives(hearing, most=500)
        assert bool(alternatives.dilemmas) == step.choice, network
        picks = product(*(range(len(dilemma.options)) for dilemma in alternatives.dilemmas))
        steps = (alternatives.step(dict(enumerate(pick))) for pick in picks)
        assert {seen(hearing.model, hearing.before, each) for each in steps} == following, network
        several += len(following) > 1
    assert several > 20


@modes
def test_the_judge_accepts_just_the_legal_counts_and_knows_the_usual_slips(mode):
    met = Counter()
    for network, hearing, step, following in hearings(range(300, 330), mode):
        model, after = hearing.model, hearing.before.copy()
        step.apply(after)
        assert phases(hearing, step)[-1].configuration == after
        assert [m.objects for m in phases(hearing, step)[2].configuration.membranes] == [
            m.objects for m in after.membranes
        ]
        legal = {tuple(row[0] for row in state) for state, _ in following}
        for extra in {}, step.lost, *[{0: 1}] * (hearing.before.step < 1):
            answer = read_configuration(write_configuration(after), model.vocabulary)
            for id, count in extra.items():
                add(answer.by_id[id].objects, [("a", count)])
            verdict = judge(model, hearing.before, answer).verdict
            if tuple(row[0] for row in state_of(answer)) not in legal:
                assert verdict != "legal", network
                assert verdict == "closed" or extra is not step.lost or step.choice, network
            assert verdict == "legal" or extra, network
            met[verdict] += 1
    assert min(met["legal"], met["closed"], met["too early"]) > 0


def gaps_of_all_runs(network, steps):
    """Each run carries the steps in which its first output spiked."""
    runs, gaps = {(start(network), ())}, set()
    for number in range(1, steps + 2):
        following = [(successors(network, state), spikes) for state, spikes in runs]
        gaps |= {spikes[1] - spikes[0] for ways, spikes in following if spikes[1:] and not ways}
        runs = {
            (after, spikes + (number,) * bool(out[0]))
            for ways, spikes in following
            for after, out in ways
        }
    return gaps


@modes
def test_explore_lists_the_gaps_of_the_halting_runs(mode):
    found, steps = 0, 8 if mode == "maximally_parallel" else 5
    for seed in range(150):
        network = random_network(seed, mode)
        outputs = [neuron.name for neuron in network.neurons if neuron.is_output]
        if outputs and sum(len(neuron.rules) for neuron in network.neurons) < 8:
            expected = gaps_of_all_runs(network, steps)
            exploration = explore(model_of(network), result=f"gap({outputs[0]})", steps=steps)
            assert exploration.results == sorted(expected), network
            found += bool(expected)
    assert found > 3


def test_a_rule_that_fires_is_never_called_dead():
    dead = 0
    for network, hearing, _, _ in hearings(range(400, 460), "maximally_parallel"):
        names = {
            name
            for each in findings(hearing.model)
            if each.kind == "never-fires"
            for name in each.rules
        }
        assert names.isdisjoint(instance.rule.name for instance in hearing.selection), network
        dead += len(names)
    assert dead > 10
