"""Keeping Python's cycle collector off a model, which it would otherwise spend seconds on."""

import gc
from collections.abc import Mapping

from pstep.core.loading import load
from pstep.core.model import Model

_LARGE = 10_000
"""Rules."""


def collect_rarely(rules: int = 0) -> None:
    """A step makes many small containers and hardly any cycles. What stays grows with the rules."""
    gc.set_threshold(max(100_000, 60 * rules), 20, 50)


def load_to_keep(path: str, params: Mapping[str, str]) -> Model:
    gc.disable()
    try:
        model = load(path, params)
        if len(model.rules) > _LARGE:
            gc.freeze()
            collect_rarely(len(model.rules))
    finally:
        gc.enable()
    return model
