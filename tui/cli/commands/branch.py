"""`pstep branch`: another run, from a step of a trace."""

from contextlib import closing

import click

from pstep.core.analyses.alternatives import Alternatives
from pstep.snapshots.format.overwriting import refuse_to_replace_other_files
from pstep.snapshots.inquiries.branch import conflicts_named, draw, edit, option_named, pick
from pstep.snapshots.inquiries.why import hearing_of
from pstep.snapshots.runs.live_trace import LiveTrace
from pstep.tui.cli.inputs import cursor_at, opened
from pstep.tui.cli.options import command
from pstep.tui.cli.printing import progress, say, say_json


@command
@click.option("--step", type=int, required=True, help="Where the branch begins.")
@click.option(
    "--pick", "picks", multiple=True, metavar="C.O", help="An option that `choices` lists."
)
@click.option("--draw", "redrawn", metavar="C", help="Draw this conflict again, or all.")
@click.option(
    "--set", "edits", multiple=True, metavar="EDIT", help='As in "a in 2 = 0" or "charge(2) = +".'
)
@click.option("--steps", type=click.IntRange(0), help="Run to this step. Default: the old last.")
@click.option("-o", "--output", required=True, metavar="TRACE", help="Gets all the branches.")
def branch_command(
    trace: str,
    step: int,
    picks: tuple[str, ...],
    redrawn: str | None,
    edits: tuple[str, ...],
    steps: int | None,
    output: str,
    most: int,
    branch: int,
    as_json: bool,
) -> None:
    """Add a branch to a trace: by another choice or draw, or by changing a count or a charge."""
    if bool(picks) + bool(redrawn) + bool(edits) != 1:
        raise click.UsageError("Give either --pick or --set, or else --draw.")
    refuse_to_replace_other_files(output)
    with opened(trace) as store, closing(LiveTrace(store)) as live:
        cursor = cursor_at(store, branch, step)
        if edits:
            number = edit(live, cursor, edits)
        else:
            alternatives = Alternatives(hearing_of(cursor, step), most)
            if redrawn:
                number = draw(live, cursor, alternatives, conflicts_named(redrawn, alternatives))
            else:
                picked = dict(option_named(text, alternatives) for text in picks)
                number = pick(live, cursor, alternatives, picked)
        with progress("step", steps) as pulse:
            live.reach(number, store.last(branch) if steps is None else steps, pulse)
        live.save(output)
        last, has_halted = store.last(number), store.has_halted(number)
    if as_json:
        say_json({"branch": number, "fork": step, "step": last, "halted": has_halted})
    else:
        end = f"{'halts at' if has_halted else 'reaches'} step {last}"
        say(f"branch {number} leaves at step {step} and {end}")
