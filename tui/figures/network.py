"""Painting a graph in characters: all of it with its wires, or one node with its neighbours.

Nothing is told by colour alone. A wire that carries is heavy, a lost spike is a cross, and a
closed neuron has a broken border.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from rich.cells import cell_len
from rich.text import Text

from pstep.core.graphs.graph import Graph, Link
from pstep.core.graphs.systems import Traffic
from pstep.core.model.numbers import abbreviated
from pstep.tui.figures.circuit import Circuit
from pstep.tui.figures.wiring import DOWN, LEFT, RIGHT, UP, Point, Rectangle, way

_CARRIES, _LOSES, _IDLE, _CLOSED = "bold green", "bold red", "dim", "yellow"
LOST = "✗"
_SHORT_LABEL = 11
_HEADS = {LEFT: "◁◀", RIGHT: "▷▶", UP: "△▲", DOWN: "▽▼"}
_JOINTS = {
    frozenset(ways): signs
    for signs, ways in {
        "─━": (LEFT, RIGHT),
        "│┃": (UP, DOWN),
        "┌┏": (RIGHT, DOWN),
        "┐┓": (LEFT, DOWN),
        "└┗": (RIGHT, UP),
        "┘┛": (LEFT, UP),
        "├┣": (UP, DOWN, RIGHT),
        "┤┫": (UP, DOWN, LEFT),
        "┬┳": (LEFT, RIGHT, DOWN),
        "┴┻": (LEFT, RIGHT, UP),
    }.items()
}


class Card(NamedTuple):
    """What is written in and on a node's box."""

    label: str
    lines: Callable[[int], list[Text]]
    """For a width."""
    foot: str = ""
    is_closed: bool = False
    is_terminal: bool = False


class Picture(NamedTuple):
    lines: list[Text]
    places: list[tuple[Rectangle, int]]
    """Where each node is."""

    def node_at(self, x: int, y: int) -> int | None:
        return next((node for box, node in self.places if (x, y) in box.cells()), None)


class _Neighbour(NamedTuple):
    """A line beside the node in the middle. The last one can stand for many links."""

    label: Text
    state: Text
    weight: str
    links: Sequence[Link]

    def text(self, width: int) -> Text:
        """A long label gives way to the state, but a short one does not."""
        label = _cut(self.label, min(max(width - self.state.cell_len - 1, _SHORT_LABEL), width))
        room = width - label.cell_len - 1
        has_room = self.state and room >= min(self.state.cell_len, 4)
        return Text.assemble(label, " ", _cut(self.state, room)) if has_room else label


class _Sheet:
    """Pieces of text by where they begin. A later one replaces one at the same place."""

    def __init__(self) -> None:
        self.pieces: dict[Point, Text] = {}
        self.places: list[tuple[Rectangle, int]] = []

    def put(self, at: Point, signs: str, style: str = "") -> None:
        for number, sign in enumerate(signs):
            self.pieces[at[0] + number, at[1]] = Text(sign, style)

    def picture(self) -> Picture:
        left, top = (min(at[axis] for at in self.pieces) for axis in (0, 1))
        lines = [Text() for _ in range(max(y for _, y in self.pieces) - top + 1)]
        ends = [left] * len(lines)
        for (x, y), piece in sorted(self.pieces.items(), key=lambda item: item[0]):
            lines[y - top].append(" " * (x - ends[y - top])).append_text(piece)
            ends[y - top] = x + piece.cell_len
        moved = [(box._replace(x=box.x - left, y=box.y - top), n) for box, n in self.places]
        return Picture(lines, moved)


def _cut(text: Text, width: int, pad: bool = False) -> Text:
    text = text.copy()
    text.truncate(max(width, 1), overflow="ellipsis", pad=pad)
    return text


