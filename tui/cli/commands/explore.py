"""`pstep explore`: every run of a model."""

import click

from pstep.core.analyses.explore import MOST_CONFIGURATIONS, explore
from pstep.core.conditions.markers import condition_of
from pstep.snapshots.exports.json_forms import configuration_json
from pstep.snapshots.format.overwriting import refuse_to_replace_other_files
from pstep.snapshots.runs.recorder import recording
from pstep.tui.cli.inputs import load_model
from pstep.tui.cli.options import command
from pstep.tui.cli.printing import configuration_lines, progress, say, say_json

_MOST_HALTS_SHOWN = 5


@command
@click.option("--never", multiple=True, metavar="CONDITION", help="Look for a run that meets it.")
@click.option(
    "--max-configurations",
    "most",
    type=click.IntRange(1),
    default=MOST_CONFIGURATIONS,
    help=f"Stop after so many. Default: {MOST_CONFIGURATIONS:,}.",
)
@click.option("-o", "--output", metavar="TRACE", help="Save a shortest run to the violation.")
def explore_command(
    model: str,
    params: dict[str, str],
    mode: str | None,
    never: tuple[str, ...],
    most: int,
    output: str | None,
    as_json: bool,
) -> int:
    """Search every run of a model, testing its assertions and --never."""
    system = load_model(model, params, mode)
    conditions = [condition_of(system, text) for text in never]
    if output:
        refuse_to_replace_other_files(output)
    with progress("configurations") as pulse:
        result = explore(system, conditions, most, pulse)
    violation, endless = result.violation, sorted(system.inexhaustible)
    if as_json:
        found = violation and {
            "condition": violation.text,
            "step": len(violation.steps),
            "configuration": configuration_json(violation.configuration, endless),
        }
        halting = [configuration_json(each, endless) for each in result.halting]
        counts = {"configurations": result.configurations, "complete": result.is_complete}
        say_json(counts | {"halting": halting, "violation": found})
    else:
        say(result.summary())
        for shown in [violation.configuration] if violation else result.halting[:_MOST_HALTS_SHOWN]:
            say("", f"step {shown.step}{'' if violation else ': halted'}")
            say(*configuration_lines(shown))
        if not violation and (hidden := len(result.halting[_MOST_HALTS_SHOWN:])):
            say("", f"(and {hidden:,} more halting, not shown here: --json lists all)")
    if violation and output:
        with recording(system, output) as recorder:
            recorder.impose(violation.steps)
    if violation:
        next_step = f"pstep replay {output}" if output else "add -o FILE to save it as a trace"
        click.echo(f"To see this run: {next_step}", err=True)
    elif not result.is_complete and as_json:
        click.echo(result.summary(), err=True)
    return 1 if violation else 0
