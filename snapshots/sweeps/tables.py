"""A sweep's summary and chances, as lines of text."""

from collections import Counter
from collections.abc import Callable, Iterator

from pstep.core.model.numbers import abbreviated
from pstep.snapshots.exports.json_forms import Json
from pstep.snapshots.sweeps.points import shown
from pstep.snapshots.sweeps.results import Results
from pstep.snapshots.sweeps.statistics import FIGURES

_MOST_STEPS_LISTED = 12
_ENDINGS = {
    "halted": "halted",
    "limit": "stopped by --steps",
    "assertion": "failed an assertion",
    "error": "ended in an error",
}


def table_lines(results: Results) -> Iterator[str]:
    ends = Counter(run.stopped for _, runs in results.groups() for run in runs)
    count, total = ends.total(), results.plan.total
    amount = f"{count:,} of " * (count < total) + f"{total:,} run{'s' * (total != 1)}"
    told = ", ".join(f"{ends[key]:,} {words}" for key, words in _ENDINGS.items() if ends[key])
    yield f"{amount}: {told}" if told else amount
    summary = results.summary()
    listed = list(_listed(summary))
    yield from _table(["watch", "step", *FIGURES], listed, _summary_cells)
    if hidden := len(summary) - len(listed):
        yield f"({hidden:,} rows between these steps are only in the JSON)"
    headings = ["chance", "hits", "n", "share", "95% interval"]
    yield from _table(headings, results.chances(), _chance_cells)


def _listed(summary: list[Json]) -> Iterator[Json]:
    """Of many steps, some that are evenly spaced."""
    along: list[Json] = []
    for row in summary:
        if row["step"] is None:
            yield from along[:: len(along) // (_MOST_STEPS_LISTED + 1) + 1]
            yield row
            along = []
        else:
            along.append(row)


def rounded(value: float | None) -> str:
    if value is None:
        return "-"
    if isinstance(value, int) or abs(value) >= 10**5:
        return abbreviated(round(value), 18)
    return f"{value:.6g}"


def _summary_cells(row: Json) -> list[str]:
    step = "end" if row["step"] is None else str(row["step"])
    return [row["watch"], step, *(rounded(row[key]) for key in FIGURES)]


def _chance_cells(row: Json) -> list[str]:
    share, interval = row["hits"] / row["n"], f"{row['low']:.4g} to {row['high']:.4g}"
    return [row["condition"], str(row["hits"]), str(row["n"]), f"{share:.4g}", interval]


def _table(
    headings: list[str], rows: list[Json], cells: Callable[[Json], list[str]]
) -> Iterator[str]:
    if rows:
        lines = [[*rows[0]["params"], *headings]]
        lines += [[*map(shown, row["params"].values()), *cells(row)] for row in rows]
        widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
        yield ""
        yield from ("  ".join(map(str.rjust, line, widths)) for line in lines)
