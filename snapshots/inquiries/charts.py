"""The watches, the carpet, the raster and a game's trajectory, as charts for a file."""

from collections.abc import Mapping, Sequence
from itertools import chain, compress

from pstep.core.errors import PstepError
from pstep.core.games.objects import Shares
from pstep.snapshots.format.store import TraceStore
from pstep.snapshots.inquiries.carpet import Carpet
from pstep.snapshots.inquiries.raster import Raster
from pstep.snapshots.inquiries.series import Series, by_scale, strategy_title, trajectory_series
from pstep.snapshots.plots.charts import Chart, Grid, Line, Marks
from pstep.snapshots.runs.pulse import Pulse

_MOST_PANELS = 5
_MOST_COLUMNS = 500
_MOST_STRATEGIES = 8
_EXACT = "exact equilibrium"


def watch_charts(series: Mapping[str, Series]) -> list[Chart]:
    """Watches of unlike sizes get panels of their own."""
    return [
        Chart([_line(name, series[name]) for name in names], y_label=_only(names))
        for names in by_scale(series, _MOST_PANELS)
    ]


def _only(names: list[str]) -> str:
    return names[0] if len(names) == 1 and len(names[0]) < 25 else ""


def _line(label: str, points: Series, level: float | None = None) -> Line:
    return Line(label, [x for x, _ in points], [y for _, y in points], level=level)


def carpet_grid(store: TraceStore, branch: int, first: int, last: int, pulse: Pulse | None) -> Grid:
    carpet = Carpet(store, branch, first, (last - first) // _MOST_COLUMNS + 1)
    carpet.read_to(last, pulse)
    if carpet.last < last:
        raise PstepError("the carpet was interrupted, and no file was written")
    if not carpet.rules:
        raise PstepError(f"no rule fired in steps {first} to {last}, so there is nothing to plot")
    rows: dict[str, Sequence[int]] = {rule: carpet.times(rule) for rule in carpet.rules}
    within = f"{carpet.span:,} steps" if carpet.span > 1 else "a step"
    return Grid(rows, first, last, carpet.span, f"applications in {within}")


def raster_marks(
    store: TraceStore, branch: int, first: int, last: int, pulse: Pulse | None
) -> Marks:
    raster = Raster(store, branch, first, (last - first) // _MOST_COLUMNS + 1)
    raster.read_to(last, pulse)
    if raster.last < last:
        raise PstepError("the raster was interrupted, and no file was written")
    rows = {
        label: tuple(list(compress(raster.steps, counts)) for counts in raster.row(id))
        for id, label in enumerate(raster.labels)
    }
    return Marks(rows, first, last, raster.span)


def game_charts(
    players: Sequence[tuple[str, Sequence[str]]],
    trajectory: list[Shares],
    exact: Sequence[float] | None = None,
) -> list[Chart]:
    """A panel for each player's shares. A large game gets one, of those that moved most."""
    titles = [strategy_title(player, name) for player, names in players for name in names]
    levels = [100 * share for share in exact] if exact else [None] * len(titles)
    axes = "iteration", "share (%)"
    if len(players) > _MOST_PANELS or any(len(names) > _MOST_STRATEGIES for _, names in players):
        series = trajectory_series(titles, trajectory)
        lines = [_line(name, points, levels[titles.index(name)]) for name, points in series.items()]
        some = f"The {len(series)} of {len(titles)} strategies that moved most"
        return [Chart(lines, *axes, some * (len(series) < len(titles)), _EXACT)]
    whole, iterations = sum(trajectory[0][0]), range(len(trajectory))
    columns = zip(zip(*(chain(*shares) for shares in trajectory), strict=True), levels, strict=True)
    return [
        Chart(
            [
                Line(name, iterations, [100 * count / whole for count in counts], level=level)
                for name, (counts, level) in zip(names, columns, strict=False)
            ],
            *axes,
            player,
            _EXACT,
        )
        for player, names in players
    ]
