"""What a plot in a file shows, as plain numbers of any size."""

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

Value = int | float | Fraction | Decimal


class Line(NamedTuple):
    label: str
    x: Sequence[Value]
    y: Sequence[Value]
    band: tuple[Sequence[Value], Sequence[Value]] | None = None
    """The lower and the upper edge of its spread, at each x."""
    level: Value | None = None
    """A value that it should reach, drawn dotted in the same colour."""


class Chart(NamedTuple):
    """Lines that share both axes. Charts in one file are stacked, over one axis of x."""

    lines: Sequence[Line]
    x_label: str = "step"
    y_label: str = ""
    title: str = ""
    level_label: str = "level"


class Grid(NamedTuple):
    """Counts as shaded cells, with a named row for each list. A column covers `span` steps."""

    rows: dict[str, Sequence[int]]
    first: int
    last: int
    span: int
    meaning: str


class Marks(NamedTuple):
    """For each named row, the steps at which it has each kind of mark. A mark covers `span`."""

    rows: dict[str, tuple[list[int], ...]]
    """Where it spikes, is closed, and loses a spike."""
    first: int
    last: int
    span: int


Panel = Chart | Grid | Marks
