"""Rules that fired, in aligned columns: the name, how often, where, and the text."""

from collections.abc import Sequence
from typing import NamedTuple

from rich.text import Text

from pstep.tui.app.widgets.canvas import FAINT, NAME, fold

_WIDEST_NAME, _WIDEST_PLACE = 18, 24
_LEAST_ROOM = 28
"""For a rule's text to wrap in its own column."""


class RuleRow(NamedTuple):
    name: str
    times: str
    place: str
    text: str
    sign: Text = Text("  ")
    is_here: bool = False
    """It fired in the selected membrane."""


def _short(name: str) -> str:
    """A rule with no name of its own is called by its file and line, so the end tells most."""
    return name if len(name) <= _WIDEST_NAME else f"{name[:7]}…{name[8 - _WIDEST_NAME :]}"


class RuleTable:
    def __init__(self, rows: Sequence[RuleRow]) -> None:
        """The columns fit these rows."""
        self._name = max((len(row.sign) + len(_short(row.name)) for row in rows), default=0)
        self._times = max((len(row.times) for row in rows), default=0)
        self._place = min(max((len(row.place) for row in rows), default=0), _WIDEST_PLACE)

    def _heading(self, row: RuleRow) -> Text:
        return Text.assemble(
            row.sign,
            (_short(row.name).ljust(self._name - len(row.sign)), NAME),
            f" {row.times.rjust(self._times)} ",
            (row.place.ljust(self._place), "bold" if row.is_here else FAINT),
            "  ",
        )

    def lines(self, row: RuleRow, width: int) -> list[Text]:
        """The text has a column of its own where there is room, and else goes underneath."""
        heading = self._heading(row)
        room = width - heading.cell_len
        if room < min(len(row.text), _LEAST_ROOM):
            heading.rstrip()
            return [heading, *fold(row.text, width, "    ", most=4)]
        first, *rest = fold(row.text, room, most=4)
        return [heading + first, *(Text(" " * heading.cell_len) + line for line in rest)]
