"""Short ways for tests to run a model."""

from pathlib import Path

import pytest

from pstep.core import PstepError
from pstep.core.engine.engine import Engine
from pstep.core.loading.loader import load_text
from pstep.core.model.step import Step

DATA = Path(__file__).parent / "data"
PROJECT = Path(__file__).resolve().parent.parent
VULTURE_FIGURES = [
    (31.9, 9.2),
    (15586, 215),
    (2398, 85),
    (935, 36),
    (1203, 60),
    (5121, 186),
    (177883, 633),
]
"""Under pLinguaCore, each species' mean and deviation after 30 steps of `bv_model_bwmc12.pli`."""


def final(model, steps=100_000, seed=0, name="model.psys", **params):
    """The configuration at the halt, or after `steps`. `model` can be its text."""
    engine = Engine(
        load_text(model, name=name, params=params) if isinstance(model, str) else model, seed
    )
    while not engine.halted and engine.configuration.step < steps:
        engine.step()
    return engine.configuration


def contents(configuration):
    """The path and the objects of each membrane, in order."""
    return [(membrane.path, membrane.objects) for membrane in configuration.membranes]


def refusal(text, name="model.psys", **params):
    with pytest.raises(PstepError) as caught:
        load_text(text, name=name, params=params)
    return str(caught.value)


def history(model, seed, steps):
    engine = Engine(model, seed)
    found = [(engine.configuration.copy(), Step.into_being(engine.configuration))]
    found[0][1].halted = engine.halted
    while not engine.halted and len(found) <= steps and len(engine.configuration.by_id) < 60:
        step = engine.step()
        found.append((engine.configuration.copy(), step))
    return found
