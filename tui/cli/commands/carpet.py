"""`pstep carpet`: the rules of a run against its steps."""

import click

from pstep.snapshots.inquiries.carpet import Carpet
from pstep.snapshots.inquiries.charts import carpet_grid
from pstep.snapshots.plots.files import require_plot, write_plot
from pstep.tui.cli.inputs import opened, steps_between
from pstep.tui.cli.options import command
from pstep.tui.cli.printing import figure_width, progress, say, say_figure, say_json
from pstep.tui.figures.carpet import CarpetDrawing
from pstep.tui.figures.strips import name_width


@command
@click.option("--from", "first", type=int, help="The first step. Default: 1.")
@click.option("--to", "last", type=int, help="The last step. Default: the trace's.")
@click.option("--plot", metavar="FILE", help="Draw it in an .svg, .pdf or .png file.")
def carpet_command(
    trace: str, first: int | None, last: int | None, plot: str | None, branch: int, as_json: bool
) -> None:
    """Draw the Sevilla carpet: how often each rule fired in each step."""
    if plot is not None:
        require_plot(plot)
    width = figure_width()
    with opened(trace) as store:
        first, last = steps_between(store, branch, first, last)
        if plot:
            with progress("step", last) as pulse:
                write_plot(plot, carpet_grid(store, branch, first, last, pulse))
            if not as_json:
                return
        span = 1 if as_json else (last - first) // (width - name_width(width)) + 1
        carpet = Carpet(store, branch, first, span)
        with progress("step", last) as pulse:
            carpet.read_to(last, pulse)
    if as_json:
        say_json(carpet.json())
    elif carpet.rules:
        drawing = CarpetDrawing(carpet, last, width)
        say_figure([*map(drawing.row, drawing.rules), *drawing.axis(), drawing.legend()])
    else:
        say(f"no rule fired in steps {first} to {last}")
