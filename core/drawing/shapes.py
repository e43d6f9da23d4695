"""What a layout makes and a writer renders. Lengths are in points, and y runs down the page."""

from collections.abc import Iterator
from math import dist
from typing import NamedTuple

from pstep.core.drawing.text import Text

FONT_SIZE = 10
_HEAD, _BEND = 6, 16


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


Point = tuple[float, float]


class Arrow(NamedTuple):
    """A line with rounded bends, from (x, y) through points that are measured from there."""

    x: float
    y: float
    points: list[Point]
    is_two_way: bool = False

    def line(self) -> list[tuple[Point, ...]]:
        """Its start, and then a point for each straight piece, and three for each cubic curve."""
        points = self._absolute()
        points[-1] = towards(points[-1], points[-2], _HEAD * 0.7)
        points[0] = towards(points[0], points[1], _HEAD * 0.7 * self.is_two_way)
        pieces: list[tuple[Point, ...]] = [(points[0],)]
        for before, bend, after in zip(points, points[1:], points[2:], strict=False):
            reach = min(_BEND, dist(before, bend) / 2, dist(bend, after) / 2)
            near = (towards(bend, each, reach / 3) for each in (before, after))
            pieces += (towards(bend, before, reach),), (*near, towards(bend, after, reach))
        return [*pieces, (points[-1],)]

    def heads(self) -> Iterator[list[Point]]:
        points = self._absolute()
        for tip, behind in [(points[-1], points[-2]), *[(points[0], points[1])] * self.is_two_way]:
            x, y = towards(tip, behind, _HEAD)
            dx, dy = (y - tip[1]) * 0.36, (tip[0] - x) * 0.36
            yield [tip, (x + dx, y + dy), towards(tip, behind, _HEAD * 0.75), (x - dx, y - dy)]

    def _absolute(self) -> list[Point]:
        return [(self.x + x, self.y + y) for x, y in ((0, 0), *self.points)]


def towards(start: Point, end: Point, distance: float) -> Point:
    share = distance / (dist(start, end) or 1)
    return start[0] + (end[0] - start[0]) * share, start[1] + (end[1] - start[1]) * share


Shape = Box | Caption | Arrow


class Drawing(NamedTuple):
    """Later shapes cover earlier ones."""

    width: float
    height: float
    shapes: list[Shape]

    def moved(self, x: float, y: float) -> list[Shape]:
        return [shape._replace(x=shape.x + x, y=shape.y + y) for shape in self.shapes]


def length(points: float) -> str:
    return f"{points:.1f}".removesuffix(".0")
