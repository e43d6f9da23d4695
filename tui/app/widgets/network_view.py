"""The picture of a network for some room: whole if it fits, and else around one node."""

from pstep.core.graphs.graph import Graph
from pstep.core.graphs.systems import Linkage, Traffic, may_be_graph
from pstep.snapshots.debugging.view import View
from pstep.tui.app.widgets.cards import Cards
from pstep.tui.figures.circuit import MOST_NODES, Circuit, fitted
from pstep.tui.figures.network import Painter, Picture
from pstep.tui.figures.wiring import Point

_MOST_NEIGHBOURS = 15


class NetworkView:
    """Wiring takes a while, so the last circuit is kept for as long as it suits."""

    def __init__(self) -> None:
        self.centre: int | None = None
        """The node that the last picture is around, unless it was whole."""
        self._linkage: Linkage | None = None
        self._circuit: tuple[object, Circuit | None] = None, None

    def linkage(self, view: View) -> Linkage | None:
        """None for nested membranes, and for a trace whose model is not compiled yet."""
        if not (may_be_graph(view.cursor.configuration) and (model := view.store.model_at_hand())):
            return None
        if self._linkage is None or self._linkage.model is not model:
            self._linkage = Linkage(model)
        return self._linkage

    def draw(self, cards: Cards, traffic: Traffic, selected: int, room: Point) -> Picture:
        graph = cards.graph
        painter, self.centre = Painter(graph, cards, traffic, selected), None
        circuit = self._fitted(graph, cards, room)
        # Weights that find no place on their wires are listed below, and can make it too tall.
        if circuit and len((whole := painter.whole(circuit)).lines) <= room[1]:
            return whole
        self.centre = selected if selected in graph.targets else next(iter(graph.targets))
        rows = min(max(room[1], 3), _MOST_NEIGHBOURS)
        return painter.around(self.centre, (room[0], rows), cards.tall)

    def _fitted(self, graph: Graph, cards: Cards, room: Point) -> Circuit | None:
        if len(graph.targets) > MOST_NODES:
            return None
        widths = {node: cards.width(node) for node in graph.targets}
        if (key := (graph, widths, cards.tall, room)) != self._circuit[0]:
            self._circuit = key, fitted(*key)
        return self._circuit[1]
