"""Running models and asking about runs. Only the names in `__all__` are a stable interface."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from pstep.snapshots.api.questions import explore, verify, why
    from pstep.snapshots.api.sweeping import sweep
    from pstep.snapshots.api.trace import open_trace, run
    from pstep.snapshots.runs.recorder import record

__all__ = ["explore", "open_trace", "record", "run", "sweep", "verify", "why"]
_HOMES = {
    "explore": "api.questions",
    "open_trace": "api.trace",
    "record": "runs.recorder",
    "run": "api.trace",
    "sweep": "api.sweeping",
    "verify": "api.questions",
    "why": "api.questions",
}


def __getattr__(name: str) -> object:
    """Every command passes through this file, so each name is imported when it is first used."""
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
