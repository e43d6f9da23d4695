"""Starting a session on a model or a trace, with what was set the last time."""

import os
from collections.abc import Mapping

from pstep.core.loading import locate
from pstep.snapshots import records
from pstep.snapshots.archive import Archive
from pstep.snapshots.session import Session
from pstep.snapshots.timeline import Timeline
from pstep.tui import memory
from pstep.tui.collecting import load_to_keep


def open_model(model: str, params: Mapping[str, str] | None = None, seed: int = 0) -> Session:
    return Session(
        Timeline.of(load_to_keep(model, params or {}), seed), os.path.abspath(locate(model))
    )


def open_replay(path: str, branch: int = 0) -> Session:
    return Session(Timeline(Archive.open(path)), branch=branch)


def open_either(path: str) -> Session:
    return open_replay(path) if records.is_trace(path) else open_model(path)


def session_path(session: Session) -> str:
    return session.model_path or os.path.abspath(session.archive.name)


def remember_points(session: Session) -> None:
    memory.remember("points", session_path(session), session.settings())


def recall_points(session: Session) -> None:
    stored = memory.recall_list("points", session_path(session), list)
    session.restore((p[0], p[1]) for p in stored if [type(part) for part in p] == [str, str])
