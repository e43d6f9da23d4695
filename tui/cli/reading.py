"""The commands that read a trace: `show`, `find`, `export`, `watch` and `coverage`."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from itertools import takewhile

import click

from pstep.core.model.numbers import abbreviated
from pstep.snapshots.debugging.breakpoints import Watch
from pstep.snapshots.exports import formats
from pstep.snapshots.exports.formats import FORMATS
from pstep.snapshots.exports.json_forms import step_json
from pstep.snapshots.format.store import TraceStore
from pstep.snapshots.runs import search
from pstep.snapshots.runs.cursor import Cursor
from pstep.snapshots.runs.trace import condition_for
from pstep.tui.cli import options
from pstep.tui.cli.printing import configuration_lines, say, say_json, say_plot, text_output, warn
from pstep.tui.cli.streams import has_reader


@contextmanager
def opened(path: str) -> Iterator[TraceStore]:
    with closing(TraceStore.open(path)) as store:
        if store.warning:
            warn(store.warning)
        yield store


def cursor_at(store: TraceStore, branch: int, step: int | None) -> Cursor:
    return Cursor(store, branch, store.last(branch) if step is None else step)


@options.command
@click.argument("trace")
@options.step
@options.branch
@options.as_json
def show(trace: str, step: int | None, branch: int, as_json: bool) -> None:
    """Print one configuration of a trace."""
    with opened(trace) as store:
        cursor = cursor_at(store, branch, step)
        if as_json:
            say_json(step_json(cursor))
            return
        say(f"step {cursor.number} of {store.last(branch)}{': halted' * cursor.step.halted}")
        say(*configuration_lines(cursor.configuration))
        for firing in cursor.firings():
            rule, where = cursor.rule(firing.rule), cursor.membrane(firing.membrane).path
            say(f"fired {rule.name} ×{abbreviated(firing.times)} in {where}: {rule.text}")
        for number, other in enumerate(store.contents.branches[1:], 1):
            say(f"--branch {number} leaves at step {other.fork}: {other.title}")


@options.command
@click.argument("trace")
@click.argument("condition")
@options.branch
@options.as_json
def find(trace: str, condition: str, branch: int, as_json: bool) -> None:
    """List the steps of a trace at which a condition hits."""
    with opened(trace) as store:
        steps = list(search.hits(store, branch, condition_for(store, condition)))
    if as_json:
        say_json({"steps": steps})
    else:
        say(*map(str, steps))
        if not steps:
            click.echo("no step hits it", err=True)


@options.command
@click.argument("trace")
@click.option("--format", "form", type=click.Choice(list(FORMATS.values())), help="Default: by -o.")
@click.option("--from", "first", type=int, default=0, help="The first step. Default: 0.")
@click.option("--to", "last", type=int, help="The last step. Default: the trace's.")
@click.option("--watch", "watches", multiple=True, metavar="EXPRESSION", help="A column of CSV.")
@click.option("-o", "--output", metavar="FILE", help="Write here, not to standard output.")
@options.branch
def export(
    trace: str,
    form: str | None,
    first: int,
    last: int | None,
    watches: tuple[str, ...],
    output: str | None,
    branch: int,
) -> None:
    """Write out the configurations of a trace, as JSON lines, CSV or LaTeX."""
    form = form or formats.format_of(output or "") or ("csv" if watches else "jsonl")
    if watches and form != "csv":
        raise click.UsageError("--watch goes with --format csv.")
    with opened(trace) as store:
        last = store.last(branch) if last is None else last
        cursor, _ = Cursor(store, branch, first), store.entry(branch, last)
        if last < first:
            raise click.UsageError(f"--from {first} comes after --to {last}.")
        columns = [condition_for(store, text, as_watch=True) for text in watches]
        with text_output(output) as file:
            wanted = takewhile(lambda _: has_reader(file), cursor.through(last))
            formats.export(file, form, wanted, columns)


@options.command
@click.argument("trace")
@click.argument("expressions", nargs=-1, required=True)
@options.branch
@options.as_json
def watch(trace: str, expressions: tuple[str, ...], branch: int, as_json: bool) -> None:
    """Plot expressions over the steps of a trace."""
    with opened(trace) as store:
        watches = [Watch(condition_for(store, text, as_watch=True)) for text in expressions]
        if as_json:
            values = {w.condition.text: list(_values(store, branch, w)) for w in watches}
            say_json({"watches": values})
            return
        for each in watches:
            while each.is_behind(store, branch):
                each.search_on(store)
    from pstep.tui.plots import stairs

    say_plot({each.condition.text: stairs(each.samples, each.searched) for each in watches})


def _values(store: TraceStore, branch: int, watch: Watch) -> Iterator[float]:
    for entry, last in store.stretches(branch):
        for first, end, value in search.readings_in(store, entry, last, watch.condition):
            is_exact = isinstance(value, int) or abs(value) > 10**15
            yield from [int(value) if is_exact else float(value)] * (end - first + 1)


@options.command
@click.argument("trace")
@options.branch
@options.as_json
def coverage(trace: str, branch: int, as_json: bool) -> None:
    """List the rules that never fired in a trace."""
    from pstep.snapshots.inquiries.coverage import coverage

    with opened(trace) as store:
        store.last(branch)
        covered = coverage(store, branch)
    say_json(covered.json()) if as_json else say(covered.summary(), *map(str, covered.gaps))
