"""A recorded run, as programs see it."""

import os
import warnings
from collections.abc import Iterator

from pstep.core import arguments
from pstep.core.conditions.condition import Condition
from pstep.core.errors import PstepError
from pstep.core.model.configuration import Configuration
from pstep.snapshots.format.store import Archive
from pstep.snapshots.runs import search
from pstep.snapshots.runs.cursor import Cursor


class NoSuchStep(PstepError, IndexError):
    pass


def condition_for(archive: Archive, text: str, as_watch: bool = False) -> Condition:
    from pstep.core.conditions.compiler import compile_condition

    def rule_name(key: str) -> str:
        return archive.rule(key).name

    header = archive.header
    condition = compile_condition(
        text, header.vocabulary, rule_name, header.constants, as_watch=as_watch
    )
    id = condition.highest_id
    if id >= 0 and id not in Cursor(archive, 0, 0).configuration.by_id:
        archive.model.require_id(id)
    return condition


class Trace:
    """A sequence of configurations. Each one that it returns is the caller's own to keep."""

    def __init__(self, archive: Archive, branch: int = 0) -> None:
        self._archive = archive
        self._branch = branch
        self._length = archive.last(branch) + 1
        self._cursor: Cursor | None = None

    def __len__(self) -> int:
        return self._length

    def __getitem__(self, step: int) -> Configuration:
        self._archive.require_open()
        step = arguments.whole_number("a step", step)
        if not -len(self) <= step < len(self):
            hint = f"The steps are 0 to {len(self) - 1}."
            raise NoSuchStep(f"there is no step {step} in {self._archive.name}", hint=hint)
        self._cursor = self._cursor or Cursor(self._archive, self._branch, step % len(self))
        self._cursor.seek(step % len(self))
        return self._cursor.configuration.copy()

    def __iter__(self) -> Iterator[Configuration]:
        return map(self.__getitem__, range(len(self)))

    def find(self, condition: str) -> list[int]:
        """The steps at which the condition hits."""
        self._archive.require_open()
        if not isinstance(condition, str):
            raise PstepError(f"a condition must be a text, not {condition!r}")
        return list(
            search.hits(self._archive, self._branch, condition_for(self._archive, condition))
        )

    def close(self) -> None:
        self._archive.close()

    def __enter__(self) -> "Trace":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


def open_trace(path: str | os.PathLike[str], branch: int = 0) -> Trace:
    """Open a saved trace. One that was cut short opens as far as it goes, with a warning."""
    branch = arguments.whole_number("branch", branch)
    archive = Archive.open(arguments.file_name("path", path))
    try:
        trace = Trace(archive, branch)
    except PstepError:
        archive.close()
        raise
    if archive.warning:
        warnings.warn(archive.warning, stacklevel=2)
    return trace
