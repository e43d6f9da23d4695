"""The commands that explain a recorded step: `why` and `origin`."""

from collections.abc import Iterator

import click

from pstep.core import limits
from pstep.snapshots.exports.json_forms import Json, public_id
from pstep.snapshots.inquiries.causes import Cause, Copies
from pstep.snapshots.inquiries.origin import Genealogy, copies_at, told_copies
from pstep.snapshots.inquiries.why import explain
from pstep.tui.cli import options
from pstep.tui.cli.printing import say, say_json
from pstep.tui.cli.reading import cursor_at, opened

_MOST_MISSES = 20
_inside = click.option(
    "--in", "inside", default="", metavar="MEMBRANE", help="A label, a path or an @id."
)


@options.command
@click.argument("trace")
@click.argument("rule", default="")
@click.option("--object", "name", default="", help="Ask what could consume this object.")
@options.step
@_inside
@options.branch
@options.as_json
def why(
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


@options.command
@click.argument("trace")
@click.argument("name", metavar="OBJECT")
@_inside
@options.step
@click.option("--depth", type=click.IntRange(1, 100), default=3, help="Levels shown. Default: 3.")
@click.option("--fate", is_flag=True, help="Look forwards: what consumed it.")
@options.branch
@options.as_json
def origin(
    trace: str,
    name: str,
    inside: str,
    step: int | None,
    depth: int,
    fate: bool,
    branch: int,
    as_json: bool,
) -> None:
    """Show the rule applications that produced an object, and what those consumed."""
    with opened(trace) as store:
        copies = copies_at(cursor_at(store, branch, step), name, inside)
        tree = _Tree(Genealogy(store, branch, fate))
        if as_json:
            say_json(tree.json(copies, depth))
        else:
            for line in tree.lines(copies, depth):
                say(line)


class _Tree:
    """Copies that turn up twice are opened only the first time."""

    def __init__(self, genealogy: Genealogy) -> None:
        self._genealogy = genealogy
        self._opened: set[object] = set()
        self._nodes = limits.Allowance("expansion")

    def _causes(self, copies: Copies) -> list[Cause] | None:
        if copies[:4] in self._opened:
            return None
        self._opened.add(copies[:4])
        causes = list(self._genealogy.causes(copies))
        self._nodes.spend(len(causes))
        return causes

    def lines(self, copies: Copies, depth: int, indent: str = "") -> Iterator[str]:
        causes = self._causes(copies) if depth else None
        yield f"{indent}{told_copies(copies)}{' (see above)' if depth and causes is None else ''}"
        if causes == []:
            yield f"{indent}  {self._genealogy.told_nothing()}"
        for cause in causes or ():
            rule = f": {cause.instance.rule.text}" if cause.instance else ""
            yield f"{indent}  {self._genealogy.told(cause)}{rule}"
            for further in cause.further:
                yield from self.lines(further, depth - 1, indent + "    ")

    def json(self, copies: Copies, depth: int) -> Json:
        result: Json = {
            "object": copies.name,
            "membrane": public_id(copies.membrane),
            "path": copies.path,
            "step": copies.step,
            "count": copies.amount,
        }
        if depth and (causes := self._causes(copies)) is not None:
            result["causes"] = [self._cause_json(cause, depth) for cause in causes]
        return result

    def _cause_json(self, cause: Cause, depth: int) -> Json:
        result: Json = {"step": cause.step, "kind": cause.kind, "count": cause.amount}
        if instance := cause.instance:
            result |= {
                "rule": instance.rule.name,
                "membrane": public_id(instance.membranes[0].id),
                "times": cause.times,
                "bindings": dict(instance.rule.bindings),
            }
        further = [self.json(copies, depth - 1) for copies in cause.further]
        return result | {"produced" if self._genealogy.is_forwards else "consumed": further}
