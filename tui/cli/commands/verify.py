"""`pstep verify`: a trace against the definition of a legal step."""

import click

from pstep.core.version import RELEASE
from pstep.snapshots.inquiries.verify import verify
from pstep.tui.cli.inputs import opened
from pstep.tui.cli.options import command
from pstep.tui.cli.printing import progress, say, say_json


@command
@click.option("--branch", type=int, help="Check this run alone. Default: every branch.")
def verify_command(trace: str, branch: int | None, as_json: bool) -> int:
    """Check every step of a trace against the definition of a legal step."""
    with opened(trace) as store, progress("step") as pulse:
        result = verify(store, branch, pulse)
    if as_json:
        say_json(result.json())
    else:
        say(str(result))
        if not result.legal and (maker := store.header.made_by or "0.1.0") != RELEASE:
            say(f"It was recorded by pstep {maker}. Run the model again to get a legal run.")
    return 0 if result.legal else 1
