"""`pstep why`: why a rule fired, or did not."""

import click

from pstep.core.analyses.why import fold_alike
from pstep.snapshots.inquiries.never import why_never
from pstep.snapshots.inquiries.why import explain_in_run
from pstep.tui.cli.inputs import opened
from pstep.tui.cli.options import command
from pstep.tui.cli.printing import progress, say, say_json

_MOST_MISSES = 20


@command
@click.argument("rule", default="")
@click.option("--object", "name", default="", help="Ask what could consume this object.")
@click.option("--never", default="", metavar="NAME", help="Ask why it never came, or never fired.")
@click.option("--depth", type=click.IntRange(1, 200), default=5, help="Levels of --never's tree.")
def why_command(
    trace: str,
    rule: str,
    name: str,
    never: str,
    depth: int,
    step: int | None,
    inside: str,
    branch: int,
    as_json: bool,
) -> None:
    """Tell why each instance of a rule fired in a step, or did not.

    With --object, list the rules that could consume it, nearest miss first. With neither, tell why
    nothing more fires after the halt. With --never, look at the whole run for the likeliest causes.
    """
    if never and (rule or name or step is not None):
        raise click.UsageError("--never looks at the whole run, so give no rule, object or step.")
    if never:
        _tell_never(trace, never, inside, branch, depth, as_json)
        return
    if rule and name:
        raise click.UsageError("Ask about a rule or about an object, not both.")
    with opened(trace) as store:
        explanation = explain_in_run(store, branch, step, rule, name, inside)
        if as_json:
            say_json(explanation.json())
            return
        say(explanation.title)
        rows = fold_alike(explanation.verdicts)
        shown = rows if rule or name else rows[:_MOST_MISSES]
        for row in shown:
            say(row.sentence, f"    {row.verdicts[0].rule.text}")
        if hidden := sum(len(row.verdicts) for row in rows[len(shown) :]):
            say(f"({hidden:,} further from firing are not shown: narrow with --in, or use --json)")
        say(*explanation.unwanted_lines())
        if not (rows or explanation.unwanted):
            empty = f"There are no objects {f'in {inside}' if inside else 'left'}."
            say("No membrane has such a rule." if rule or name else empty)


def _tell_never(trace: str, name: str, inside: str, branch: int, depth: int, as_json: bool) -> None:
    with opened(trace) as store:
        with progress("step", store.last(branch)) as pulse:
            never = why_never(store, branch, name, inside, pulse)
        if as_json:
            say_json(never.json(depth))
            return
        say(never.title)
        if never.came is not None:
            return
        say("", "The likeliest causes:")
        for number, root in enumerate(never.roots, 1):
            say(f"{number}. {root.sentence}")
            if root.rule:
                say(f"   {root.rule.position.short()}: {root.rule.text}")
        if never.tree == never.roots and not any(clue.children() for clue in never.tree):
            return
        say("", "What leads to it:")
        endings = {"as above": " (as above)", "deeper": " (more with --depth)"}
        for level, clue, cut in never.outline(depth):
            copies = f"×{clue.copies} " if clue.copies > 1 else ""
            say(f"{'  ' * level}{copies}{clue.sentence}{endings.get(cut, '')}")
