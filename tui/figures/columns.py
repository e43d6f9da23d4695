"""Two runs in two columns, with `≠` between them wherever they differ."""

import re
from itertools import zip_longest
from textwrap import wrap

from rich.cells import set_cell_size
from rich.text import Text

from pstep.core.errors import printable
from pstep.snapshots.inquiries.side_by_side import Row

_MOST_EQUAL_LINES = 3
_FILE_AND_LINE = re.compile(r".+\.\w+:\d+")


def titles(a: str, b: str, width: int) -> Text:
    half = (width - 3) // 2
    return Text(f"{set_cell_size(printable(a), half)} │ {printable(b)}"[:width], "bold underline")


def row_lines(row: Row, width: int) -> list[Text]:
    """What both runs share is written once, across the columns, if it is too long for one."""
    half = max((width - 3) // 2, 10)
    style = "bold yellow" if row.differs else "bold cyan" if row.is_heading else ""
    a, b = row.a + row.ids[0], row.b + row.ids[1]
    sides = _wrapped(a, row, half), _wrapped(b, row, half)
    if a == b and sides[0][1:]:
        return [Text(line, style) for line in _wrapped(a, row, 2 * half + 3)]
    between = (" ≠ ", "bold red") if row.differs else (" │ ", "dim")
    return [
        Text.assemble((set_cell_size(one, half), style), between, (other, style))
        for one, other in zip_longest(*sides, fillvalue="")
    ]


def _wrapped(text: str, row: Row, width: int) -> list[str]:
    indent = "" if row.is_heading else " "
    hanging = indent + " " * (row.differs or row.is_heading)
    words = re.sub(" (?=[×@])", "\0", printable(text)).split()  # These stay beside their name.
    lines = wrap(
        " ".join(part for word in words for part in _parts(word, width - len(hanging))),
        width,
        initial_indent=indent,
        subsequent_indent=hanging,
        max_lines=None if row.differs or row.is_heading else _MOST_EQUAL_LINES,
        placeholder=" …",
        break_on_hyphens=False,
    )
    return [line.replace("\0", " ") for line in lines]


def _parts(word: str, room: int) -> list[str]:
    """A path breaks between its labels, and a rule's file gives way to its line."""
    if len(word) > room and _FILE_AND_LINE.fullmatch(word):
        return ["…" + word[1 - room :]]
    parts = [""]
    for label in re.split("(?<=/)", word):
        if len(parts[-1] + label) > room:
            parts.append("")
        parts[-1] += label
    return [
        each for part in parts for each in (part.split("\0") if part[room:] else [part]) if each
    ]
