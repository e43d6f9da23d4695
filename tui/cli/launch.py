"""Going from a command into the app, which is the only time that Textual is loaded."""

import sys
from collections.abc import Callable
from contextlib import closing
from importlib import import_module
from typing import TYPE_CHECKING

import click

from pstep.core.errors import PstepError
from pstep.snapshots.debugging.session import DebugSession
from pstep.tui import notices
from pstep.tui.cli.streams import outlive_the_terminal
from pstep.tui.garbage_collection import keep_pauses_short
from pstep.tui.loading_screen import LoadingScreen
from pstep.tui.sessions import open_replay

if TYPE_CHECKING:
    from pstep.tui.app.app import Opening

_SWITCH_INTERVAL = 0.0005
"""Seconds. A key needs the GIL dozens of times, and waits this long if a step is being recorded."""


def open_app(opening: "Opening", instead: str = "pstep run MODEL", typed: str = "") -> None:
    if not (sys.stdin.isatty() and sys.stdout.isatty()):
        raise PstepError("the debugger needs a terminal", hint=f"Without one, use: {instead}")
    from pstep.tui.app.app import PstepApp

    keep_pauses_short()
    outlive_the_terminal()
    sys.setswitchinterval(_SWITCH_INTERVAL)
    app = PstepApp(opening, typed)
    app.run()
    if app.return_code:
        raise click.exceptions.Exit(app.return_code)


def open_session(
    path: str,
    load: Callable[[Callable[[str], None]], DebugSession],
    breaks: tuple[str, ...],
    instead: str,
) -> None:
    """`load` is given a function to call with each phase of its work."""
    screen = LoadingScreen(path)
    with notices.collected(), screen.if_slow():
        session = load(screen.begin)
        for text in breaks:
            session.add_breakpoint(text)
        if screen.is_shown:
            screen.begin("Opening the debugger")
            import_module("pstep.tui.app.app")
    if screen.status is not None:
        raise click.exceptions.Exit(screen.status)
    with closing(session.live):
        open_app(session, instead, screen.typed)


def replay(trace: str, breaks: tuple[str, ...], branch: int) -> None:
    def load(begin: Callable[[str], None]) -> DebugSession:
        begin("Reading the trace")
        return open_replay(trace, branch)

    open_session(trace, load, breaks, f"pstep show {trace}, or pstep run MODEL")
