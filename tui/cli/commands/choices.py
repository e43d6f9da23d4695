"""`pstep choices`: the other ways in which a step could have gone."""

import click

from pstep.core.analyses.alternatives import Alternatives
from pstep.snapshots.inquiries.branch import conflicts_json
from pstep.snapshots.inquiries.why import hearing_of
from pstep.snapshots.runs import search
from pstep.snapshots.runs.conditions import condition_for
from pstep.tui.cli.inputs import cursor_at, opened
from pstep.tui.cli.options import command
from pstep.tui.cli.printing import say, say_json


@command
@click.option("--step", type=int, help="List this step's alternatives.")
def choices_command(trace: str, step: int | None, most: int, branch: int, as_json: bool) -> None:
    """List the steps that could have gone another way, or the alternatives of one."""
    with opened(trace) as store:
        if step is None:
            steps = list(search.hits(store, branch, condition_for(store, "choice")))
            say_json({"steps": steps}) if as_json else say(*[*map(str, steps)] or ["no choices"])
            return
        cursor = cursor_at(store, branch, step)
        alternatives, is_marked = Alternatives(hearing_of(cursor, step), most), cursor.step.choice
    if as_json:
        say_json({"step": step, "conflicts": conflicts_json(alternatives)})
        return
    for number, dilemma in enumerate(alternatives.dilemmas, 1):
        say(f"conflict {number}: {dilemma.subject}")
        if odds := dilemma.told_odds():
            say(f"  odds: {odds}; branch --draw {number} draws again")
            if not dilemma.is_complete:
                continue
        for at in range(1, len(dilemma.options) + 1):
            say(f"  {number}.{at}  {dilemma.described(at - 1)}{'  (taken)' * (at == 1)}")
        if not dilemma.is_complete:
            say(f"  {dilemma.rest}: raise --most")
    if not alternatives.dilemmas:
        say(alternatives.told_none(step, is_marked))
