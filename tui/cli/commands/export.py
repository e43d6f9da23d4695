"""`pstep export`: a trace, for other programs."""

from itertools import takewhile

import click

from pstep.snapshots.exports.formats import FORMATS, export, format_of
from pstep.snapshots.runs.conditions import condition_for
from pstep.snapshots.runs.cursor import Cursor
from pstep.tui.cli.inputs import opened
from pstep.tui.cli.options import command
from pstep.tui.cli.printing import text_output
from pstep.tui.cli.streams import has_reader


@command
@click.option("--format", "form", type=click.Choice(list(FORMATS.values())), help="Default: by -o.")
@click.option("--from", "first", type=int, default=0, help="The first step. Default: 0.")
@click.option("--to", "last", type=int, help="The last step. Default: the trace's.")
@click.option("--watch", "watches", multiple=True, metavar="EXPRESSION", help="A column of CSV.")
@click.option("-o", "--output", metavar="FILE", help="Write here, not to standard output.")
def export_command(
    trace: str,
    form: str | None,
    first: int,
    last: int | None,
    watches: tuple[str, ...],
    output: str | None,
    branch: int,
) -> None:
    """Write out the configurations of a trace, as JSON lines, CSV or LaTeX."""
    form = form or format_of(output or "") or ("csv" if watches else "jsonl")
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
            export(file, form, wanted, columns)
