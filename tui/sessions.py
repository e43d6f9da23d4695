"""Starting a session on a model or a trace, with what was set the last time."""

import os
from collections.abc import Callable, Mapping

from pstep.core.loading.loader import locate
from pstep.snapshots.debugging.session import DebugSession
from pstep.snapshots.format import records
from pstep.snapshots.format.store import TraceStore
from pstep.snapshots.runs.live_trace import LiveTrace
from pstep.tui import notices, user_state
from pstep.tui.garbage_collection import load_to_keep

_Setting = tuple[str, str]


def open_model(
    model: str,
    params: Mapping[str, str] | None = None,
    seed: int = 0,
    begin: Callable[[str], None] = lambda phase: None,
    mode: str | None = None,
) -> DebugSession:
    """`begin` is told each phase of the work."""
    with notices.collected() as doubts:
        begin("Compiling the rules")
        compiled = load_to_keep(model, params or {}, mode)
        begin(f"Preparing the run of {len(compiled.rules):,} rules")
        live = LiveTrace.of(compiled, seed)
    live.store.warning = " ".join(doubts)
    path = os.path.abspath(locate(model))
    return DebugSession(live, path if os.path.isfile(path) else None)  # A pipe cannot be edited.


def open_replay(path: str, branch: int = 0) -> DebugSession:
    return DebugSession(LiveTrace(TraceStore.open(path)), branch=branch)


def open_either(path: str, begin: Callable[[str], None] = lambda phase: None) -> DebugSession:
    return open_replay(path) if records.is_trace(path) else open_model(path, begin=begin)


def session_path(session: DebugSession) -> str:
    return session.model_path or os.path.abspath(session.store.name)


def remember_points(session: DebugSession) -> None:
    """Only what this session has changed, so that another debugger's changes stay."""
    before, now = _by_identity(session.remembered), _by_identity(session.settings())
    changed = {identity: point for identity, point in now.items() if before.get(identity) != point}

    def merged(stored: object) -> list[_Setting]:
        points = _by_identity(_settings(stored)) | changed
        return [p for identity, p in points.items() if identity in now or identity not in before]

    if user_state.revise("points", session_path(session), merged):
        session.remembered = session.settings()


def recall_points(session: DebugSession) -> None:
    session.remembered = _settings(user_state.recall("points").get(session_path(session)))
    session.restore(session.remembered)


def _settings(stored: object) -> list[_Setting]:
    return [
        (p[0], p[1]) for p in user_state.items_of(stored, list) if [*map(type, p)] == [str, str]
    ]


def _by_identity(settings: list[_Setting]) -> dict[tuple[bool, str], _Setting]:
    """A breakpoint that is switched off is still the same one."""
    return {(kind == "watch", text): (kind, text) for kind, text in settings}
