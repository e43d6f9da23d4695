"""The course of an arrow between two frames: straight, or by the shortest way around the others."""

from collections import Counter
from collections.abc import Mapping
from heapq import heappop, heappush
from math import dist
from typing import NamedTuple

from pstep.core.drawing.shapes import Point, towards

_CLEAR, _AROUND, _APART, _PER_BEND = 4, 10, 3.5, 12
_MOST_CORNERS_TRIED = 40


class Frame(NamedTuple):
    """A rectangle with rounded corners, by its centre and half of its size."""

    x: float
    y: float
    across: float
    down: float
    radius: float = 0

    @property
    def centre(self) -> Point:
        return self.x, self.y

    def holds(self, point: Point) -> bool:
        dx = max(abs(point[0] - self.x) - self.across + self.radius, 0)
        dy = max(abs(point[1] - self.y) - self.down + self.radius, 0)
        return dx * dx + dy * dy <= self.radius**2

    def edge(self, inside: Point, outside: Point) -> Point:
        for _ in range(14):
            middle = towards(inside, outside, dist(inside, outside) / 2)
            inside, outside = (middle, outside) if self.holds(middle) else (inside, middle)
        return outside

    def meets(self, start: Point, end: Point, margin: float) -> bool:
        """Whether a straight line comes so near."""
        low, high = 0.0, 1.0
        for axis, half in (0, self.across + margin), (1, self.down + margin):
            offset, span = self[axis] - start[axis], end[axis] - start[axis]
            if span:
                first, second = sorted(((offset - half) / span, (offset + half) / span))
                low, high = max(low, first), min(high, second)
            if low >= high or (not span and abs(offset) >= half):
                return False
        return True


class Courses:
    def __init__(self, frames: Mapping[int, Frame], avoids: bool) -> None:
        self._frames, self._avoids = frames, avoids
        self._uses: Counter[tuple[int, int, int]] = Counter()
        """Each arrow that bends at a corner keeps further from it than the last."""

    def between(self, source: int, target: int, has_opposite: bool) -> list[Point]:
        first, last = self._frames[source], self._frames[target]
        points = [first.centre, *self._bends(source, target), last.centre]
        if has_opposite and not points[2:]:
            x, y = towards((0, 0), (first.y - last.y, last.x - first.x), _APART)
            points = [(point[0] + x, point[1] + y) for point in points]
        return [first.edge(*points[:2]), *points[1:-1], last.edge(points[-1], points[-2])]

    def _bends(self, source: int, target: int) -> list[Point]:
        """A*, over the corners of the frames that are found to be in the way."""
        frames, end = self._frames, self._frames[target].centre
        corners: dict[tuple[int, int, int], Point] = {}
        queue: list[tuple[float, float, tuple[tuple[int, int, int], ...]]] = [(0, 0, ())]
        done: set[tuple[tuple[int, int, int], ...]] = set()
        while self._avoids and queue and len(done) < _MOST_CORNERS_TRIED:
            _, cost, path = heappop(queue)
            if path[-1:] in done:
                continue
            done.add(path[-1:])
            here = corners[path[-1]] if path else frames[source].centre
            left = () if path else (source,)
            if not (pending := self._in_the_way(here, end, (*left, target))):
                self._uses.update(path)
                return [corners[corner] for corner in path]
            for node in pending:
                for corner in ((node, x, y) for x in (-1, 1) for y in (-1, 1)):
                    there = corners[corner] = self._corner(*corner)
                    blocking = self._in_the_way(here, there, left)
                    pending += [each for each in blocking if each not in pending][
                        : 12 - len(pending)
                    ]
                    if not blocking:
                        total = cost + dist(here, there) + _PER_BEND * (1 + self._uses[corner])
                        heappush(queue, (total + 1.3 * dist(there, end), total, (*path, corner)))
        return []

    def _corner(self, node: int, x: int, y: int) -> Point:
        frame, away = self._frames[node], _AROUND + _APART * min(self._uses[node, x, y], 4)
        return frame.x + x * (frame.across + away), frame.y + y * (frame.down + away)

    def _in_the_way(self, start: Point, end: Point, but: tuple[int, ...]) -> list[int]:
        return [n for n, f in self._frames.items() if n not in but and f.meets(start, end, _CLEAR)]
