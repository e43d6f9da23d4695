"""`pstep diff`: where two runs part."""

import click

from pstep.snapshots.exports.json_forms import Json
from pstep.snapshots.inquiries.diff import first_parting
from pstep.snapshots.inquiries.side_by_side import Row, side_by_side
from pstep.snapshots.runs.cursor import Cursor
from pstep.tui.cli.inputs import opened
from pstep.tui.cli.options import command
from pstep.tui.cli.printing import figure_width, progress, say, say_figure, say_json


@command
@click.argument("a")
@click.argument("b", required=False)
@click.option("--branch", type=int, default=0, help="Read this branch of B.")
@click.option("--against", type=int, default=0, help="Read this branch of A.")
@click.option("--side-by-side", "is_beside", is_flag=True, help="Print both runs where they part.")
@click.option("--step", type=int, help="Print both runs side by side at this step.")
def diff_command(
    a: str,
    b: str | None,
    branch: int,
    against: int,
    is_beside: bool,
    step: int | None,
    as_json: bool,
) -> int:
    """Show the first step at which two traces part. With no B, two branches of A."""
    if b is None and branch == against:
        raise click.UsageError("Give a second trace, or --branch.")
    with opened(a) as first, opened(b or a) as second, progress("step") as pulse:
        runs = Cursor(first, against), Cursor(second, branch)
        if step is not None:
            longer = max(runs, key=lambda run: run.store.last(run.branch))
            longer.store.entry(longer.branch, step)
        parting, last = first_parting(*runs, pulse), first.last(against)
        if is_beside and step is None:
            step = parting.step if parting else last
        rows = [] if step is None else side_by_side(*runs, step)
    names = (a, b) if b and b != a else (f"branch {against}", f"branch {branch}")
    if as_json:
        result: Json = parting.json() if parting else {"step": None, "differences": []}
        if rows:
            listed = [{"a": row.a, "b": row.b, "differs": row.differs} for row in rows]
            result["side_by_side"] = {"step": step, "rows": listed}
        say_json(result)
    elif parting:
        say(f"the runs part at step {parting.step}", *([] if rows else parting.lines(*names)))
    else:
        say(f"the runs are the same, in steps 0 to {last}")
    if rows and not as_json:
        _say_rows(f"{names[0]}, step {step}", f"{names[1]}, step {step}", rows)
    return 1 if parting else 0


def _say_rows(a: str, b: str, rows: list[Row]) -> None:
    from pstep.tui.figures.columns import row_lines, titles

    width = min(figure_width(), 130)
    say_figure([titles(a, b, width), *(line for row in rows for line in row_lines(row, width))])
