import pytest

from pstep.core.engine.conflicts import Choices, Effort
from pstep.core.engine.engine import Engine
from pstep.core.engine.index import RuleIndex
from pstep.core.engine.outcome import step_of
from tests.enumerator import canonical, cells_of
from tests.random_systems import busy_system, psys_text, situations

kinds = pytest.mark.parametrize("rich", [False, True], ids=["charges", "every kind of rule"])


@kinds
@pytest.mark.parametrize("small", [12, 0], ids=["whole membranes", "arrivals only"])
def test_every_step_is_legal_and_halting_is_exact(rich, small, monkeypatch):
    monkeypatch.setattr("pstep.core.engine.shortcuts.moves._SMALL", small)
    steps = 0
    for system, engine, following in situations(range(small, small + 300), rich, steps=6):
        assert engine.halted == (not following), psys_text(system)
        if following:
            before = engine.configuration.copy()
            step = engine.step()
            assert canonical(cells_of(engine.configuration)) in following, psys_text(system)
            assert step.choice or len(following) == 1, psys_text(system)
            undone = engine.configuration.copy()
            step.undo(undone)
            assert undone == before
            steps += 1
    assert steps > 300


@kinds
def test_long_runs_with_many_changes_of_charge_are_legal(rich):
    steps = 0
    for system, engine, following in situations(range(260), rich, 25, busy_system):
        assert engine.halted == (not following), psys_text(system)
        if following:
            resumed = Engine(engine.model, engine.seed, engine.configuration.copy())
            assert engine.step() == resumed.step(), psys_text(system)
            assert canonical(cells_of(engine.configuration)) in following, psys_text(system)
            steps += 1
    assert steps > 800


@kinds
def test_the_choices_are_exactly_the_legal_steps(rich):
    several = 0
    for system, engine, following in situations(range(1000, 1300), rich):
        model, start = engine.model, engine.configuration
        found = set()
        if enabled := RuleIndex(model).allowed(start):
            for selection in Choices(model, enabled).selections(Effort(10**6)):
                after = start.copy()
                step_of(model, start, selection).apply(after)
                found.add(canonical(cells_of(after)))
        assert found == set(following), psys_text(system)
        several += len(found) > 1
    assert several > 45


@kinds
def test_every_legal_step_can_be_drawn(rich):
    tried = 0
    for system, engine, following in situations(range(2000, 2150), rich, steps=2):
        if 1 < len(following) < 9:
            missing = set(following)
            for seed in range(20_000):
                other = Engine(engine.model, seed, engine.configuration.copy())
                other.step()
                missing.discard(canonical(cells_of(other.configuration)))
                if not missing:
                    break
            assert not missing, psys_text(system)
            tried += 1
    assert tried > 20


@kinds
def test_a_run_taken_up_again_goes_on_the_same_way(rich):
    for system, engine, following in situations(range(3000, 3070), rich, steps=5):
        if following:
            resumed = Engine(engine.model, engine.seed, engine.configuration.copy())
            assert resumed.step() == engine.step(), psys_text(system)
