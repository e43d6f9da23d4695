"""Keeping Python's cycle collector from spending seconds on a model, or making a key late."""

import gc
from collections.abc import Mapping

from pstep.core.loading.loader import load
from pstep.core.model.model import Model

_CONTAINERS_PER_RULE = 60
"""About what the engine and the recorder come to keep for each rule."""
_THRESHOLD_OF_A_LARGE_MODEL = 500_000
_kept: list[object] = []


def load_to_keep(path: str, params: Mapping[str, str], mode: str | None = None) -> Model:
    gc.disable()
    try:
        model = load(path, params, mode)
        gc.freeze()
        gc.set_threshold(max(gc.get_threshold()[0], _CONTAINERS_PER_RULE * len(model.rules)))
    finally:
        gc.enable()
    return model


def keep_to_the_end(large: object) -> None:
    """The process ends without freeing anything, which is quicker than object by object."""
    _kept[:] = [large]


def keep_pauses_short() -> None:
    """For the app: collect often, and never what was imported. A large model keeps its setting."""
    gc.freeze()
    if gc.get_threshold()[0] < _THRESHOLD_OF_A_LARGE_MODEL:
        gc.set_threshold(4_000, 1000)
