"""`pstep debug`: the debugger, on a model."""

from functools import partial

import click

from pstep.core.errors import PstepError
from pstep.snapshots.format import records
from pstep.tui.cli.launch import open_session, replay
from pstep.tui.cli.options import command
from pstep.tui.sessions import open_model


@command
@click.option("--branch", type=int, default=0, hidden=True)
def debug_command(
    model: str,
    params: dict[str, str],
    mode: str | None,
    seed: int,
    breaks: tuple[str, ...],
    branch: int,
) -> None:
    """Open the debugger on a model, at step 0."""
    if not records.is_trace(model):
        open_session(
            model, partial(open_model, model, params, seed, mode=mode), breaks, f"pstep run {model}"
        )
    elif params or seed or mode:
        raise PstepError(f"{model} is a trace, whose parameters, mode and seed are recorded in it")
    else:
        replay(model, breaks, branch)
