"""Opening the model or the trace that a command is given."""

from collections.abc import Iterator
from contextlib import closing, contextmanager

import click

from pstep.core.errors import PstepError
from pstep.core.model.model import Model
from pstep.snapshots.format import records
from pstep.snapshots.format.store import TraceStore
from pstep.snapshots.runs.cursor import Cursor
from pstep.tui.cli.printing import warn
from pstep.tui.garbage_collection import load_to_keep


def load_model(path: str, params: dict[str, str], mode: str | None = None) -> Model:
    if records.is_trace(path):
        hint = "Look at it with: pstep replay, pstep show or pstep find."
        raise PstepError(f"{path} is a trace, where a model is needed", hint=hint)
    return load_to_keep(path, params, mode)


@contextmanager
def opened(path: str) -> Iterator[TraceStore]:
    with closing(TraceStore.open(path)) as store:
        if store.warning:
            warn(store.warning)
        yield store


def cursor_at(store: TraceStore, branch: int, step: int | None) -> Cursor:
    return Cursor(store, branch, store.last(branch) if step is None else step)


def steps_between(
    store: TraceStore, branch: int, first: int | None, last: int | None
) -> tuple[int, int]:
    """The values of `--from` and `--to`, with their defaults."""
    last = store.last(branch) if last is None else last
    first = min(1, last) if first is None else first
    for step in first, last:
        store.entry(branch, step)
    if last < first:
        raise click.UsageError(f"--from {first} comes after --to {last}.")
    return first, last
