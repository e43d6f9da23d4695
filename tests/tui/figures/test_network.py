"""The painted characters are read back as a person would follow them."""

from rich.text import Text

from pstep.core.graphs.systems import Traffic
from pstep.tui.figures.circuit import fitted
from pstep.tui.figures.network import Card, Painter
from tests.random_graphs import random_graph

L, R, U, D = (-1, 0), (1, 0), (0, -1), (0, 1)
HEADS = {"◁": L, "◀": L, "▷": R, "▶": R, "△": U, "▲": U, "▽": D, "▼": D}
ARMS = {
    sign: ways
    for signs, ways in {
        "─━×7": {L, R},
        "│┃": {U, D},
        "┌┏": {R, D},
        "┐┓": {L, D},
        "└┗": {R, U},
        "┘┛": {L, U},
        "├┣": {U, D, R},
        "┤┫": {U, D, L},
        "┬┳": {L, R, D},
        "┴┻": {L, R, U},
    }.items()
    for sign in signs
}


def followed(picture):
    """From every arrowhead back to the one box where its wire begins: whether it carries."""
    signs = {(x, y): c for y, line in enumerate(picture.lines) for x, c in enumerate(line.plain)}
    boxes = {cell: node for box, node in picture.places for cell in box.cells()}

    def beginnings(cell, way):
        cell, back = (cell[0] + way[0], cell[1] + way[1]), (-way[0], -way[1])
        if cell in boxes:
            return [boxes[cell]]
        if signs[cell] in HEADS:
            assert HEADS[signs[cell]] == way
            return [] if is_spiking else beginnings(cell, way)
        ways = ARMS[signs[cell]] - {back} if back in ARMS[signs[cell]] else {way}
        return [node for each in ways for node in beginnings(cell, each)]

    found = {}
    for (x, y), sign in signs.items():
        if sign in HEADS:
            dx, dy = HEADS[sign]
            is_spiking = True
            sources = beginnings((x, y), (-dx, -dy))
            is_spiking = False
            (source,) = sources or beginnings((x, y), (-dx, -dy))
            found[source, boxes[x + dx, y + dy]] = sign in "◀▶▲▼"
    return found


def test_following_the_wires_gives_the_graph_back():
    drawn = 0
    for seed in range(120):
        graph, room = random_graph(seed), [(76, 20), (136, 35), (43, 17)][seed % 5 % 3]
        if circuit := fitted(graph, dict.fromkeys(graph.targets, 10), 3, room):
            drawn += 1
            traffic = Traffic({0} if graph.is_spiking else set(), set(), {})
            painter = Painter(graph, lambda n: Card(f"n{n}", lambda _: [Text("a")]), traffic, 0)
            picture = painter.whole(circuit)
            expected = {link: link[0] in traffic.senders for link in graph.links()}
            assert followed(picture) == expected, seed
            assert max(line.cell_len for line in picture.lines) <= room[0]
            weights = sum(graph.targets[source][target] == 7 for source, target in expected)
            assert sum(line.plain.count("×7") for line in picture.lines) == weights
    assert drawn > 100
