"""`pstep verify`."""

import click

from pstep.core.version import RELEASE
from pstep.snapshots.inquiries import verify as verifying
from pstep.tui.cli import options
from pstep.tui.cli.printing import progress, say, say_json
from pstep.tui.cli.reading import opened


@options.command
@click.argument("trace")
@click.option("--branch", type=int, help="Check this run alone. Default: every branch.")
@options.as_json
def verify(trace: str, branch: int | None, as_json: bool) -> int:
    """Check every step of a trace against the definition of a legal step."""
    with opened(trace) as store, progress("step") as pulse:
        result = verifying.verify(store, branch, pulse)
    if as_json:
        say_json(result.json())
    else:
        say(str(result))
        if not result.legal and (maker := store.header.made_by or "0.1.0") != RELEASE:
            say(f"It was recorded by pstep {maker}. Run the model again to get a legal run.")
    return 0 if result.legal else 1
