"""`pstep why`: why a rule fired, or did not."""

import click

from pstep.snapshots.inquiries.why import explain
from pstep.tui.cli.inputs import cursor_at, opened
from pstep.tui.cli.options import command
from pstep.tui.cli.printing import say, say_json

_MOST_MISSES = 20


@command
@click.argument("rule", default="")
@click.option("--object", "name", default="", help="Ask what could consume this object.")
def why_command(
    trace: str, rule: str, name: str, step: int | None, inside: str, branch: int, as_json: bool
) -> None:
    """Tell why each instance of a rule fired in a step, or did not.

    With --object, list the rules that could consume it, nearest miss first. With neither, tell why
    nothing more fires after the halt.
    """
    if rule and name:
        raise click.UsageError("Ask about a rule or about an object, not both.")
    with opened(trace) as store:
        last = store.last(branch)
        number = max(last, 1) if step is None else step
        if not rule and store.has_halted(branch) and (step is None or (step == last and not name)):
            number = last + 1
        cursor = cursor_at(store, branch, max(0, min(number, last)))
        explanation = explain(cursor, number, rule or name, inside, is_object=bool(name))
        if as_json:
            say_json(explanation.json())
            return
        say(explanation.title)
        verdicts = explanation.verdicts if rule or name else explanation.verdicts[:_MOST_MISSES]
        for verdict in verdicts:
            membrane = verdict.membrane
            say(
                f"{verdict.verdict}: {verdict.rule.name} in {membrane.title} {verdict.sentence}",
                f"    {verdict.rule.text}",
            )
        if hidden := len(explanation.verdicts) - len(verdicts):
            say(f"({hidden:,} further from firing are not shown: narrow with --in, or use --json)")
        say(*explanation.unwanted_lines())
        if not (verdicts or explanation.unwanted):
            empty = f"There are no objects {f'in {inside}' if inside else 'left'}."
            say("No membrane has such a rule." if rule or name else empty)
