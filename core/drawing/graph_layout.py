"""Laying out a graph for a paper: rounded nodes in rows and columns, arrows, labels and weights."""

from collections.abc import Iterable, Mapping
from itertools import accumulate, pairwise
from math import dist
from typing import NamedTuple

from pstep.core.drawing.arrows import Courses, Frame
from pstep.core.drawing.layout import Contents, Layout
from pstep.core.drawing.shapes import Arrow, Box, Caption, Drawing, Point, Shape, towards
from pstep.core.drawing.text import Text, raised, sign
from pstep.core.graphs.graph import Graph
from pstep.core.graphs.grid import Grid
from pstep.core.model.numbers import abbreviated

_PADDING, _RADIUS, _MARGIN, _SMALLEST = (8, 5), 12, 4, (17, 12)
_GAPS = 52, 36
_HALF_A_LINE = 4.5
_MOST_WITH_CARE = 400
"""With more links, all are straight, and a label keeps its usual place."""


class Node(NamedTuple):
    contents: Contents
    is_bare: bool = False
    """An input or an output is only its text."""
    is_shaded: bool = False


class GraphLayout:
    def __init__(self, layout: Layout, graph: Graph, grid: Grid, nodes: Mapping[int, Node]) -> None:
        self._layout, self._graph, self._nodes = layout, graph, nodes
        self._insides = {id: layout.inside(node.contents, 0) for id, node in nodes.items()}
        halves = {id: self._halves(id) for id in nodes}
        longest = max(layout.width(node.contents.label) for node in nodes.values())
        gaps = max(_GAPS[0], min(longest, 90)), _GAPS[1]
        xs, ys = (
            _centres(((grid[id][axis], halves[id][axis]) for id in nodes), gaps[axis])
            for axis in (0, 1)
        )
        self._frames = {
            id: Frame(xs[grid[id][0]], ys[grid[id][1]], *half, min(_RADIUS, *half))
            for id, half in halves.items()
        }
        self._lines: list[tuple[Point, Point]] = []
        self._texts: list[Frame] = []

    def page(self, below: Drawing) -> Drawing:
        wires = self._graph.wires()
        is_careful = len(wires) <= _MOST_WITH_CARE
        courses = Courses(self._frames, is_careful)
        paths = {link: courses.between(*link, link[::-1] in wires) for link in wires}
        self._lines = [line for path in paths.values() for line in pairwise(path) if is_careful]
        shapes: list[Shape] = []
        for link, ((x, y), *rest) in paths.items():
            shapes.append(Arrow(x, y, [(p[0] - x, p[1] - y) for p in rest], wires[link]))
        for (source, target), path in paths.items():
            if (weight := self._graph.targets[source][target]) != 1:
                shapes.append(self._weight(sign(abbreviated(weight)), path))
        for id in self._nodes:
            shapes += self._node(id)
        points = [point for path in paths.values() for point in path]
        for f in *self._frames.values(), *self._texts:
            points += (f.x - f.across, f.y - f.down), (f.x + f.across, f.y + f.down)
        (left, right), (top, bottom) = ((min(c), max(c)) for c in zip(*points, strict=True))
        shapes = Drawing(0, 0, shapes).moved(_MARGIN - left, _MARGIN - top)
        height = bottom - top + 2 * _MARGIN
        shapes += below.moved(_MARGIN, height)
        height += below.height + _MARGIN * bool(below.shapes)
        return Drawing(max(right - left, below.width) + 2 * _MARGIN, height, shapes)

    def _halves(self, id: int) -> Point:
        width, height, _ = self._insides[id]
        if self._nodes[id].is_bare:
            return width / 2 + 4, height / 2 + 1
        across, down = width / 2 + _PADDING[0], height / 2 + _PADDING[1]
        return max(across, _SMALLEST[0]), max(down, _SMALLEST[1])

    def _node(self, id: int) -> list[Shape]:
        node, inside, (x, y, across, down, radius) = (
            self._nodes[id],
            self._insides[id],
            self._frames[id],
        )
        shapes = inside.moved(x - inside.width / 2, y - inside.height / 2)
        if self._graph.is_spiking:
            shapes = [
                each._replace(x=x - self._layout.width(each.text) / 2)
                for each in shapes
                if isinstance(each, Caption)
            ]
        if node.is_bare:
            return shapes
        label, charge = node.contents.label, node.contents.charge
        label = raised(label, charge) if charge else label
        half, under = self._layout.width(label) / 2, down + _HALF_A_LINE + 1.5
        beside = across - 5 + half if half < 12 else max(across - half, 0)
        shifts = beside, -beside, across - 3 + half, 3 - across - half
        spots = [(x + dx, y + dy) for dx in shifts for dy in (under, -under)]
        box = Box(x - across, y - down, 2 * across, 2 * down, radius, node.is_shaded)
        return [box, *shapes, self._caption(label, spots)]

    def _weight(self, text: Text, path: list[Point]) -> Caption:
        start, end = max(pairwise(path), key=lambda line: dist(*line))
        dx, dy = towards((0, 0), (end[1] - start[1], start[0] - end[0]), 1)
        away = abs(dx) * self._layout.width(text) / 2 + abs(dy) * _HALF_A_LINE + 2
        along = [towards(start, end, dist(start, end) * share) for share in (0.5, 0.3, 0.7, 0.15)]
        sides = (away, -away) if dy <= 0 else (-away, away)
        return self._caption(text, [(x + dx * s, y + dy * s) for x, y in along for s in sides])

    def _caption(self, text: Text, centres: list[Point]) -> Caption:
        """At the first of these places that has the least in its way."""

        def clutter(frame: Frame) -> int:
            lines = sum(frame.meets(*line, 1) for line in self._lines)
            return lines + 3 * sum(
                abs(other.x - frame.x) < other.across + frame.across
                and abs(other.y - frame.y) < other.down + frame.down
                for other in ((*self._texts, *self._frames.values()) if self._lines else ())
            )

        half = self._layout.width(text) / 2
        frame = min((Frame(*centre, half, _HALF_A_LINE) for centre in centres), key=clutter)
        self._texts.append(frame)
        return Caption(frame.x - half, frame.y + 3, text)


def _centres(halves: Iterable[tuple[int, float]], gap: float) -> list[float]:
    """Of the columns or rows, each as large as the largest in it."""
    largest: dict[int, float] = {}
    for line, half in halves:
        largest[line] = max(largest.get(line, 0), half)
    sizes = [largest[line] for line in sorted(largest)]
    return list(accumulate((a + gap + b for a, b in pairwise(sizes)), initial=0))
