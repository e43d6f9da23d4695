"""Painting charts with matplotlib. Without pyplot, no window opens and no state is left behind."""

import io
import warnings
from collections.abc import Iterator, Sequence
from itertools import chain
from math import log10, nan
from typing import Any

from matplotlib import colormaps, rc_context
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.collections import PolyCollection
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, MaxNLocator

from pstep.snapshots.plots.charts import Chart, Grid, Line, Marks, Panel, Value
from pstep.snapshots.plots.lettering import Lettering
from pstep.snapshots.plots.scales import Scale

_SETTINGS: Any = {
    "font.size": 9,
    "text.usetex": False,
    "axes.formatter.limits": (-5, 9),
    "axes.formatter.useoffset": False,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "agg.path.chunksize": 10_000,
    "pdf.fonttype": 42,  # Publishers refuse the default, Type 3.
    "svg.fonttype": "none",
    "svg.hashsalt": "pstep",
}
_UNDATED = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}
_COLOURS = "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"
"""Okabe and Ito's, which readers with any colour vision tell apart."""
_DASHES = "solid", (0, (5, 1.5)), (0, (5, 1.2, 1, 1.2)), (0, (2.5, 1))
_PALEST = 215
"""Of 255. The yellow beyond it would vanish on paper."""
_MOST_MARKED_POINTS = 25
_MOST_IN_LEGEND = 28
_MOST_NAMED_ROWS = {Grid: 400, Marks: 50}
_MOST_SHAPES = 5000
"""More are painted as one image, also in an SVG or PDF file."""
_WIDTH, _ROW, _DOTS_PER_INCH = 6.4, 0.14, 200


def painted(panels: Sequence[Panel], form: str) -> bytes:
    with rc_context(_SETTINGS), warnings.catch_warnings():
        # An SVG file keeps its text, for the fonts of whoever opens it.
        warnings.filterwarnings("ignore", "Glyph .* missing")
        letter = Lettering(chain(*map(_texts, panels)), embeds_glyphs=form != "svg")
        heights = [_height(panel, len(panels)) for panel in panels]
        figure = Figure((_WIDTH, sum(heights)))
        stack = figure.subplots(len(panels), sharex=True, squeeze=False, height_ratios=heights)
        charts = [panel for panel in panels if isinstance(panel, Chart)]
        across = [x for chart in charts for line in chart.lines for x in line.x]
        for axes, panel in zip(stack[:, 0], panels, strict=True):
            if isinstance(panel, Chart):
                _paint_chart(axes, panel, across, letter)
            elif isinstance(panel, Marks):
                _paint_marks(axes, panel, letter)
            else:
                _paint_grid(axes, panel, letter)
            axes.label_outer()
        figure.subplots_adjust(top=1, bottom=0, hspace=0.3)
        figure.align_ylabels()
        file, undated = io.BytesIO(), _UNDATED.get(form)
        figure.savefig(file, format=form, dpi=_DOTS_PER_INCH, bbox_inches="tight", metadata=undated)
    return file.getvalue()


def _texts(panel: Panel) -> list[str]:
    if not isinstance(panel, Chart):
        return list(panel.rows)
    return [panel.title, panel.x_label, panel.y_label, *(line.label for line in panel.lines)]


def _height(panel: Panel, count: int) -> float:
    """In inches."""
    if not isinstance(panel, Chart):
        return max(_ROW * min(len(panel.rows), _MOST_NAMED_ROWS[type(panel)]), 1.4)
    return max(2.8 if count == 1 else 1.8, 0.19 * min(len(panel.lines), _MOST_IN_LEGEND))


def _values(line: Line) -> Iterator[Value]:
    return chain(line.y, *line.band or (), [line.level] if line.level is not None else ())


def _paint_chart(axes: Axes, chart: Chart, across: list[Value], letter: Lettering) -> None:
    values = list(chain(*map(_values, chart.lines)))
    x_scale, y_scale = Scale.fitting(across), Scale.fitting(values)
    handles = []
    for number, line in enumerate(chart.lines):
        x, y = list(map(x_scale.place, line.x)), list(map(y_scale.place, line.y))
        colour, dashes = _COLOURS[number % len(_COLOURS)], _DASHES[number % len(_DASHES)]
        marker = "o" if len(set(x)) == len(x) <= _MOST_MARKED_POINTS else ""
        handles += axes.plot(x, y, color=colour, ls=dashes, lw=1.2, marker=marker, ms=2.5)
        if line.band:
            low, high = (list(map(y_scale.place, edge)) for edge in line.band)
            if len(x) == 1:
                axes.vlines(x, low, high, color=colour, alpha=0.3, lw=6)
            else:
                axes.fill_between(x, low, high, color=colour, alpha=0.18, lw=0)
        if line.level is not None:
            axes.axhline(y_scale.place(line.level), color=colour, ls="dotted", lw=0.7)
    labels = [letter(line.label) for line in chart.lines]
    if any(line.level is not None for line in chart.lines):
        handles.append(Line2D([], [], color="0.3", ls="dotted", lw=0.7))
        labels.append(letter(chart.level_label))
    _mark(axes.xaxis, x_scale, across)
    _mark(axes.yaxis, y_scale, values)
    axes.set_xlabel(letter(chart.x_label), **letter.style)
    axes.set_ylabel(letter(chart.y_label), **letter.style)
    axes.set_title(letter(chart.title), size="medium", **letter.style)
    axes.grid(axis="y", color="0.92", lw=0.6)
    axes.set_axisbelow(True)
    if any(labels) and labels != [letter(chart.y_label)]:
        _add_legend(axes, handles, labels, letter)


