"""`Trace`: the Python API's view of one saved run, as a read-only sequence of configurations."""

import os
import warnings
from collections.abc import Iterator

from pstep.core import arguments
from pstep.core.conditions.condition import Condition
from pstep.core.errors import PstepError
from pstep.core.model.configuration import Configuration
from pstep.snapshots.format.store import TraceStore
from pstep.snapshots.runs import search
from pstep.snapshots.runs.cursor import Cursor


class NoSuchStep(PstepError, IndexError):
    pass


def condition_for(store: TraceStore, text: str, as_watch: bool = False) -> Condition:
    from pstep.core.conditions.compiler import compile_condition

    def rule_name(key: str) -> str:
        return store.rule(key).name

    header = store.header
    condition = compile_condition(
        text, header.vocabulary, rule_name, header.constants, as_watch=as_watch
    )
    id = condition.highest_id
    if id >= 0 and id not in Cursor(store, 0, 0).configuration.by_id:
        store.model.require_id(id)
    return condition


class Trace:
    """A sequence of configurations. Each one that it returns is the caller's own to keep."""

    def __init__(self, store: TraceStore, branch: int = 0) -> None:
        self._store = store
        self._branch = branch
        self._length = store.last(branch) + 1
        self._cursor: Cursor | None = None

    def __len__(self) -> int:
        return self._length

    def __getitem__(self, step: int) -> Configuration:
        self._store.require_open()
        step = arguments.whole_number("a step", step)
        if not -len(self) <= step < len(self):
            hint = f"The steps are 0 to {len(self) - 1}."
            raise NoSuchStep(f"there is no step {step} in {self._store.name}", hint=hint)
        self._cursor = self._cursor or Cursor(self._store, self._branch, step % len(self))
        self._cursor.seek(step % len(self))
        return self._cursor.configuration.copy()

    def __iter__(self) -> Iterator[Configuration]:
        return map(self.__getitem__, range(len(self)))

    def find(self, condition: str) -> list[int]:
        """The steps at which the condition hits."""
        self._store.require_open()
        if not isinstance(condition, str):
            raise PstepError(f"a condition must be a text, not {condition!r}")
        return list(search.hits(self._store, self._branch, condition_for(self._store, condition)))

    def close(self) -> None:
        self._store.close()

    def __enter__(self) -> "Trace":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


def open_trace(path: str | os.PathLike[str], branch: int = 0) -> Trace:
    """Open a saved trace. One that was cut short opens as far as it goes, with a warning."""
    branch = arguments.whole_number("branch", branch)
    store = TraceStore.open(arguments.file_name("path", path))
    try:
        trace = Trace(store, branch)
    except PstepError:
        store.close()
        raise
    if store.warning:
        warnings.warn(store.warning, stacklevel=2)
    return trace
