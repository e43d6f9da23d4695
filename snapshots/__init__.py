"""Recording and reading traces. Only the names in `__all__` are a stable interface."""

from pstep.snapshots.runs.recorder import record
from pstep.snapshots.runs.trace import open_trace

__all__ = ["open_trace", "record"]
