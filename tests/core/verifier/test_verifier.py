import subprocess
import sys
from collections import Counter
from random import Random

import pytest

from pstep.core.engine.instances import instances_at, is_home, placements
from pstep.core.engine.outcome import step_of
from pstep.core.loading.loader import load_text
from pstep.core.model.configuration import Configuration
from pstep.core.verifier.checks import Verifier
from pstep.core.verifier.process import WrongStep
from tests.enumerator import cells_of, legal_selections
from tests.random_systems import busy_system, psys_text, random_system, situations


def all_instances(model, now):
    return [
        instance
        for rule in model.rules
        for membrane in now.by_id.values()
        if is_home(model, rule, membrane)
        for placed in placements(model, rule, membrane)
        for instance in instances_at(model, rule, placed)
    ]


def objection(model, before, selection, tamper=None):
    """What the verifier says of the step that these applications make. None if it is legal."""
    step, after = step_of(model, before, selection), before.copy()
    step.apply(after)
    if tamper:
        tamper(after)
    try:
        Verifier(model).check_step(before, step, after)
    except WrongStep as wrong:
        return str(wrong)
    return None


def is_overdrawn(selection):
    """The engine can make no step at all of such a selection."""
    taken = Counter()
    for instance, times in selection.items():
        taken.update({(m, name): count * times for m, name, count in instance.takes})
    return any(membrane.objects.get(name, 0) < n for (membrane, name), n in taken.items())


def planted(text, times, tamper=None, name="model.psys"):
    model = load_text(text, name=name)
    start = Configuration.initial(model.environment)
    selection = dict(zip(all_instances(model, start), times, strict=True))
    return objection(model, start, {i: n for i, n in selection.items() if n}, tamper)


RIVALS = "init [a^5 p]_m\nr: [a -> b]_m\ns: [a -> c]_m\n"
COIN = "init [a^8]_m\nr: [a -> b]_m probability {}\ns: [a -> c]_m probability {}\n"
BLOCKS = "init [a^8 x^8]_m\nr: [a -> b]_m probability 1\ns: [a x -> c]_m probability 1"
IDLING = "init [a^8 x^8]_m\nr: [a -> b]_m probability 0.5\ns: [a x -> c]_m\nt: [x -> y]_m"


@pytest.mark.parametrize(
    ("text", "legal", "wrong", "sentence"),
    [
        (RIVALS, (2, 3), (2, 2), "the step is not maximal: r in m was still allowed"),
        (
            RIVALS,
            (5, 0),
            (3, 3),
            "s in m was applied 3 times, which takes 3 of a, but m had only 2",
        ),
        (RIVALS + "priority r > s", (5, 0), (4, 1), "s in m was applied while r in m, which has"),
        (
            "init [a b]_m\nr: [a -> x]_m\ns: [b -> y]_m\npriority r > s\noption strong_priority",
            (1, 0),
            (1, 1),
            "s in m was applied, although r in m has strong priority",
        ),
        (
            "init [a^2]_m\nr: [a]_m -> [b]_m^+",
            (1,),
            (2,),
            "r in m was applied twice, but the charge",
        ),
        (
            "init [a b]_m\nr: [a]_m -> [ ]_m^+\ns: [b]_m -> [ ]_m^-",
            (0, 1),
            (1, 1),
            "s in m was applied together with r in m, but the charge of m",
        ),
        (
            RIVALS + "t: [p -> q]_m^+",
            (5, 0, 0),
            (5, 0, 1),
            "t in m was applied, although the charge",
        ),
        (RIVALS + "t: [p -> q]_m unless a", (5, 0, 0), (5, 0, 1), "its inhibitor a was there"),
        (RIVALS + "t: [p -> q]_m with b", (5, 0, 0), (5, 0, 1), "its promoter b was lacking"),
        (COIN.format(0.5, 0.5), (8, 0), (3, 4), "not maximal: r in m"),
        (COIN.format(0.5, 0), (0, 0), (3, 1), "s in m was applied, although its probability is 0"),
        (BLOCKS, (4, 4), (7, 1), "the block of s in m was applied once, but its share by DCBA is"),
        (IDLING, (1, 1, 7), (1, 1, 6), "not maximal: t in m"),
    ],
)
def test_a_planted_wrong_selection_is_rejected_by_rule_and_membrane(text, legal, wrong, sentence):
    assert planted(text, legal) is None
    assert sentence in planted(text, wrong)


@pytest.mark.parametrize(
    ("tamper", "sentence"),
    [
        (lambda now: now["@1"].objects.update(b=2), "after r in s/m, s/m should hold 1 of b, but"),
        (lambda now: now["s"].objects.update(z=1), "s should hold 0 of z, but the trace has 1"),
        (lambda now: now["@2"].objects.clear(), "should contain a new membrane [c]_m^0, which"),
        (lambda now: setattr(now["@1"], "charge", "-"), "should have the charge 0, but the trace"),
        (lambda now: now.reshape({1: None}), "should contain the membrane [b]_m^0 (@1)"),
    ],
)
def test_a_planted_wrong_product_is_rejected(tamper, sentence):
    text = "init [[a]_m]_s\nr: [a]_m -> [b]_m [c]_m"
    assert planted(text, (1,)) is None
    assert sentence in planted(text, (1,), tamper)


def test_a_run_halts_exactly_when_no_rule_is_allowed():
    for text, has_halted, sentence in [
        (RIVALS, True, "the run halts, although r in m is allowed"),
        ("init [z]_m\n[a -> b]_m", False, "no rule is allowed"),
    ]:
        model = load_text(text)
        start = Configuration.initial(model.environment)
        Verifier(model).check_end(start, not has_halted)
        with pytest.raises(WrongStep, match=sentence):
            Verifier(model).check_end(start, has_halted)


@pytest.mark.parametrize("generate", [random_system, busy_system])
def test_it_accepts_just_the_selections_that_the_enumerator_lists(generate):
    seen, random = Counter(), Random(0)
    for system, engine, following in situations(range(130), True, 3, generate):
        if not following or any(rule.gamble is not None for rule in system.rules):
            continue
        model, now = engine.model, engine.configuration
        known = {}
        for instance in all_instances(model, now):
            regions = zip(instance.rule.regions[1:], instance.membranes[1:], strict=True)
            partners = [m.id for region, m in regions if region.relation != "outside"] or [None]
            known[int(instance.rule.name[1:]), instance.membranes[0].id, *partners] = instance
        legal = [Counter(each) for each in legal_selections(system, cells_of(now))]
        legal.sort(key=repr)
        for _ in range(8):
            tried = Counter(random.choice(legal))
            for _ in range(random.randint(0, 2)):
                tried[random.choice([*tried, random.choice(list(known))])] += random.choice([-1, 1])
            selection = {known[key]: times for key, times in (+tried).items()}
            if is_overdrawn(selection):
                continue
            is_legal = +tried in legal
            assert (objection(model, now, selection) is None) == is_legal, psys_text(system)
            seen[is_legal] += 1
    assert min(seen[True], seen[False]) > 100


def test_the_verifier_loads_no_part_of_the_engine():
    script = "import sys, pstep.core.verifier.checks; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, check=True).stdout
    assert b"verifier.finder" in loaded
    assert b"core.engine" not in loaded
