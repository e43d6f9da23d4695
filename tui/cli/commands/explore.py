"""`pstep explore`: every run of a model."""

import os
from collections.abc import Iterator
from contextlib import closing

import click

from pstep.core.analyses.explore import MOST_CONFIGURATIONS, Exploration, Run, explore
from pstep.core.analyses.explore.dot import dot_lines
from pstep.core.analyses.explore.exploration import Violation, run_title, written_rules
from pstep.core.errors import PstepError
from pstep.core.model.model import Model
from pstep.snapshots.exports.exploration_json import exploration_json
from pstep.snapshots.format.overwriting import refuse_to_replace_other_files, refuse_to_replace_work
from pstep.snapshots.runs.recorder import recording
from pstep.tui.cli.inputs import load_model
from pstep.tui.cli.options import command
from pstep.tui.cli.printing import configuration_lines, progress, say, say_json, text_output, warn

_MOST_HALTS_SHOWN, _MOST_STEPS_SHOWN = 5, 20


@command
@click.option("--never", multiple=True, metavar="CONDITION", help="Look for a run that meets it.")
@click.option("--result", metavar="EXPRESSION", help="List its values over all halting runs.")
@click.option("--halts", is_flag=True, help="A run that never halts is a violation.")
@click.option("--confluent", is_flag=True, help="Two different results are a violation.")
@click.option("--steps", type=click.IntRange(0), help="Search only runs of up to so many steps.")
@click.option(
    "--max-configurations",
    "most",
    type=click.IntRange(1),
    default=MOST_CONFIGURATIONS,
    help=f"Stop after so many. Default: {MOST_CONFIGURATIONS:,}.",
)
@click.option("--graph", metavar="FILE", help="Write configurations and steps as Graphviz DOT.")
@click.option("-o", "--output", metavar="TRACE", help="Save the run that shows the violation.")
def explore_command(
    model: str,
    params: dict[str, str],
    mode: str | None,
    never: tuple[str, ...],
    result: str | None,
    halts: bool,
    confluent: bool,
    steps: int | None,
    most: int,
    graph: str | None,
    output: str | None,
    as_json: bool,
) -> int:
    """Search every run of a model: what it computes, whether it halts, and what can go wrong."""
    system = load_model(model, params, mode)
    _check_files(graph, output, as_json)
    with progress("configurations") as pulse:
        found = explore(
            system, never, most, pulse, result=result, steps=steps, halts=halts, confluent=confluent
        )
    if found.has_loss and system.network and system.network.on_loss:
        warn(f"in some run, a spike is lost at a closed neuron. {system.network.on_loss}")
    if as_json:
        say_json(exploration_json(system, found))
    elif graph != "-":
        say(*_report(system, found))
    if graph == "-" or (as_json and not found.complete and not found.violation):
        click.echo(found.summary(), err=True)
    if violation := found.violation:
        if output:
            _save(system, violation, output)
        both = violation.other is not None
        hint = f"add -o FILE to save {'them' if both else 'it'} as a trace"
        next_step = f"pstep replay {output}" if output else hint
        where = ", with the second run as branch 1" * both
        click.echo(f"To see {'both runs' if both else 'this run'}: {next_step}{where}", err=True)
    if graph:
        with text_output(graph) as file:
            file.writelines(f"{line}\n" for line in dot_lines(system, found))
    return 1 if violation else 0


def _check_files(graph: str | None, output: str | None, as_json: bool) -> None:
    """Before a search that may be long."""
    if output:
        refuse_to_replace_other_files(output)
    if graph == "-" and as_json:
        raise PstepError("--graph - and --json both write to standard output", hint="Name a file.")
    if graph and graph != "-":
        refuse_to_replace_work(graph)
        if output and os.path.realpath(graph) == os.path.realpath(output):
            raise PstepError(f"--graph and -o both name {graph}", hint="Give each its own file.")


def _report(model: Model, found: Exploration) -> Iterator[str]:
    yield from (found.summary(), *found.answers())
    if not (violation := found.violation):
        for end in found.halting[:_MOST_HALTS_SHOWN]:
            yield from ("", f"step {end.step}: halted", *configuration_lines(end))
        if hidden := len(found.halting[_MOST_HALTS_SHOWN:]):
            yield from ("", f"(and {hidden:,} more halting, not shown here: --json lists all)")
    elif violation.other:
        other, result = violation.other
        yield from ("", violation.title, *_run_lines(model, violation.run))
        yield from ("", run_title(result), *_run_lines(model, other))
    elif violation.repeats is not None:
        yield from ("", violation.title, *_run_lines(model, violation.run))
    else:
        end = violation.configuration
        yield from ("", f"step {end.step}", *configuration_lines(end))


def _run_lines(model: Model, run: Run) -> Iterator[str]:
    for number, step in enumerate(run.steps[:_MOST_STEPS_SHOWN], 1):
        yield f"step {number}: {written_rules(model, step)}"
    if run.steps[_MOST_STEPS_SHOWN:]:
        yield f"(and so on, to step {len(run.steps):,})"
    yield from configuration_lines(run.configuration)


def _save(model: Model, violation: Violation, path: str) -> None:
    if violation.other is None:
        with recording(model, path) as recorder:
            recorder.impose(violation.steps)
        return
    from pstep.snapshots.inquiries.branch import graft
    from pstep.snapshots.runs.live_trace import LiveTrace

    run, result = violation.other
    with closing(LiveTrace.of(model, steps=violation.steps)) as live:
        graft(live, run.steps, run_title(result))
        live.save(path)
