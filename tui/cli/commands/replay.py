"""`pstep replay`: the debugger, on a trace."""

from pstep.tui.cli.launch import replay
from pstep.tui.cli.options import command


@command
def replay_command(trace: str, breaks: tuple[str, ...], branch: int) -> None:
    """Open the debugger on a saved run."""
    replay(trace, breaks, branch)
