"""`pstep watch`: expressions over the steps of a trace."""

import click

from pstep.core.conditions.condition import Condition
from pstep.snapshots.debugging.breakpoints import Watch
from pstep.snapshots.format.store import TraceStore
from pstep.snapshots.inquiries.samples import Samples, Sampling, sample
from pstep.snapshots.inquiries.series import Series, stairs
from pstep.snapshots.runs import search
from pstep.snapshots.runs.trace import condition_for
from pstep.tui.cli.inputs import opened
from pstep.tui.cli.options import command
from pstep.tui.cli.printing import say, say_json, say_plot


@command
@click.argument("expressions", nargs=-1, required=True)
@click.option("--every", type=click.IntRange(1), metavar="N", help="A table of every Nth step.")
@click.option("--at", metavar="CONDITION", help="A table of the steps that this hits.")
@click.option("--plot", is_flag=True, help="Plot the table's rows, in place of printing them.")
def watch_command(
    trace: str,
    expressions: tuple[str, ...],
    every: int | None,
    at: str | None,
    plot: bool,
    branch: int,
    as_json: bool,
) -> None:
    """Plot expressions over the steps of a trace, or list their values at some steps."""
    with opened(trace) as store:
        watches = [condition_for(store, text, as_watch=True) for text in expressions]
        if every or at is not None:
            sampling = Sampling(every, None if at is None else condition_for(store, at))
            _say_samples(sample(store, branch, watches, sampling), plot, as_json)
        elif as_json:
            say_json({"watches": {w.text: list(search.values(store, branch, w)) for w in watches}})
        else:
            say_plot({w.text: _series(store, branch, w) for w in watches}, shares_axis=False)


def _series(store: TraceStore, branch: int, condition: Condition) -> Series:
    watch = Watch(condition)
    while watch.is_behind(store, branch):
        watch.search_on(store)
    return stairs(watch.samples, watch.searched)


def _say_samples(samples: Samples, plot: bool, as_json: bool) -> None:
    if as_json:
        say_json(samples.json())
    elif not samples.steps:
        say("the condition hits no step")
    elif plot:
        say_plot(samples.series(), shares_axis=False)
    else:
        rows = [samples.headings(), *map(samples.row, range(len(samples.steps)))]
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        say(*("  ".join(map(str.rjust, row, widths)) for row in rows))
