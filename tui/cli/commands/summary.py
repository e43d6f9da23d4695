"""`pstep summary`: what a trace is."""

from pstep.snapshots.inquiries.summary import headline, stage_counts, summary_json
from pstep.tui.cli.inputs import opened
from pstep.tui.cli.options import command
from pstep.tui.cli.printing import say, say_json


@command
def summary_command(trace: str, branch: int, as_json: bool) -> None:
    """Tell which model a trace is of, how long it is, and when its stages begin."""
    with opened(trace) as store:
        if as_json:
            say_json(summary_json(store, branch))
        else:
            say(headline(store, branch), *map(str, stage_counts(store, branch)))
