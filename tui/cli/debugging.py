"""The commands that open the debugger: `debug` and `replay`."""

import os
import sys
from contextlib import closing
from typing import TYPE_CHECKING

import click

from pstep.core.errors import PstepError
from pstep.snapshots.debugging.session import DebugSession
from pstep.snapshots.format import records
from pstep.tui.cli import options
from pstep.tui.garbage_collection import keep_pauses_short
from pstep.tui.opening import open_model, open_replay

if TYPE_CHECKING:
    from pstep.tui.app.app import Opening


def open_app(opening: "Opening", instead: str = "pstep run MODEL") -> None:
    if not (sys.stdin.isatty() and sys.stdout.isatty()):
        raise PstepError("the debugger needs a terminal", hint=f"Without one, use: {instead}")
    # Textual reads this when it is imported. At its 60, a key would wait up to 17 ms to be painted.
    os.environ.setdefault("TEXTUAL_FPS", "500")
    from pstep.tui.app.app import PstepApp

    keep_pauses_short()
    app = PstepApp(opening)
    app.run()
    if app.return_code:
        sys.exit(app.return_code)


def _debug(session: DebugSession, breaks: tuple[str, ...], instead: str) -> None:
    with closing(session.live):
        for text in breaks:
            session.add_breakpoint(text)
        open_app(session, instead)


@options.command
@click.argument("model")
@options.params
@options.seed
@options.breaks
@click.option("--branch", type=int, default=0, hidden=True)
def debug(
    model: str, params: dict[str, str], seed: int, breaks: tuple[str, ...], branch: int
) -> None:
    """Open the debugger on a model, at step 0."""
    if not records.is_trace(model):
        _debug(open_model(model, params, seed), breaks, f"pstep run {model}")
    elif params or seed:
        raise PstepError(f"{model} is a trace, whose parameters and seed are recorded in it")
    else:
        _replay(model, breaks, branch)


@options.command
@click.argument("trace")
@options.breaks
@options.branch
def replay(trace: str, breaks: tuple[str, ...], branch: int) -> None:
    """Open the debugger on a saved run."""
    _replay(trace, breaks, branch)


def _replay(trace: str, breaks: tuple[str, ...], branch: int) -> None:
    _debug(open_replay(trace, branch), breaks, f"pstep show {trace}, or pstep run MODEL")
