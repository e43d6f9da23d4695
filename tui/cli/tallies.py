"""What `pstep carpet` and `pstep raster` share: their options, and reading a range of steps."""

from collections.abc import Callable
from typing import Any, TypeVar

import click

from pstep.snapshots.format.store import TraceStore
from pstep.snapshots.inquiries.tally import Tally
from pstep.snapshots.plots.charts import Grid, Marks
from pstep.snapshots.plots.files import require_plot, write_plot
from pstep.snapshots.runs.pulse import Pulse
from pstep.tui.cli.inputs import opened, steps_between
from pstep.tui.cli.printing import figure_width, progress, say_json
from pstep.tui.figures.strips import name_width

Counted = TypeVar("Counted", bound=Tally[Any])
_OPTIONS = (
    click.option("--from", "first", type=int, help="The first step. Default: 1."),
    click.option("--to", "last", type=int, help="The last step. Default: the trace's."),
    click.option("--plot", metavar="FILE", help="Draw it in an .svg, .pdf or .png file."),
)


def tally_options(function: Callable[..., None]) -> Callable[..., None]:
    for option in _OPTIONS:
        function = option(function)
    return function


def report_tally(
    trace: str,
    branch: int,
    steps: tuple[int | None, int | None],
    plot: str | None,
    as_json: bool,
    *,
    count: Callable[[TraceStore, int, int, int], Counted],
    chart: Callable[[TraceStore, int, int, int, Pulse | None], Grid | Marks],
    show: Callable[[Counted, int, int], None],
) -> None:
    """`show` is given the tally, the last step and the terminal's width."""
    if plot is not None:
        require_plot(plot)
    width = figure_width()
    with opened(trace) as store:
        first, last = steps_between(store, branch, *steps)
        if plot:
            with progress("step", last) as pulse:
                write_plot(plot, chart(store, branch, first, last, pulse))
            if not as_json:
                return
        span = 1 if as_json else (last - first) // (width - name_width(width)) + 1
        tally = count(store, branch, first, span)
        with progress("step", last) as pulse:
            tally.read_to(last, pulse)
    if as_json:
        say_json(tally.json())
    else:
        show(tally, last, width)
