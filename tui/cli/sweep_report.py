"""What `pstep sweep` prints for a person: tables, plots, and commands that open runs."""

import shlex
from collections import Counter
from collections.abc import Callable, Iterator, Sequence

from pstep.core.model.numbers import abbreviated
from pstep.snapshots.exports.json_forms import Json
from pstep.snapshots.sweeps.curves import curves
from pstep.snapshots.sweeps.points import as_typed, shown, title
from pstep.snapshots.sweeps.results import Lead, Results
from pstep.snapshots.sweeps.statistics import FIGURES
from pstep.tui.cli.printing import figure_width, say, say_figure

_MOST_STEPS_LISTED = 12
_ENDINGS = {
    "halted": "halted",
    "limit": "stopped by --steps",
    "assertion": "failed an assertion",
    "error": "ended in an error",
}


def say_report(results: Results, opening: Sequence[str]) -> None:
    """`opening` has the arguments of `pstep debug` that all runs share."""
    ends = Counter(run.stopped for _, runs in results.groups() for run in runs)
    count, total = ends.total(), results.plan.total
    amount = f"{total:,} run{'s' * (total != 1)}"
    told = ", ".join(f"{ends[key]:,} {words}" for key, words in _ENDINGS.items() if ends[key])
    say(f"{amount}: {told}" if count == total else f"{count:,} of {amount}: {told or 'none ended'}")
    names, summary = list(results.plan.points[0]), results.summary()
    listed = list(_listed(summary))
    _say_table(names, ["watch", "step", *FIGURES], listed, _summary_cells)
    if hidden := len(summary) - len(listed):
        say(f"({hidden:,} rows between these steps are not shown: --json has all)")
    headings = ["chance", "hits", "n", "share", "95% interval"]
    _say_table(names, headings, results.chances(), _chance_cells)
    for watch in results.plan.questions.watches:
        _say_plot(watch, [row for row in summary if row["watch"] == watch and row["n"]])
    if leads := list(results.leads()):
        say("", "To open a run in the debugger, where c goes to the step:")
    for lead in leads:
        heading, stop = _heading_and_stop(lead, results)
        varied = [f"{name}={as_typed(value)}" for name, value in lead.params.items()]
        words = [*opening, *(word for text in varied for word in ("-p", text))]
        words += ["--seed", str(lead.run.seed), *(["--break", stop] if stop else [])]
        say(f"{heading}:", f"    pstep debug {shlex.join(words)}")


def _heading_and_stop(lead: Lead, results: Results) -> tuple[str, str]:
    """What is special about a run, and the breakpoint that leads there, if it takes one."""
    kind, subject, params, run = lead
    questions, where = results.plan.questions, f" with {title(params)}" if params else ""
    end = "" if run.steps is None else f"step == {run.steps}"
    if kind == "chance":
        step = run.hits[questions.chances.index(subject)]
        return f"first to hit {subject}{where}, at step {step}", " ".join(subject.split())
    if kind == "assertion":
        return f"first to fail an assertion{where}, at step {run.steps} ({subject})", ""
    if kind == "error":
        return f"first to end in an error{where} ({subject})", end
    assert run.values is not None
    value = _number(run.values[questions.watches.index(subject)])
    return f"{kind} {subject}{where} ({value})", "" if run.stopped == "halted" else end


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


def _number(value: float | None) -> str:
    if value is None:
        return "-"
    if isinstance(value, int) or abs(value) >= 10**5:
        return abbreviated(round(value), 18)
    return f"{value:.6g}"


def _summary_cells(row: Json) -> list[str]:
    step = "end" if row["step"] is None else str(row["step"])
    return [row["watch"], step, *(_number(row[key]) for key in FIGURES)]


def _chance_cells(row: Json) -> list[str]:
    share, interval = row["hits"] / row["n"], f"{row['low']:.4g} to {row['high']:.4g}"
    return [row["condition"], str(row["hits"]), str(row["n"]), f"{share:.4g}", interval]


def _say_table(
    names: list[str], headings: list[str], rows: list[Json], cells: Callable[[Json], list[str]]
) -> None:
    if rows:
        lines = [[*names, *headings]]
        lines += [[*map(shown, row["params"].values()), *cells(row)] for row in rows]
        widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
        say("", *("  ".join(map(str.rjust, line, widths)) for line in lines))


def _say_plot(watch: str, rows: list[Json]) -> None:
    from pstep.tui.figures.plots import plot
    from pstep.tui.figures.spreads import spread_bars

    width = min(figure_width(), 110)
    if found := curves(rows):
        say("", f"{watch}: the mean, and ░ one deviation to each side")
        means = {name or watch: curve.means for name, curve in found.items()}
        bands = {name or watch: curve.band for name, curve in found.items()}
        say_figure(plot(means, width, 18, bands=bands))
        if any(curve.is_uneven for curve in found.values()):
            say("Not every run was sampled at every step. A mean is of those that were: see n.")
    elif rows:
        say("", f"{watch} at the end: ● the mean, ▒ one deviation to each side, ─ min to max")
        ends = min(row["min"] for row in rows), max(row["max"] for row in rows)
        bars = {title(row["params"]): row for row in rows}
        say_figure(spread_bars(bars, (_number(ends[0]), _number(ends[1])), width))
