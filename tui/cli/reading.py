"""The commands that read a trace: `show`, `find` and `export`."""

import json
from collections.abc import Iterator
from contextlib import closing, contextmanager

import click

from pstep.core.numbers import abbreviated
from pstep.snapshots import search
from pstep.snapshots.archive import Archive
from pstep.snapshots.cursor import Cursor
from pstep.snapshots.reports import step_json
from pstep.snapshots.trace import condition_for
from pstep.tui.cli import options
from pstep.tui.cli.printing import configuration_lines, say, say_json, text_output, warn


@contextmanager
def opened(path: str) -> Iterator[Archive]:
    with closing(Archive.open(path)) as archive:
        if archive.warning:
            warn(archive.warning)
        yield archive


def cursor_at(archive: Archive, branch: int, step: int | None) -> Cursor:
    return Cursor(archive, branch, archive.last(branch) if step is None else step)


@options.command
@click.argument("trace")
@options.step
@options.branch
@options.as_json
def show(trace: str, step: int | None, branch: int, as_json: bool) -> None:
    """Print one configuration of a trace."""
    with opened(trace) as archive:
        cursor = cursor_at(archive, branch, step)
        if as_json:
            say_json(step_json(cursor))
            return
        say(f"step {cursor.number} of {archive.last(branch)}{': halted' * cursor.step.halted}")
        say(*configuration_lines(cursor.configuration))
        for firing in cursor.firings():
            rule, where = cursor.rule(firing.rule), cursor.membrane(firing.membrane).path
            say(f"fired {rule.name} ×{abbreviated(firing.times)} in {where}: {rule.text}")
        for number, other in enumerate(archive.contents.branches[1:], 1):
            say(f"--branch {number} leaves at step {other.fork}: {other.title}")


@options.command
@click.argument("trace")
@click.argument("condition")
@options.branch
@options.as_json
def find(trace: str, condition: str, branch: int, as_json: bool) -> None:
    """List the steps of a trace at which a condition hits."""
    with opened(trace) as archive:
        steps = list(search.hits(archive, branch, condition_for(archive, condition)))
    if as_json:
        say_json({"steps": steps})
    else:
        say(*map(str, steps))
        if not steps:
            click.echo("no step hits it", err=True)


@options.command
@click.argument("trace")
@click.option("--format", "form", type=click.Choice(["jsonl"]), default="jsonl")
@click.option("-o", "--output", metavar="FILE", help="Write here, not to standard output.")
@options.branch
def export(trace: str, form: str, output: str | None, branch: int) -> None:
    """Write out the configurations of a trace."""
    with opened(trace) as archive, text_output(output) as file:
        for cursor in Cursor(archive, branch).through(archive.last(branch)):
            print(json.dumps(step_json(cursor)), file=file)
