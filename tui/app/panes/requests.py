"""The messages that panes post. The debugger's screen routes each to an action."""

from collections.abc import Callable
from typing import Literal, NamedTuple


class Select(NamedTuple):
    membrane: int


class GoTo(NamedTuple):
    step: int


class ChangePoint(NamedTuple):
    """Switch a breakpoint on or off, or delete a row of the list."""

    row: int
    deletes: bool = False


class Perform(NamedTuple):
    action: Literal["redraw", "plots", "break_on_rule", "answer"]


Request = Select | GoTo | ChangePoint | Perform
Post = Callable[[Request], None]
"""Delivers at once. In Textual's queues, the next key could overtake the request."""
