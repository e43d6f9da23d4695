from collections import Counter
from dataclasses import replace

import pytest

from pstep.core.engine.conflicts import Choices, Effort
from pstep.core.engine.engine import Engine
from pstep.core.engine.index import RuleIndex
from pstep.core.engine.outcome import step_of
from pstep.core.verifier.checks import Verifier
from pstep.core.verifier.process import WrongStep
from tests.random_networks import MODES, seen, situations

modes = pytest.mark.parametrize("mode", MODES[:3])


@pytest.mark.parametrize("mode", MODES)
def test_every_step_is_legal_and_halting_is_exact(mode):
    met = Counter()
    for network, engine, following in situations(range(90), mode, steps=14):
        assert engine.halted == (not following), network
        if following:
            before = engine.configuration.copy()
            resumed = Engine(engine.model, engine.seed, before.copy())
            step = engine.step()
            assert seen(engine.model, before, step) in following, network
            assert step.choice or len(following) == 1, network
            assert step == resumed.step(), network
            undone = engine.configuration.copy()
            step.undo(undone)
            assert (undone, undone.first_spikes) == (before, before.first_spikes)
            met.update(lost=bool(step.lost), idle=not step.fired, choice=step.choice)
    assert min(met.values()) > 15, met


def all_steps(model, start):
    for selection in Choices(model, RuleIndex(model).allowed(start)).selections(Effort(10**6)):
        yield step_of(model, start, selection)


@modes
def test_the_choices_are_exactly_the_legal_steps(mode):
    for network, engine, following in situations(range(300, 370), mode):
        model, start = engine.model, engine.configuration
        if following:
            assert {seen(model, start, step) for step in all_steps(model, start)} == following, (
                network
            )


@modes
def test_every_legal_step_can_be_drawn(mode):
    tried = 0
    for network, engine, following in situations(range(500, 550), mode, steps=3):
        if 1 < len(following) < 9:
            missing, start = set(following), engine.configuration
            for seed in range(5000):
                missing.discard(
                    seen(engine.model, start, Engine(engine.model, seed, start.copy()).step())
                )
                if not missing:
                    break
            assert not missing, network
            tried += 1
    assert tried > 10


def accepts(model, before, step):
    after = before.copy()
    step.apply(after)
    try:
        Verifier(model).check_step(before, step, after)
    except WrongStep:
        return False
    return True


@modes
def test_the_verifier_accepts_just_the_legal_steps(mode):
    refused = 0
    for network, engine, following in situations(range(600, 640), mode):
        model, start = engine.model, engine.configuration
        Verifier(model).check_end(start, has_halted=not following)
        with pytest.raises(WrongStep):
            Verifier(model).check_end(start, has_halted=bool(following))
        loose = replace(model, recipe=model.recipe._replace(mode=model.mode.ASYNCHRONOUS))
        for step in [*all_steps(loose, start), step_of(model, start, {})][:20]:
            if seen(model, start, step) not in following:
                assert not accepts(model, start, step), network
                refused += 1
        for step in list(all_steps(model, start))[:5] if following else ():
            assert accepts(model, start, step), network
            forgeries = [
                replace(step, **{name: {}})
                for name in ("sent", "lost", "output", "given", "shapes")
            ]
            for forged in forgeries:
                assert forged == step or not accepts(model, start, forged), network
    assert refused > 20
