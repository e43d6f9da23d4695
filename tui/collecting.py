"""Keeping Python's cycle collector off a model, which it would otherwise spend seconds on."""

import gc
from collections.abc import Mapping

from pstep.core.loading import load
from pstep.core.model import Model

_CONTAINERS_PER_RULE = 60
"""About what the engine and the recorder come to keep for each rule."""


def load_to_keep(path: str, params: Mapping[str, str]) -> Model:
    gc.disable()
    try:
        model = load(path, params)
        gc.freeze()
        gc.set_threshold(max(gc.get_threshold()[0], _CONTAINERS_PER_RULE * len(model.rules)))
    finally:
        gc.enable()
    return model
