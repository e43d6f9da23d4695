"""What a layout makes and a writer renders. Lengths are in points, and y runs down the page."""

from typing import NamedTuple

from pstep.core.drawing.text import Text

FONT_SIZE = 10


class Box(NamedTuple):
    x: float
    y: float
    width: float
    height: float
    radius: float
    is_shaded: bool = False


class Caption(NamedTuple):
    """One line of text, from the left end of its baseline."""

    x: float
    y: float
    text: Text


Shape = Box | Caption


class Drawing(NamedTuple):
    """Later shapes cover earlier ones."""

    width: float
    height: float
    shapes: list[Shape]

    def moved(self, x: float, y: float) -> list[Shape]:
        return [shape._replace(x=shape.x + x, y=shape.y + y) for shape in self.shapes]


def length(points: float) -> str:
    return f"{points:.1f}".removesuffix(".0")