def _add_legend(axes: Axes, handles: list[Any], labels: list[str], letter: Lettering) -> None:
    shown = handles[:_MOST_IN_LEGEND]
    title = f"{len(shown)} of {len(handles):,} lines" if len(shown) < len(handles) else None
    # The texts are set afterwards, since a legend drops a label that starts with an underscore.
    legend = axes.legend(
        shown, ["-"] * len(shown), title=title, loc="center left", bbox_to_anchor=(1, 0.5)
    )
    legend.set_frame_on(False)
    for text, label in zip(legend.get_texts(), labels, strict=False):
        text.set(text=label, **letter.style)


def _power_of_ten(place: float, _: object = None) -> str:
    sign = "-" if place < 0 else ""
    return rf"$\mathdefault{{{sign}10^{{{abs(place):.0f}}}}}$" if place else "≤ 1"


def _mark(axis: Axis, scale: Scale, values: list[Value]) -> None:
    if scale.is_logarithmic or (not scale.unit and all(isinstance(v, int) for v in values)):
        axis.set_major_locator(MaxNLocator("auto", steps=[1, 2, 5, 10], integer=True))
    if scale.is_logarithmic:
        axis.set_major_formatter(FuncFormatter(_power_of_ten))
    elif scale.unit:
        formatter = FuncFormatter(lambda place, _: f"{place:.12g}")
        formatter.set_offset_string(rf"$\mathdefault{{\times 10^{{{scale.unit}}}}}$")
        axis.set_major_formatter(formatter)


def _paint_grid(axes: Axes, grid: Grid, letter: Lettering) -> None:
    orders = [[log10(count) if count else nan for count in row] for row in grid.rows.values()]
    highest = max(log10(max(map(max, grid.rows.values()))), 1)
    left = grid.first - 0.5
    image = axes.imshow(
        orders,
        cmap=ListedColormap(colormaps["viridis"](range(_PALEST, -1, -1))),
        vmin=0,
        vmax=highest,
        aspect="auto",
        interpolation="nearest",
        extent=(left, left + grid.span * len(orders[0]), len(orders) - 0.5, -0.5),
    )
    _frame_rows(axes, grid, letter)
    share = min(2 / _height(grid, 1), 1)
    beside = axes.inset_axes((1.03, 1 - share, 0.025, share))
    key = axes.figure.colorbar(image, beside, ticks=MaxNLocator(6, integer=True))
    key.formatter = FuncFormatter(lambda n, _: f"{10**n:,.0f}" if n < 4 else _power_of_ten(n))
    key.set_label(grid.meaning)


def _paint_marks(axes: Axes, marks: Marks, letter: Lettering) -> None:
    spikes, closed, lost = (
        [(step, y) for y, row in enumerate(marks.rows.values()) for step in row[kind]]
        for kind in range(3)
    )
    span, middle = marks.span, (marks.span - 1) / 2
    for cells, half, colour, label in (
        (closed, span / 2, "0.85", "closed"),
        (spikes, min((marks.last - marks.first + 1) / 400, 0.35 * span), "black", "spike"),
    ):
        corners = (-half, -0.36), (half, -0.36), (half, 0.36), (-half, 0.36)
        bars = [[(x + middle + dx, y + dy) for dx, dy in corners] for x, y in cells]
        if bars:
            is_many = len(bars) > _MOST_SHAPES
            axes.add_collection(
                PolyCollection(bars, fc=colour, lw=0, label=label, rasterized=is_many)
            )
    if lost:
        x, y = [step + middle for step, _ in lost], [row for _, row in lost]
        is_many = len(lost) > _MOST_SHAPES
        axes.plot(x, y, "x", color=_COLOURS[1], ms=4, label="lost", rasterized=is_many)
    axes.set_ylim(len(marks.rows) - 0.5, -0.5)
    _frame_rows(axes, marks, letter)
    if closed or lost:
        axes.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False, handlelength=0.7)


def _frame_rows(axes: Axes, panel: Grid | Marks, letter: Lettering) -> None:
    every = -(-len(panel.rows) // _MOST_NAMED_ROWS[type(panel)])
    names = list(map(letter, panel.rows))[::every]
    axes.set_yticks(range(0, len(panel.rows), every), names, size=7, **letter.style)
    axes.set_ylabel(f"one row in {every} is named" if every > 1 else "")
    axes.set_xlim(panel.first - 0.5, panel.last + 0.5)
    axes.set_xlabel("step")
    axes.spines[:].set_visible(True)
    _mark(axes.xaxis, Scale(), [])
