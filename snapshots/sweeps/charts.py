"""A sweep's results as charts for a file. All of them share the one axis that suits it best."""

from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator

from pstep.core.errors import PstepError
from pstep.snapshots.exports.json_forms import Json
from pstep.snapshots.plots.charts import Chart, Line, Value
from pstep.snapshots.sweeps.curves import edges
from pstep.snapshots.sweeps.points import title
from pstep.snapshots.sweeps.results import Results
from pstep.snapshots.sweeps.statistics import wilson

_Mark = tuple[str, Value, Value, Value, Value]
"""The label of a line, x and y, and the lower and the upper edge of the spread."""
_SHARE = "share of runs"
_MOST_MARKS = 500


def sweep_charts(results: Results) -> list[Chart]:
    """Over the steps if they were sampled, or else over a parameter, or else over the runs."""
    questions, points, summary = results.plan.questions, results.plan.points, results.summary()
    numeric = [name for name in points[0] if _is_axis([params[name] for params in points])]
    along = [row for row in summary if row["step"] is not None]
    if along or not (numeric or questions.watches):
        charts = [*_means(along, questions.watches, "step", _by_step), *_chances_by_step(results)]
    elif numeric:

        def place(row: Json) -> tuple[str, Value]:
            others = dict(row["params"])
            x = others.pop(numeric[-1])
            return title(others), x

        charts = list(_means(summary, questions.watches, numeric[-1], place))
        for condition in questions.chances:
            rows = (row for row in results.chances() if row["condition"] == condition)
            marks = ((*place(r), r["hits"] / r["n"], r["low"], r["high"]) for r in rows)
            charts.append(Chart(_lines(marks), numeric[-1], _SHARE, condition))
    else:
        charts = list(_quantiles(results))
    if not (charts := [chart for chart in charts if chart.lines]):
        raise PstepError("no run has a value, so there is nothing to plot")
    return charts


def _is_axis(values: list[object]) -> bool:
    return all(isinstance(value, int | float) for value in values) and len(set(values)) > 1


def _by_step(row: Json) -> tuple[str, Value]:
    return title(row["params"]), row["step"]


def _lines(marks: Iterable[_Mark]) -> list[Line]:
    groups: dict[str, list[list[Value]]] = {}
    for label, *numbers in marks:
        groups.setdefault(label, []).append(numbers)
    columns = {label: zip(*sorted(group), strict=True) for label, group in groups.items()}
    return [Line(label, x, y, (low, high)) for label, (x, y, low, high) in columns.items()]


def _means(
    rows: list[Json], watches: Iterable[str], axis: str, place: Callable[[Json], tuple[str, Value]]
) -> Iterator[Chart]:
    for watch in watches:
        own = (row for row in rows if row["watch"] == watch and row["n"])
        yield Chart(_lines((*place(row), row["mean"], *edges(row)) for row in own), axis, watch)


def _chances_by_step(results: Results) -> Iterator[Chart]:
    """The share of the runs that a condition has hit so far."""
    for index, condition in enumerate(results.plan.questions.chances):
        marks: list[_Mark] = []
        for params, runs in results.groups():
            firsts = sorted(step for run in runs if (step := run.hits[index]) is not None)
            last = max(run.steps or 0 for run in runs)
            for step in {*range(0, last, last // _MOST_MARKS + 1), last}:
                hits = bisect_right(firsts, step)
                marks.append((title(params), step, hits / len(runs), *wilson(hits, len(runs))))
        yield Chart(_lines(marks), "step", f"{_SHARE} so far", condition)


def _quantiles(results: Results) -> Iterator[Chart]:
    for index, watch in enumerate(results.plan.questions.watches):
        lines = []
        for params, runs in results.groups():
            if values := sorted(run.values[index] for run in runs if run.values):
                shares = [(rank + 0.5) / len(values) for rank in range(len(values))]
                lines.append(Line(title(params), shares, values))
        yield Chart(lines, f"{_SHARE}, in order of their values", watch)
