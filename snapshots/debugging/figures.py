"""The figures that a session can write: its configuration, watches, carpet, raster and game."""

import os

from pstep.core.drawing.systems import drawing_of
from pstep.core.errors import PstepError
from pstep.snapshots.debugging.breakpoints import whole_series
from pstep.snapshots.debugging.view import View
from pstep.snapshots.exports.drawings import DRAWING_FORMATS, drawing_format, drawing_text
from pstep.snapshots.format.overwriting import text_file
from pstep.snapshots.inquiries.charts import carpet_grid, game_charts, raster_marks, watch_charts
from pstep.snapshots.inquiries.game import GameReader, is_game
from pstep.snapshots.plots.files import ENDINGS, require_plot, write_plot
from pstep.snapshots.runs.cursor import Cursor
from pstep.snapshots.runs.pulse import Pulse

DRAWINGS, PLOTS = ("membranes", "rules"), ("watches", "carpet", "spikes", "game")
OVER_STEPS = "carpet", "spikes"


def figures_for(view: View, path: str) -> list[str]:
    """Those that this session has, and that a file of this name can hold."""
    ending = os.path.splitext(path)[1].lower()
    has = {"watches": bool(view.watches), "carpet": True, "game": is_game(view.store)}
    has["spikes"] = view.cursor.configuration.is_spiking
    plots = [plot for plot in PLOTS if has[plot]] if ending in ENDINGS else []
    return [*(DRAWINGS if ending in DRAWING_FORMATS else ()), *plots]


def require_figure(view: View, figure: str, path: str) -> None:
    if figure in DRAWINGS:
        drawing_format(path)
        return
    require_plot(path)
    if figure not in figures_for(view, path):
        raise PstepError(f"this run has no {figure} to plot")


def write_figure(view: View, figure: str, path: str, steps: tuple[int, int], pulse: Pulse) -> str:
    """`steps` are the carpet's or the raster's. Returns what a drawing only counts, in words."""
    store, branch = view.store, view.branch
    if figure in DRAWINGS:
        now, supply = view.cursor.configuration, store.header.inexhaustible
        drawing = drawing_of(now, now.root, lambda: store.model, supply, figure == "rules")
        with text_file(path) as file:
            file.write(drawing_text(drawing, drawing_format(path)))
        return drawing.omissions()
    if figure in OVER_STEPS:
        first, last = steps
        panel = carpet_grid if figure == "carpet" else raster_marks
        write_plot(path, panel(store, branch, min(max(first, 1), last), last, pulse))
    elif figure == "game":
        reader = GameReader(store, branch)
        write_plot(path, *game_charts(reader.names, reader.trajectory(Cursor(store, branch))))
    else:
        watches = [watch.condition for watch in view.watches]
        series = {each.text: whole_series(store, branch, each, pulse) for each in watches}
        write_plot(path, *watch_charts(series))
    return ""
