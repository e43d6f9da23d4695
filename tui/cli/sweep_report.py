"""What `pstep sweep` prints for a person: tables, plots, and commands that open runs."""

import shlex
from collections.abc import Sequence

from pstep.core.loading.inputs import as_option
from pstep.snapshots.exports.json_forms import Json
from pstep.snapshots.sweeps.curves import curves
from pstep.snapshots.sweeps.points import as_typed, title
from pstep.snapshots.sweeps.results import Lead, Results
from pstep.snapshots.sweeps.tables import rounded, table_lines
from pstep.tui.cli.printing import figure_width, say, say_figure


def say_report(results: Results, opening: Sequence[str]) -> None:
    """`opening` has the arguments of `pstep debug` that all runs share."""
    say(*table_lines(results))
    for watch in results.plan.questions.watches:
        _say_plot(watch, [row for row in results.summary() if row["watch"] == watch and row["n"]])
    if leads := list(results.leads()):
        say("", "To open a run in the debugger, where c goes to the step:")
    for lead in leads:
        heading, stop = _heading_and_stop(lead, results)
        words = list(opening)
        for name, value in lead.params.items():
            words += as_option(name, as_typed(value))
        words += ["--seed", str(lead.run.seed), *(["--break", stop] if stop else [])]
        say(f"{heading}:", f"    pstep debug {shlex.join(words)}")


def _heading_and_stop(lead: Lead, results: Results) -> tuple[str, str]:
    """What is special about a run, and the breakpoint that leads there, if it takes one."""
    kind, subject, params, run = lead
    questions, where = results.plan.questions, f" with {title(params)}" if params else ""
    end = "" if run.steps is None else f"step == {run.steps}"
    if kind == "chance":
        step = run.hits[questions.chances.index(subject)]
        return f"first to hit {subject}{where}, at step {step}", " ".join(subject.splitlines())
    if kind == "assertion":
        return f"first to fail an assertion{where}, at step {run.steps} ({subject})", ""
    if kind == "error":
        return f"first to end in an error{where} ({subject})", end
    assert run.values is not None
    value = rounded(run.values[questions.watches.index(subject)])
    return f"{kind} {subject}{where} ({value})", "" if run.stopped == "halted" else end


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
        say_figure(spread_bars(bars, (rounded(ends[0]), rounded(ends[1])), width))
