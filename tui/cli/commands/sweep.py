"""`pstep sweep`: many runs, over seeds and parameters."""

import os
import sys
from contextlib import redirect_stdout

import click

from pstep.core import limits
from pstep.core.errors import PstepError
from pstep.core.loading.inputs import as_option
from pstep.core.loading.loader import load
from pstep.core.model.model import Model
from pstep.snapshots.format.overwriting import refuse_to_replace_work
from pstep.snapshots.plots.files import require_plot, write_plot
from pstep.snapshots.sweeps.charts import sweep_charts
from pstep.snapshots.sweeps.plan import make_plan
from pstep.snapshots.sweeps.results import Results
from pstep.snapshots.sweeps.runs import Questions
from pstep.snapshots.sweeps.sweep import carry_out, require_workers
from pstep.tui.cli.inputs import load_model
from pstep.tui.cli.options import assignments, command
from pstep.tui.cli.printing import progress, say_json, text_output, warn, warn_of_notes
from pstep.tui.cli.sweep_report import say_report


def _ranges(
    context: click.Context, option: click.Parameter, texts: tuple[str, ...]
) -> dict[str, str]:
    names = [text.partition("=")[0].strip() for text in texts]
    for name in (name for name in names if names.count(name) > 1):
        raise PstepError(f"--over {name} is given twice", hint="Put all its values in one list.")
    return assignments(context, option, texts)


@command
@click.option(
    "--runs", type=click.IntRange(1), default=100, metavar="N", help="Seeds 0 to N-1. Default: 100."
)
@click.option(
    "--over",
    multiple=True,
    metavar="NAME=LIST",
    callback=_ranges,
    help='Do the runs for each value, as in "n=[2, 100]" or n=1..5. Repeatable.',
)
@click.option("--steps", type=click.IntRange(0), help="Stop each run after this many steps.")
@click.option(
    "--watch", "watches", multiple=True, metavar="EXPRESSION", help="Summarise this. Repeatable."
)
@click.option("--every", type=click.IntRange(1), metavar="N", help="Also watch every Nth step.")
@click.option("--at", metavar="CONDITION", help="Also watch the steps that this hits.")
@click.option(
    "--chance",
    "chances",
    multiple=True,
    metavar="CONDITION",
    help="Estimate the share of runs that this hits. Repeatable.",
)
@click.option("--jobs", type=click.IntRange(1), metavar="N", help="Processes. Default: all cores.")
@click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster.")
@click.option("--csv", "output", metavar="FILE", help="Write a row for each value of each run.")
@click.option("--plot", metavar="FILE", help="Plot to an .svg, .pdf or .png file.")
def sweep_command(
    model: str,
    params: dict[str, str],
    mode: str | None,
    runs: int,
    over: dict[str, str],
    steps: int | None,
    watches: tuple[str, ...],
    every: int | None,
    at: str | None,
    chances: tuple[str, ...],
    jobs: int | None,
    scheduler: str | None,
    output: str | None,
    plot: str | None,
    as_json: bool,
) -> int:
    """Run a model with many seeds and parameters, and summarise the runs."""
    for name in params.keys() & over.keys():
        raise PstepError(f"{name} is given by both -p and --over")
    require_workers(jobs, scheduler)
    if output not in (None, "-"):
        refuse_to_replace_work(str(output))
    if plot is not None:
        require_plot(plot)
        if not (watches or chances):
            raise PstepError("there is nothing to plot", hint="Add --watch or --chance.")
        if output and os.path.realpath(output) == os.path.realpath(plot):
            raise PstepError(f"--csv and --plot both name {plot}", hint="Give each its own file.")
    is_first = True

    def compile_with(varied: dict[str, str]) -> Model:
        """Only the first model is kept."""
        nonlocal is_first
        was_first, is_first = is_first, False
        return (load_model if was_first else load)(model, params | varied, mode)

    plan = make_plan(compile_with, over, runs, Questions(steps, watches, chances, every, at))
    warn_of_notes(plan.first.model)
    results, opening = Results(plan), _opening(model, params, mode)
    try:
        with progress("runs", plan.total) as pulse:
            carry_out(results, jobs, scheduler, warn, pulse)
    except (KeyboardInterrupt, PstepError) as stop:
        if results.count or isinstance(stop, KeyboardInterrupt):
            warn(f"the sweep stopped after {results.count:,} of {plan.total:,} runs")
            _report(results, opening, output if results.count else None, as_json)
        raise
    _report(results, opening, output, as_json)
    if plot:
        write_plot(plot, *sweep_charts(results))
    return int(any(lead.kind in ("assertion", "error") for lead in results.leads()))


def _opening(model: str, params: dict[str, str], mode: str | None) -> list[str]:
    """The arguments of `pstep debug` that are the same for every run."""
    words = [f"./{model}" if model.startswith("-") else model, *(["--mode", mode] if mode else [])]
    for name, (default, _) in limits.DEFAULTS.items():
        if limits.limit(name) != default:
            words += ["--limit", f"{name}={limits.limit(name)}"]
    for name, value in params.items():
        words += as_option(name, " ".join(value.splitlines()))
    return words


def _report(results: Results, opening: list[str], output: str | None, as_json: bool) -> None:
    """The results are printed first, so that a full disk does not lose them."""
    with redirect_stdout(sys.stderr if output == "-" else sys.stdout):
        if as_json:
            say_json(results.json())
        else:
            say_report(results, opening)
    if output is not None:
        with text_output(output) as file:
            results.write_csv(file)
