"""`pstep origin`: where an object came from, or went."""

import click

from pstep.snapshots.inquiries.origin import Genealogy, OriginTree, copies_at
from pstep.tui.cli.inputs import cursor_at, opened
from pstep.tui.cli.options import command
from pstep.tui.cli.printing import say, say_json


@command
@click.argument("name", metavar="OBJECT")
@click.option("--depth", type=click.IntRange(1, 100), default=3, help="Levels shown. Default: 3.")
@click.option("--fate", is_flag=True, help="Look forwards: what consumed it.")
def origin_command(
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
        copies = copies_at(cursor_at(store, branch, step), name, inside, looks_back=step is None)
        tree = OriginTree(Genealogy(store, branch, fate))
        if as_json:
            say_json(tree.json(copies, depth))
        else:
            for line in tree.lines(copies, depth):
                say(line)
