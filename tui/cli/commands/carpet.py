"""`pstep carpet`: the rules of a run against its steps."""

from pstep.snapshots.inquiries.carpet import Carpet
from pstep.snapshots.inquiries.charts import carpet_grid
from pstep.tui.cli.options import command
from pstep.tui.cli.printing import say, say_figure
from pstep.tui.cli.tallies import report_tally, tally_options
from pstep.tui.figures.carpet import CarpetDrawing


@command
@tally_options
def carpet_command(
    trace: str, first: int | None, last: int | None, plot: str | None, branch: int, as_json: bool
) -> None:
    """Draw the Sevilla carpet: how often each rule fired in each step."""
    steps = first, last
    report_tally(trace, branch, steps, plot, as_json, count=Carpet, chart=carpet_grid, show=_show)


def _show(carpet: Carpet, last: int, width: int) -> None:
    if carpet.rules:
        drawing = CarpetDrawing(carpet, last, width)
        say_figure([*map(drawing.row, drawing.rules), *drawing.axis(), drawing.legend()])
    else:
        say(f"no rule fired in steps {carpet.first} to {last}")
