"""Starting a session on a model or a trace."""

import os
from collections.abc import Mapping

from pstep.core.loading import load, locate
from pstep.snapshots import records
from pstep.snapshots.archive import Archive
from pstep.snapshots.session import Session
from pstep.snapshots.timeline import Timeline


def open_model(model: str, params: Mapping[str, str] | None = None, seed: int = 0) -> Session:
    return Session(Timeline.of(load(model, params), seed), os.path.abspath(locate(model)))


def open_replay(path: str, branch: int = 0) -> Session:
    return Session(Timeline(Archive.open(path)), branch=branch)


def open_either(path: str) -> Session:
    return open_replay(path) if records.is_trace(path) else open_model(path)
