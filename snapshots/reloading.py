"""Carrying a session over to a model whose files have changed."""

import os
from typing import NamedTuple

from pstep.core.errors import PstepError
from pstep.core.loading import load
from pstep.snapshots.cursor import Cursor
from pstep.snapshots.inquiries.comparing import first_parting
from pstep.snapshots.recorder import Pulse
from pstep.snapshots.session import Session
from pstep.snapshots.timeline import Timeline

_STEPS_COMPARED_AHEAD = 5000


class Reload(NamedTuple):
    session: Session
    report: str


def file_of(session: Session, source: str) -> str | None:
    """Where a source of the session's model is, unless it is bundled or came from a trace."""
    if session.model_path is None:
        return None
    path = os.path.join(os.path.dirname(session.model_path), source)
    is_main = source == session.archive.header.recipe.sources[0].name
    return path if is_main or os.path.isfile(path) else None


def stamps(session: Session) -> list[tuple[int, int] | None]:
    """Changes whenever one of the model's files does."""
    found: list[tuple[int, int] | None] = []
    for source in session.archive.header.recipe.sources:
        try:
            status = os.stat(file_of(session, source.name) or "")
            found.append((status.st_mtime_ns, status.st_size))
        except OSError:
            found.append(None)
    return found


def reloaded(old: Session, path: str, pulse: Pulse | None = None) -> Reload:
    """A new session at the same step. The old one is left as it is, also after an error."""
    header, here = old.archive.header, old.cursor.number
    timeline = Timeline.of(load(path, header.recipe.params), header.seed)
    try:
        timeline.reach(0, min(old.last, here + _STEPS_COMPARED_AHEAD), pulse)
        runs = Cursor(old.archive, old.branch), Cursor(timeline.archive)
        parting = first_parting(*runs, pulse, may_go_on=True)
    except PstepError:
        timeline.close()
        raise
    new = Session(timeline, os.path.abspath(path))
    new.go(min(here, new.last))
    new.restore(old.settings())
    for membrane in new.cursor.configuration.root.walk():
        if membrane.path == old.selected.path:
            new.select(membrane.id)
            if membrane.id == old.selected.id:
                break
    if parting:
        detail = parting.lines()[0].replace(" in A,", " before,").replace(" in B", " now")
        detail = detail.replace("only A", "only the old run").replace("only B", "only the new run")
        if parting.ending:
            detail = ("the old run" if detail[0] == "A" else "it") + detail[1:]
        report = f"Reloaded. The new run first differs at step {parting.step}: {detail}"
    else:
        report = f"Reloaded. The run is the same up to step {runs[1].number}."
    return Reload(new, report)
