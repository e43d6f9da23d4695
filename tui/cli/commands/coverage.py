"""`pstep coverage`: the rules that never fired."""

from pstep.snapshots.inquiries.coverage import coverage
from pstep.tui.cli.inputs import opened
from pstep.tui.cli.options import command
from pstep.tui.cli.printing import say, say_json


@command
def coverage_command(trace: str, branch: int, as_json: bool) -> None:
    """List the rules that never fired in a trace."""
    with opened(trace) as store:
        store.last(branch)
        covered = coverage(store, branch)
    say_json(covered.json()) if as_json else say(*covered.lines())