class Painter(NamedTuple):
    graph: Graph
    card: Callable[[int], Card]
    traffic: Traffic
    selected: int | None

    def whole(self, circuit: Circuit) -> Picture:
        sheet, unwritten = _Sheet(), []
        for node, box in circuit.boxes.items():
            self._box(sheet, node, box)
        plain = self._wires(sheet, circuit)
        taken = {*sheet.pieces, *(cell for box in circuit.boxes.values() for cell in box.cells())}
        for link, wire in circuit.wires.items():
            if weight := self._weight(link):
                forks = {other.path[0] for other in circuit.wires.values()}
                own = wire.path[max(at for at, c in enumerate(wire.path) if c in forks) + 1 : -2]
                right = max(x for x, _ in taken)
                if spot := next(_spots(own, len(weight), plain, taken, right), None):
                    sheet.put(spot, weight, self._style(link))
                    taken.update((spot[0] + n, spot[1]) for n in range(len(weight)))
                else:
                    unwritten.append(f"{' → '.join(self.card(n).label for n in link)} {weight}")
        picture = sheet.picture()
        return picture._replace(lines=[*picture.lines, *(Text(each, _IDLE) for each in unwritten)])

    def _wires(self, sheet: _Sheet, circuit: Circuit) -> set[Point]:
        """Returns the cells that have a level wire and nothing else."""
        arms: dict[Point, dict[object, tuple[set[Point], Link]]] = {}
        heads: dict[Point, Text] = {}
        borders = {cell for box in circuit.boxes.values() for cell in box.cells()}
        for link, (path, is_two_way) in circuit.wires.items():
            owner = link[0] if self.graph.is_spiking else link
            shown = link[::-1] if is_two_way and self._carries(link[::-1]) else link
            for one, other in pairwise(path):
                for cell, to in (one, way(one, other)), (other, way(other, one)):
                    if cell not in borders:
                        arms.setdefault(cell, {}).setdefault(owner, (set(), shown))[0].add(to)
            heads[path[-2]] = self._head(link, way(*path[-2:]))
            if is_two_way:
                heads[path[1]] = self._head(link[::-1], way(path[1], path[0]))
        for cell, owners in arms.items():
            # At a crossing the upright wire is whole, so that only a fork looks joined.
            ways, link = max(owners.values(), key=lambda each: UP in each[0])
            is_heavy = self._carries(link) or link[0] in self.traffic.senders
            sheet.put(cell, _JOINTS[frozenset(ways)][is_heavy], _CARRIES if is_heavy else _IDLE)
        sheet.pieces.update(heads)
        return {cell for cell in arms if sheet.pieces[cell].plain in "─━"}

    def around(self, centre: int, room: Point, tall: int) -> Picture:
        """Its sources are listed on its left, and its targets on its right."""
        sheet, (width, height) = _Sheet(), room
        middle = min(max(cell_len(self.card(centre).label) + 4, 20), max(width // 5, 10))
        sources = [(node, centre) for node in self.graph.before(centre)]
        targets = [(centre, node) for node in self.graph.after(centre)]
        sides = [self._listed(sources, 0, height), self._listed(targets, 1, height)]
        rows = max(tall, *map(len, sides))
        level = (rows - 1) // 2
        needs = [
            max((n.text(width).cell_len + len(n.weight) + 5 for n in s), default=0) for s in sides
        ]
        spare = width - middle
        left = min(needs[0], max(spare // 2, spare - needs[1]))
        self._box(sheet, centre, Rectangle(left, level - (tall - 1) // 2, middle, tall))
        self._side(sheet, sides[0], left - 1, LEFT, left, level)
        self._side(sheet, sides[1], left + middle, RIGHT, spare - left, level)
        return sheet.picture()

    def _listed(self, links: list[Link], end: int, most: int) -> list[_Neighbour]:
        """Of too many, those that carry are kept."""
        if len(links) > most:
            links = sorted(links, key=lambda link: not self._carries(link))
        shown, rest = (links[: most - 1], links[most - 1 :]) if len(links) > most else (links, [])
        rows: list[_Neighbour] = []
        for link in shown:
            card = self.card(link[end])
            words = [*card.lines(16), *[Text(card.foot, _CLOSED)] * card.is_closed]
            state = Text(" ").join(filter(None, words))
            rows.append(_Neighbour(Text(card.label, "bold"), state, self._weight(link), [link]))
        more = _Neighbour(Text(f"… {len(rest):,} more", _IDLE), Text(), "", rest)
        return rows + [more] * bool(rest)

    def _side(
        self,
        sheet: _Sheet,
        rows: list[_Neighbour],
        door: int,
        outwards: Point,
        width: int,
        level: int,
    ) -> None:
        """A bus two cells from the box, and from it a twig to each line."""
        if not rows:
            return
        sign, top = outwards[0], level - (len(rows) - 1) // 2
        bus, twig = door + sign, max(len(row.weight) for row in rows) + 1
        room = width - twig - 3 - (sign > 0)
        busy = [top + at for at, row in enumerate(rows) if any(map(self._carries, row.links))]
        for y, row in enumerate(rows, top):
            weight, links, text = row.weight, row.links, row.text(room)
            ways = {outwards, *[UP] * (y > top), *[DOWN] * (y < top + len(rows) - 1)}
            joint = "┼╋" if y == level and len(ways) == 3 else None
            joint = joint or _JOINTS[frozenset({*ways, (-sign, 0)} if y == level else ways)]
            is_heavy = bool(busy) and min(*busy, level) <= y <= max(*busy, level)
            sheet.put((bus, y), joint[is_heavy], _CARRIES if is_heavy else _IDLE)
            line = weight.ljust(twig, "─━"[y in busy])
            sheet.put((bus + 1 if sign > 0 else bus - twig, y), line, self._style(links[0]))
            x = bus + twig + 3 if sign > 0 else bus - twig - 1 - text.cell_len
            sheet.pieces[x, y] = text
            sheet.places.append((Rectangle(x, y, text.cell_len, 1), links[0][sign > 0]))
            if sign > 0:
                sheet.pieces[bus + twig + 1, y] = self._head(links[0], RIGHT)
        if sign > 0:
            sheet.put((door, level), "─━"[bool(busy)], _CARRIES if busy else _IDLE)
        else:
            sheet.pieces[door, level] = self._head(
                rows[busy[0] - top if busy else 0].links[0], RIGHT
            )

    def _box(self, sheet: _Sheet, node: int, box: Rectangle) -> None:
        card, inner = self.card(node), box.width - 2
        a, b, c, d, across, down = "┌┐└┘─│" if card.is_terminal else "╭╮╰╯─│"
        if node == self.selected:
            a, b, c, d, across, down = "╔╗╚╝═║"
        if card.is_closed:
            across, down = "╌", "╎"
        style = _CLOSED if card.is_closed else ""

        def edge(left: str, text: Text, right: str) -> Text:
            if 0 < text.cell_len <= inner - 2:
                text = Text.assemble(" ", text, " ")
            text = _cut(text, inner)
            return Text.assemble(
                (left, style), text, (across * (inner - text.cell_len) + right, style)
            )

        inside = [*card.lines(inner - 1), *[Text()] * box.height][: box.height - 2]
        lines = [
            edge(a, Text(card.label, "bold cyan" if node == self.selected else "bold"), b),
            *(
                Text.assemble((down, style), " ", _cut(t, inner - 1, True), (down, style))
                for t in inside
            ),
            edge(c, Text(card.foot, style or _IDLE), d),
        ]
        sheet.pieces.update({(box.x, box.y + at): line for at, line in enumerate(lines)})
        sheet.places.append((box, node))

    def _carries(self, link: Link) -> bool:
        return self.traffic.carries(self.graph, *link)

    def _style(self, link: Link) -> str:
        return _CARRIES if self._carries(link) else _IDLE

    def _head(self, link: Link, to: Point) -> Text:
        if self.traffic.loses(self.graph, *link):
            return Text(LOST, _LOSES)
        return Text(_HEADS[to][self._carries(link)], _CARRIES * self._carries(link))

    def _weight(self, link: Link) -> str:
        weight = self.graph.targets[link[0]][link[1]]
        return "" if weight == 1 else f"×{abbreviated(weight, 12)}"


def _spots(
    own: list[Point], length: int, plain: set[Point], taken: set[Point], right: int
) -> Iterator[Point]:
    """Where a weight can begin: on the part of a wire that only its link uses, or beside it."""
    for x, y in reversed(own):
        if all((x + n, y) in plain and (x + n, y) in own for n in range(length)):
            yield x, y
    for x, y in reversed(own):
        for start in x + 1, x - length:
            is_inside = 0 <= start <= right + 1 - length
            if is_inside and all((start + n, y) not in taken for n in range(length)):
                yield start, y
