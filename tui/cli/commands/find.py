"""`pstep find`: the steps at which a condition hits."""

import click

from pstep.snapshots.runs import search
from pstep.snapshots.runs.conditions import condition_for
from pstep.tui.cli.inputs import opened
from pstep.tui.cli.options import command
from pstep.tui.cli.printing import say, say_json


@command
@click.argument("condition")
def find_command(trace: str, condition: str, branch: int, as_json: bool) -> None:
    """List the steps of a trace at which a condition hits."""
    with opened(trace) as store:
        steps = list(search.hits(store, branch, condition_for(store, condition)))
    if as_json:
        say_json({"steps": steps})
    else:
        say(*map(str, steps))
        if not steps:
            click.echo("no step hits it", err=True)
