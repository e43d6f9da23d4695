"""`pstep raster`: the spikes of a run against its steps."""

from pstep.snapshots.inquiries.charts import raster_marks
from pstep.snapshots.inquiries.raster import Raster
from pstep.tui.cli.options import command
from pstep.tui.cli.printing import say_figure
from pstep.tui.cli.tallies import report_tally, tally_options
from pstep.tui.figures.raster import RasterDrawing


@command
@tally_options
def raster_command(
    trace: str, first: int | None, last: int | None, plot: str | None, branch: int, as_json: bool
) -> None:
    """Draw the raster of a spiking system: which neuron spiked in each step."""
    steps = first, last
    report_tally(trace, branch, steps, plot, as_json, count=Raster, chart=raster_marks, show=_show)


def _show(raster: Raster, last: int, width: int) -> None:
    drawing = RasterDrawing(raster, last, width)
    say_figure([*map(drawing.row, range(len(raster.labels))), *drawing.axis(), drawing.legend()])
