"""The commands about what else could have happened: `choices`, `branch`, `explore` and `diff`."""

from contextlib import closing

import click

from pstep.core.analyses import explore as exploring
from pstep.core.analyses.alternatives import Alternatives
from pstep.core.conditions.markers import condition_of
from pstep.core.errors import PstepError
from pstep.core.model.names import listed
from pstep.snapshots.exports.json_forms import Json, configuration_json, public_id, rule_json
from pstep.snapshots.format.encoding import RuleRecord
from pstep.snapshots.format.overwriting import refuse_to_replace_other_files
from pstep.snapshots.inquiries import branch as branching
from pstep.snapshots.inquiries.diff import first_parting
from pstep.snapshots.inquiries.why import hearing_of
from pstep.snapshots.runs import search
from pstep.snapshots.runs.cursor import Cursor
from pstep.snapshots.runs.live_trace import LiveTrace
from pstep.snapshots.runs.recorder import recording
from pstep.snapshots.runs.trace import condition_for
from pstep.tui.cli import options
from pstep.tui.cli.printing import configuration_lines, progress, say, say_json
from pstep.tui.cli.reading import cursor_at, opened
from pstep.tui.cli.running import load_model

_MOST_HALTS_SHOWN = 5
_most = click.option(
    "--most", type=click.IntRange(2), default=20, help="Options listed per conflict. Default: 20."
)


@options.command
@click.argument("trace")
@click.option("--step", type=int, help="List this step's alternatives.")
@_most
@options.branch
@options.as_json
def choices(trace: str, step: int | None, most: int, branch: int, as_json: bool) -> None:
    """List the steps that could have gone another way, or the alternatives of one."""
    with opened(trace) as store:
        if step is None:
            steps = list(search.hits(store, branch, condition_for(store, "choice")))
            say_json({"steps": steps}) if as_json else say(*[*map(str, steps)] or ["no choices"])
            return
        cursor = cursor_at(store, branch, step)
        alternatives, is_marked = Alternatives(hearing_of(cursor, step), most), cursor.step.choice
    if as_json:
        say_json({"step": step, "conflicts": _conflicts_json(alternatives)})
        return
    for number, dilemma in enumerate(alternatives.dilemmas, 1):
        say(f"conflict {number}: {dilemma.subject}")
        for at in range(1, len(dilemma.options) + 1):
            say(f"  {number}.{at}  {dilemma.described(at - 1)}{'  (taken)' * (at == 1)}")
        if not dilemma.is_complete:
            say(f"  {dilemma.rest}: raise --most")
    if not alternatives.dilemmas:
        say(alternatives.told_none(step, is_marked))


def _conflicts_json(alternatives: Alternatives) -> list[Json]:
    return [
        {
            "over": dilemma.subject,
            "complete": dilemma.is_complete,
            "options": [
                [
                    rule_json(RuleRecord.of(i.rule), public_id(i.membranes[0].id), times)
                    for i, times in option.items()
                ]
                for option in dilemma.options
            ],
        }
        for dilemma in alternatives.dilemmas
    ]


@options.command
@click.argument("trace")
@click.option("--step", type=int, required=True, help="Where the branch begins.")
@click.option("--pick", "picks", multiple=True, metavar="C.O", help="As `choices` numbers them.")
@click.option("--set", "edits", multiple=True, metavar="EDIT", help="a in 2 = 0, or charge(2) = +")
@click.option("--steps", type=click.IntRange(0), help="Run to this step. Default: the old last.")
@click.option("-o", "--output", required=True, metavar="TRACE", help="Gets all the branches.")
@_most
@options.branch
@options.as_json
def branch(
    trace: str,
    step: int,
    picks: tuple[str, ...],
    edits: tuple[str, ...],
    steps: int | None,
    output: str,
    most: int,
    branch: int,
    as_json: bool,
) -> None:
    """Add a branch to a trace: by another choice, or by changing a count or a charge."""
    if bool(picks) == bool(edits):
        raise click.UsageError("Give either --pick or --set.")
    refuse_to_replace_other_files(output)
    with opened(trace) as store, closing(LiveTrace(store)) as live:
        cursor = cursor_at(store, branch, step)
        if edits:
            number = branching.edit(live, cursor, edits)
        else:
            alternatives = Alternatives(hearing_of(cursor, step), most)
            picked = dict(_pick(text, alternatives) for text in picks)
            number = branching.pick(live, cursor, alternatives, picked)
        with progress("step", steps) as pulse:
            live.reach(number, store.last(branch) if steps is None else steps, pulse)
        live.save(output)
        last, has_halted = store.last(number), store.has_halted(number)
    if as_json:
        say_json({"branch": number, "fork": step, "step": last, "halted": has_halted})
    else:
        end = f"{'halts at' if has_halted else 'reaches'} step {last}"
        say(f"branch {number} leaves at step {step} and {end}")


def _pick(text: str, alternatives: Alternatives) -> tuple[int, int]:
    dilemmas = alternatives.dilemmas
    known = {
        f"{d + 1}.{o + 1}": (d, o) for d, it in enumerate(dilemmas) for o in range(len(it.options))
    }
    if text not in known:
        ranges = listed((f"{d}.1 to {d}.{len(it.options)}" for d, it in enumerate(dilemmas, 1)), 9)
        none = "This step had no choice." if alternatives.is_complete else "No other was found."
        hint = f"The options are {ranges}." if ranges else none
        raise PstepError(f"there is no option {text}", hint=hint)
    return known[text]


@options.command
@click.argument("model")
@options.params
@click.option("--never", multiple=True, metavar="CONDITION", help="Look for a run that meets it.")
@click.option(
    "--max-configurations",
    "most",
    type=click.IntRange(1),
    default=exploring.MOST_CONFIGURATIONS,
    help=f"Stop after so many. Default: {exploring.MOST_CONFIGURATIONS:,}.",
)
@click.option("-o", "--output", metavar="TRACE", help="Save a shortest run to the violation.")
@options.as_json
def explore(
    model: str,
    params: dict[str, str],
    never: tuple[str, ...],
    most: int,
    output: str | None,
    as_json: bool,
) -> int:
    """Search every run of a model, testing its assertions and --never."""
    system = load_model(model, params)
    conditions = [condition_of(system, text) for text in never]
    if output:
        refuse_to_replace_other_files(output)
    with progress("configurations") as pulse:
        result = exploring.explore(system, conditions, most, pulse)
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
            say(
                "",
                f"step {shown.step}{'' if violation else ': halted'}",
                *configuration_lines(shown),
            )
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


@options.command
@click.argument("a")
@click.argument("b", required=False)
@click.option("--branch", type=int, default=0, help="Read this branch of B.")
@click.option("--against", type=int, default=0, help="Read this branch of A.")
@options.as_json
def diff(a: str, b: str | None, branch: int, against: int, as_json: bool) -> int:
    """Show the first step at which two traces part. With no B, two branches of A."""
    if b is None and branch == against:
        raise click.UsageError("Give a second trace, or --branch.")
    with opened(a) as first, opened(b or a) as second, progress("step") as pulse:
        parting = first_parting(Cursor(first, against), Cursor(second, branch), pulse)
        last = first.last(against)
    if as_json:
        say_json(parting.json() if parting else {"step": None, "differences": []})
    elif parting:
        say(f"the runs part at step {parting.step}", *parting.lines())
    else:
        say(f"the runs are the same, in steps 0 to {last}")
    return 1 if parting else 0
