"""Finding a way for each wire between boxes of characters: short, straight, and seldom crossed.

A wire never enters a box or runs along another, and crosses one only at a right angle.
"""

from collections.abc import Mapping
from heapq import heapify, heappop, heappush
from typing import NamedTuple

from pstep.core.graphs.graph import Link

Point = tuple[int, int]
LEFT, RIGHT, UP, DOWN = WAYS = (-1, 0), (1, 0), (0, -1), (0, 1)
_BEND, _CROSSING, _BESIDE_A_BOX, _AT_A_CORNER, _A_ROW = 3, 7, 2, 22, 2
_BESIDE_A_WIRE = 2
_ATTEMPTS = 3


class Rectangle(NamedTuple):
    x: int
    y: int
    width: int
    height: int

    def cells(self, margin: int = 0) -> list[Point]:
        columns = range(self.x - margin, self.x + self.width + margin)
        return [
            (x, y) for y in range(self.y - margin, self.y + self.height + margin) for x in columns
        ]

    def doors(self) -> dict[tuple[Point, Point], int]:
        """Each cell of the border with a way out of it, and what that costs."""
        x, y, width, height = self
        found = {}
        for row in range(y, y + height):
            cost = _AT_A_CORNER * (row in (y, y + height - 1))
            found[(x, row), LEFT] = found[(x + width - 1, row), RIGHT] = cost
        for column in range(x + 1, x + width - 1):
            cost = 1 + abs(column - x - width // 2) // 2
            found[(column, y), UP] = found[(column, y + height - 1), DOWN] = cost
        return found


class Wire(NamedTuple):
    path: list[Point]
    """From the source's border, or from a wire of the same source, to the target's border."""
    is_two_way: bool


def way(start: Point, end: Point) -> Point:
    return end[0] - start[0], end[1] - start[1]


def route(
    boxes: Mapping[int, Rectangle], links: Mapping[Link, bool], size: Point, branches: bool
) -> dict[Link, Wire] | None:
    """With `branches`, the wires of one source can begin as one. None if there is no room."""

    def length(link: Link) -> int:
        source, target = boxes[link[0]], boxes[link[1]]
        return abs(source.x - target.x) + 3 * abs(source.y - target.y)

    order = sorted(links, key=length)
    for _ in range(_ATTEMPTS):
        board = _Board(boxes, size, branches)
        stuck = next((link for link in order if not board.connect(link, links[link])), None)
        if stuck is None:
            return board.wires
        order.sort(key=lambda link: link != stuck)
    return None


class _Board:
    def __init__(self, boxes: Mapping[int, Rectangle], size: Point, branches: bool) -> None:
        self.wires: dict[Link, Wire] = {}
        self._boxes, self._branches = boxes, branches
        self._free = dict.fromkeys(Rectangle(0, 0, *size).cells(), 0)
        """What each cell costs besides its length."""
        for box in boxes.values():
            self._free.update({cell: _BESIDE_A_BOX for cell in box.cells(1) if cell in self._free})
        for box in boxes.values():
            for cell in box.cells():
                del self._free[cell]
        self._plain: dict[Point, tuple[int, list[Point]]] = {}
        """The cells with one wire and no arrowhead or fork: its source, and the ways still open."""

    def connect(self, link: Link, is_two_way: bool) -> bool:
        if not (path := self._search(link, is_two_way)):
            return False
        self.wires[link] = Wire(path, is_two_way)
        self._plain.pop(path[0], None)
        for at, cell in enumerate(path[1:-1], 1):
            is_head = at == len(path) - 2 or (is_two_way and at == 1)
            for beside in (cell[0] - 1, cell[1]), (cell[0] + 1, cell[1]):
                if beside in self._free:
                    self._free[beside] += _BESIDE_A_WIRE
            if self._free.pop(cell, None) is None:
                self._plain.pop(cell, None)
            elif not is_head:
                used = way(cell, path[at - 1]), way(cell, path[at + 1])
                self._plain[cell] = link[0], [each for each in WAYS if each not in used]
        return True

    def _search(self, link: Link, is_two_way: bool) -> list[Point]:
        """A*, over a cell and the way in which the wire leaves it."""
        source, box = link[0], self._boxes[link[1]]
        free, plain = self._free, self._plain
        ends = {(cell, (-dx, -dy)): cost for (cell, (dx, dy)), cost in box.doors().items()}
        left, top, right, bottom = box.x, box.y, box.x + box.width - 1, box.y + box.height - 1
        starts = self._boxes[source].doors()
        for cell, (owner, open_ways) in plain.items() if self._branches else ():
            if owner == source:
                starts.update({(cell, each): 1 for each in open_ways})

        def rest(x: int, y: int) -> int:
            return max(left - x, x - right, 0) + _A_ROW * max(top - y, y - bottom, 0)

        queue = [
            (cost + rest(*cell), -cost, cell, to, (cell,)) for (cell, to), cost in starts.items()
        ]
        heap: list[tuple[int, int, Point, Point, tuple[Point, ...]]] = [*queue]
        heapify(heap)
        seen = set()
        while heap:
            _, credit, cell, to, path = heappop(heap)
            if to not in WAYS:
                return list(path)
            if (cell, to) in seen:
                continue
            seen.add((cell, to))
            ahead, cost = (cell[0] + to[0], cell[1] + to[1]), (_A_ROW if to[1] else 1) - credit
            is_first_head = is_two_way and len(path) == 1
            if (ahead, to) in ends:
                is_straight = len(path) > 1 + is_two_way and way(path[-2], cell) == to
                if is_straight and cell in free:
                    cost += ends[ahead, to]
                    heappush(heap, (cost, -cost, ahead, (0, 0), (*path, ahead)))
                continue
            if ahead in free:
                cost += free[ahead]
                turns = [to] if is_first_head else [to, to[::-1], (-to[1], -to[0])]
            elif ahead in plain and not is_first_head:
                owner, open_ways = plain[ahead]
                is_across = to in open_ways and (-to[0], -to[1]) in open_ways
                cost += _CROSSING
                turns = [to] * (is_across and not (self._branches and owner == source))
            else:
                continue
            estimate, longer = rest(*ahead), (*path, ahead)
            for turn in turns if ahead not in path else ():
                if (ahead, turn) not in seen:
                    total = cost + _BEND * (turn != to)
                    heappush(heap, (total + estimate, -total, ahead, turn, longer))
        return []
