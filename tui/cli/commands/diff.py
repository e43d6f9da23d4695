"""`pstep diff`: where two runs part."""

import click

from pstep.snapshots.inquiries.diff import first_parting
from pstep.snapshots.runs.cursor import Cursor
from pstep.tui.cli.inputs import opened
from pstep.tui.cli.options import command
from pstep.tui.cli.printing import progress, say, say_json


@command
@click.argument("a")
@click.argument("b", required=False)
@click.option("--branch", type=int, default=0, help="Read this branch of B.")
@click.option("--against", type=int, default=0, help="Read this branch of A.")
def diff_command(a: str, b: str | None, branch: int, against: int, as_json: bool) -> int:
    """Show the first step at which two traces part. With no B, two branches of A."""
    if b is None and branch == against:
        raise click.UsageError("Give a second trace, or --branch.")
    with opened(a) as first, opened(b or a) as second, progress("step") as pulse:
        parting = first_parting(Cursor(first, against), Cursor(second, branch), pulse)
        last = first.last(against)
    if as_json:
        say_json(parting.json() if parting else {"step": None, "differences": []})
    elif parting:
        say(f"the runs part at step {parting.step}", *parting.lines())
    else:
        say(f"the runs are the same, in steps 0 to {last}")
    return 1 if parting else 0
