"""`pstep watch`: expressions over the steps of a trace."""

import click

from pstep.snapshots.debugging.breakpoints import Watch
from pstep.snapshots.runs import search
from pstep.snapshots.runs.trace import condition_for
from pstep.tui.cli.inputs import opened
from pstep.tui.cli.options import command
from pstep.tui.cli.printing import say_json, say_plot


@command
@click.argument("expressions", nargs=-1, required=True)
def watch_command(trace: str, expressions: tuple[str, ...], branch: int, as_json: bool) -> None:
    """Plot expressions over the steps of a trace."""
    with opened(trace) as store:
        watches = [Watch(condition_for(store, text, as_watch=True)) for text in expressions]
        if as_json:
            values = {
                w.condition.text: list(search.values(store, branch, w.condition)) for w in watches
            }
            say_json({"watches": values})
            return
        for each in watches:
            while each.is_behind(store, branch):
                each.search_on(store)
    from pstep.tui.plots import stairs

    say_plot({each.condition.text: stairs(each.samples, each.searched) for each in watches})
