"""`pstep raster`: the spikes of a run against its steps."""

import click

from pstep.snapshots.inquiries.charts import raster_marks
from pstep.snapshots.inquiries.raster import Raster
from pstep.snapshots.plots.files import require_plot, write_plot
from pstep.tui.cli.inputs import opened, steps_between
from pstep.tui.cli.options import command
from pstep.tui.cli.printing import figure_width, progress, say_figure, say_json
from pstep.tui.figures.raster import RasterDrawing
from pstep.tui.figures.strips import name_width


@command
@click.option("--from", "first", type=int, help="The first step. Default: 1.")
@click.option("--to", "last", type=int, help="The last step. Default: the trace's.")
@click.option("--plot", metavar="FILE", help="Draw it in an .svg, .pdf or .png file.")
def raster_command(
    trace: str, first: int | None, last: int | None, plot: str | None, branch: int, as_json: bool
) -> None:
    """Draw the raster of a spiking system: which neuron spiked in each step."""
    if plot is not None:
        require_plot(plot)
    width = figure_width()
    with opened(trace) as store:
        first, last = steps_between(store, branch, first, last)
        if plot:
            with progress("step", last) as pulse:
                write_plot(plot, raster_marks(store, branch, first, last, pulse))
            if not as_json:
                return
        span = 1 if as_json else (last - first) // (width - name_width(width)) + 1
        raster = Raster(store, branch, first, span)
        with progress("step", last) as pulse:
            raster.read_to(last, pulse)
    if as_json:
        say_json(raster.json())
    else:
        drawing = RasterDrawing(raster, last, width)
        say_figure(
            [*map(drawing.row, range(len(raster.labels))), *drawing.axis(), drawing.legend()]
        )
