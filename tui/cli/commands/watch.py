"""`pstep watch`: expressions over the steps of a trace."""

import click

from pstep.core.errors import PstepError
from pstep.snapshots.debugging.breakpoints import whole_series
from pstep.snapshots.inquiries.charts import watch_charts
from pstep.snapshots.inquiries.samples import Samples, Sampling, sample
from pstep.snapshots.plots.files import require_plot, write_plot
from pstep.snapshots.runs import search
from pstep.snapshots.runs.conditions import condition_for
from pstep.tui.cli.inputs import opened
from pstep.tui.cli.options import FlagOrPicture, command
from pstep.tui.cli.printing import say, say_json, say_plot


@command
@click.argument("expressions", nargs=-1, required=True)
@click.option("--every", type=click.IntRange(1), metavar="N", help="A table of every Nth step.")
@click.option("--at", metavar="CONDITION", help="A table of the steps that this hits.")
@click.option(
    "--plot",
    cls=FlagOrPicture,
    metavar="[FILE]",
    help="Plot to an .svg, .pdf or .png file; with none, plot the table's rows in the terminal.",
)
def watch_command(
    trace: str,
    expressions: tuple[str, ...],
    every: int | None,
    at: str | None,
    plot: str | None,
    branch: int,
    as_json: bool,
) -> None:
    """Plot expressions over the steps of a trace, or list their values at some steps."""
    if plot:
        require_plot(plot)
    with opened(trace) as store:
        watches = [condition_for(store, text, as_watch=True) for text in expressions]
        if every or at is not None:
            sampling = Sampling(every, None if at is None else condition_for(store, at))
            samples = sample(store, branch, watches, sampling)
            if plot and not samples.steps:
                raise PstepError("the condition hits no step, so there is nothing to plot")
            if plot:
                write_plot(plot, *watch_charts(samples.series()))
            if as_json or not plot:
                _say_samples(samples, plot is not None, as_json)
            return
        if plot or not as_json:
            series = {watch.text: whole_series(store, branch, watch) for watch in watches}
            if plot:
                write_plot(plot, *watch_charts(series))
            else:
                say_plot(series, shares_axis=False)
        if as_json:
            say_json({"watches": {w.text: list(search.values(store, branch, w)) for w in watches}})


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
