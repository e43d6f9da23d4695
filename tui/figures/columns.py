"""Two runs in two columns, with `≠` between them wherever they differ."""

from itertools import zip_longest
from textwrap import wrap

from rich.cells import set_cell_size
from rich.text import Text

from pstep.core.errors import printable
from pstep.snapshots.inquiries.side_by_side import Row

_MOST_EQUAL_LINES = 3


def titles(a: str, b: str, width: int) -> Text:
    half = (width - 3) // 2
    return Text(f"{set_cell_size(printable(a), half)} │ {printable(b)}"[:width], "bold underline")


def row_lines(row: Row, width: int) -> list[Text]:
    half, indent = max((width - 3) // 2, 10), "" if row.is_heading else " "
    most = None if row.differs else _MOST_EQUAL_LINES
    sides = (
        wrap(
            printable(text).replace(" ×", "\0×"),  # A count stays beside its name.
            half,
            initial_indent=indent,
            subsequent_indent=indent + " " * row.differs,
            max_lines=most,
            placeholder=" …",
        )
        for text in (row.a, row.b)
    )
    style = "bold yellow" if row.differs else "bold cyan" if row.is_heading else ""
    between = (" ≠ ", "bold red") if row.differs else (" │ ", "dim")
    return [
        Text.assemble(
            (set_cell_size(a.replace("\0", " "), half), style),
            between,
            (b.replace("\0", " "), style),
        )
        for a, b in zip_longest(*sides, fillvalue="")
    ]
