"""A graph fitted into a rectangle of characters: where its boxes lie, and its wires run."""

from collections.abc import Iterator, Mapping
from itertools import accumulate, islice
from typing import NamedTuple

from pstep.core.graphs import grid as grids
from pstep.core.graphs.graph import Graph, Link
from pstep.tui.figures.wiring import Point, Rectangle, Wire, route

MOST_NODES, MOST_LINKS = 48, 72
_WIDEST_BOXES = 24, 16, 12, 10
_COLUMN_GAPS, _ROW_GAPS = range(4, 11), range(1, 4)
_MOST_PACKED = 12
_MOST_ROUTINGS = 3


class Circuit(NamedTuple):
    boxes: dict[int, Rectangle]
    wires: dict[Link, Wire]


def fitted(graph: Graph, widths: Mapping[int, int], tall: int, room: Point) -> Circuit | None:
    """`widths` are what the boxes would like, and all are `tall`. None if it does not fit."""
    if not graph.is_within(MOST_NODES, MOST_LINKS):
        return None
    for boxes, size in islice(_arrangements(graph, widths, tall, room), _MOST_ROUTINGS):
        if (wires := route(boxes, graph.wires(), size, graph.is_spiking)) is not None:
            return Circuit(boxes, wires)
    return None


def _arrangements(
    graph: Graph, widths: Mapping[int, int], tall: int, room: Point
) -> Iterator[tuple[dict[int, Rectangle], Point]]:
    for grid in _grids(graph, room[0]):
        rows = max(row for _, row in grid.values()) + 1
        columns = [0] * (max(column for column, _ in grid.values()) + 1)
        for node, (column, _) in grid.items():
            columns[column] = max(columns[column], widths[node])
        narrowed = ([min(width, most) for width in columns] for most in _WIDEST_BOXES)
        is_dense = len(graph.wires()) > len(grid)
        across = [(each, s) for each in narrowed if (s := _spread(each, _COLUMN_GAPS, room[0]))]
        down = _spread([tall] * rows, _ROW_GAPS[: 2 + is_dense], room[1])
        if across and down:
            # A shorter name is better than wires with no room between them.
            columns, (xs, width, _) = max(
                across, key=lambda each: min(each[1][2], 5 + 2 * is_dense)
            )
            ys, height, _ = down
            yield (
                {n: Rectangle(xs[c], ys[r], columns[c], tall) for n, (c, r) in grid.items()},
                (width, height),
            )


def _grids(graph: Graph, width: int) -> Iterator[grids.Grid]:
    if own := grids.from_positions(graph):
        yield own
    if (layers := grids.layered(graph)) != own:
        yield layers
    yield grids.transposed(layers)
    if 1 < len(layers) <= _MOST_PACKED:
        yield grids.packed(graph, max((width + 5) // (_WIDEST_BOXES[-1] + 5), 1))


def _spread(sizes: list[int], gaps: range, room: int) -> tuple[list[int], int, int] | None:
    """Where each begins, the whole length with margins for wires that go around, and the gap."""
    spare, between = room - sum(sizes), len(sizes) - 1
    if spare < between * gaps[0]:
        return None
    gap = min(max((spare - 1) // max(between, 1), gaps[0]), gaps[-1])
    margins = min(spare - gap * between, 6)
    starts = list(accumulate((size + gap for size in sizes[:-1]), initial=margins // 2))
    return starts, sum(sizes) + gap * between + margins, gap
