"""Carrying a session over to a model whose files have changed."""

import os
from typing import NamedTuple

from pstep.core.errors import PstepError
from pstep.core.loading.loader import load
from pstep.snapshots.debugging.rival import Rival
from pstep.snapshots.debugging.session import DebugSession
from pstep.snapshots.debugging.view import View
from pstep.snapshots.inquiries.diff import first_parting
from pstep.snapshots.runs.cursor import Cursor
from pstep.snapshots.runs.live_trace import LiveTrace
from pstep.snapshots.runs.pulse import Pulse

_STEPS_COMPARED_AHEAD = 5000
Stamps = dict[str, tuple[int, int] | None]
"""For each file of a model, something that changes whenever the file does."""


class Reload(NamedTuple):
    session: DebugSession
    report: str
    stamps: Stamps
    """From before the files were read, so that a change made meanwhile is not missed."""


def file_of(view: View, source: str) -> str | None:
    """Where a source of the session's model is, unless it is bundled or came from a trace."""
    if view.model_path is None:
        return None
    path = os.path.join(os.path.dirname(view.model_path), source)
    is_main = source == view.store.header.recipe.sources[0].name
    return path if is_main or os.path.isfile(path) else None


def stamps(view: View) -> Stamps:
    sources = view.store.header.recipe.sources
    paths = filter(None, (file_of(view, source.name) for source in sources))
    return {path: _stamp(path) for path in paths}


def _stamp(path: str) -> tuple[int, int] | None:
    try:
        status = os.stat(path)
    except OSError:
        return None
    return status.st_mtime_ns, status.st_size


def reloaded(old: DebugSession, path: str, pulse: Pulse | None = None) -> Reload:
    """A new session at the same step. The old one is left as it is, also after an error.

    It is compared with the old first run, since a branch differs by the user's choice.
    """
    header, here = old.store.header, old.cursor.number
    path = os.path.abspath(path)
    before = {**stamps(old.view()), path: _stamp(path)}
    live = LiveTrace.of(load(path, header.recipe.params, header.recipe.mode), header.seed)
    try:
        live.reach(0, min(old.last, here + _STEPS_COMPARED_AHEAD), pulse)
        runs = Cursor(old.store), Cursor(live.store)
        parting = first_parting(*runs, pulse, may_go_on=True)
    except PstepError:
        live.close()
        raise
    new = DebugSession(live, path)
    new.go(min(here, new.last))
    new.filter, new.zoom = old.filter, old.zoom
    new.old_run = Rival(old.live, 0, "the old run")
    new.rival = new.old_run if old.rival else None
    new.restore(old.settings())
    if path == old.model_path:
        new.remembered = old.remembered
    for membrane in new.cursor.configuration.root.walk():
        if membrane.path == old.selected.path:
            new.select(membrane.id)
            if membrane.id == old.selected.id:
                break
    if parting:
        detail = parting.ending("the old run", "it") or (
            parting.lines("the old run", "the new run")[0]
            .replace(" in the old run,", " before,")
            .replace(" in the new run", " now")
        )
        report = f"Reloaded. The new run first differs at step {parting.step}: {detail}"
    else:
        report = f"Reloaded. The run is the same up to step {runs[1].number}."
    if old.branch:
        report = report.replace("Reloaded.", "Reloaded, and back in the first run.")
    return Reload(
        new, report, {file: before.get(file, now) for file, now in stamps(new.view()).items()}
    )
