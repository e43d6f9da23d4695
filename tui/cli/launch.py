"""Going from a command into the app, which is the only time that Textual is loaded."""

import sys
from contextlib import closing
from typing import TYPE_CHECKING

from pstep.core.errors import PstepError
from pstep.snapshots.debugging.session import DebugSession
from pstep.tui.garbage_collection import keep_pauses_short
from pstep.tui.sessions import open_replay

if TYPE_CHECKING:
    from pstep.tui.app.app import Opening


def open_app(opening: "Opening", instead: str = "pstep run MODEL") -> None:
    if not (sys.stdin.isatty() and sys.stdout.isatty()):
        raise PstepError("the debugger needs a terminal", hint=f"Without one, use: {instead}")
    from pstep.tui.app.app import PstepApp

    keep_pauses_short()
    app = PstepApp(opening)
    app.run()
    if app.return_code:
        sys.exit(app.return_code)


def open_session(session: DebugSession, breaks: tuple[str, ...], instead: str) -> None:
    with closing(session.live):
        for text in breaks:
            session.add_breakpoint(text)
        open_app(session, instead)


def replay(trace: str, breaks: tuple[str, ...], branch: int) -> None:
    open_session(open_replay(trace, branch), breaks, f"pstep show {trace}, or pstep run MODEL")
