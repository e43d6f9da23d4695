from collections import Counter
from itertools import product

import pytest

from pstep.core.analyses import why
from pstep.core.analyses.alternatives import Alternatives
from pstep.core.analyses.verdicts import Hearing
from pstep.core.analyses.warnings.reachability import Reachability
from pstep.core.engine.index import RuleIndex
from pstep.core.errors import PstepError
from tests.enumerator import canonical, cells_of, instances, is_allowed, parts
from tests.random_systems import psys_text, situations

kinds = pytest.mark.parametrize("rich", [False, True], ids=["charges", "every kind of rule"])


def hearings(seeds, rich):
    for system, engine, following in situations(seeds, rich):
        if following:
            before = engine.configuration.copy()
            step = engine.step()
            yield system, Hearing(RuleIndex(engine.model), before, step), step, following


def as_enumerated(rule, membrane, others):
    partners = [m.id for region, m in zip(rule.regions[1:], others, strict=False) if region.label]
    return int(rule.name[1:]), membrane.id, next(iter(partners), None)


def expected_verdict(system, cells, applied, instance):
    def is_higher(other):
        return system.is_above(system.rules[other[0]].name, system.rules[instance[0]].name)

    if instance in applied:
        return {"fired"}
    if any(
        part.charge not in (None, cells[id].charge) for part, id in parts(system, cells, instance)
    ):
        return {"charge"}
    if not is_allowed(system, cells, (), instance):
        return {"missing", "inhibited"}
    rivals = [other for other in instances(system, cells) if other[1] == instance[1]]
    if system.strong and any(is_higher(o) and is_allowed(system, cells, (), o) for o in rivals):
        return {"priority"}
    return {
        "lost"
        if is_allowed(system, cells, list(filter(is_higher, applied)), instance)
        else "priority"
    }


@kinds
def test_every_instance_gets_the_verdict_that_the_definition_gives(rich):
    seen = Counter()
    for system, hearing, _, _ in hearings(range(500), rich):
        cells = cells_of(hearing.before)
        applied = [
            as_enumerated(i.rule, i.membranes[0], i.membranes[1:])
            for i, times in hearing.selection.items()
            for _ in range(times)
        ]
        verdicts = why.about_rules(hearing, [r for r in hearing.model.rules if not r.block])
        found = {as_enumerated(v.rule, v.membrane, v.partners): v for v in verdicts}
        for instance in instances(system, cells):
            if system.rules[instance[0]].gamble is None:
                verdict = found[instance]
                assert verdict.verdict in expected_verdict(system, cells, applied, instance), (
                    psys_text(system)
                )
                assert verdict.facts.get("times", 0) == applied.count(instance)
                seen[verdict.verdict] += 1
    assert min(seen[each] for each in ("fired", "charge", "missing", "priority", "lost")) > 10


@kinds
def test_the_alternatives_reach_every_legal_step_and_no_other(rich):
    several = 0
    for system, hearing, step, following in hearings(range(600, 1000), rich):
        alternatives = Alternatives(hearing, most=500)
        assert bool(alternatives.dilemmas) == step.choice, psys_text(system)
        reached = set()
        for picks in product(*(range(len(dilemma.options)) for dilemma in alternatives.dilemmas)):
            after = hearing.before.copy()
            try:
                alternatives.step(dict(enumerate(picks))).apply(after)
            except PstepError:
                continue
            reached.add(canonical(cells_of(after)))
        assert reached == set(following), psys_text(system)
        several += len(reached) > 1
    assert several > 50


def test_a_rule_that_fires_is_never_called_dead():
    dead = 0
    for system, hearing, _, _ in hearings(range(2000, 2400), rich=True):
        live = Reachability(hearing.model).live
        assert all(instance.rule in live for instance in hearing.selection), psys_text(system)
        dead += len(hearing.model.rules) - len(live)
    assert dead > 100
