"""The diagram pane: all of a small system, or the selected part of a large one."""

from rich.text import Text
from textual import events

from pstep.core.graphs.graph import Graph, membrane_of
from pstep.core.graphs.systems import Linkage
from pstep.core.model.configuration import Membrane
from pstep.tui.app.panes.pane import Picture
from pstep.tui.app.panes.requests import Select
from pstep.tui.app.widgets.boxes import Drawing, top_of, words_of
from pstep.tui.app.widgets.canvas import ADDED, HIT
from pstep.tui.app.widgets.cards import Cards
from pstep.tui.app.widgets.network_view import NetworkView
from pstep.tui.figures import network


class Diagram(Picture):
    """Nested boxes, or for a spiking system or a tissue the network."""

    def __init__(self) -> None:
        super().__init__("diagram")
        self._followed: object = None
        self._network = NetworkView()
        self.network: network.Picture | None = None
        self.room = 0, 0
        """The most that it could have, which tells what fits before it is shown."""

    def rebuild(self) -> None:
        super().rebuild()
        # The selected box moves when those before it grow, and when the pane changes its size.
        now = self.view.selected.id, self.count, self.size
        if now != self._followed and self.size.height and not self.network:
            self._followed = now
            edges = [y for y, line in enumerate(self._lines) if {"┏", "┗"} & set(line.plain)]
            if edges:
                self.reveal(edges[0], edges[-1])

    def draw(self, width: int, height: int) -> list[Text]:
        cursor, selected = self.view.cursor, self.view.selected.id
        width = width if self.size.width else max(self.room[0], width)
        linkage, self.network = self._network.linkage(self.view), None
        if linkage and (graph := linkage.graph(cursor.configuration)):
            room = (width, height) if self.is_maximized else self.room
            self.network = self._draw_network(linkage, graph, room)
            return self.network.lines
        top = top_of(cursor.configuration, selected)
        self.set_title(f"Diagram of {top.path}" if top.parent else "Diagram")
        return Drawing(self._words, cursor.step.charges, selected).draw(top, width)

    def _draw_network(
        self, linkage: Linkage, graph: Graph, room: tuple[int, int]
    ) -> network.Picture:
        view, now, step = self.view, self.view.cursor.configuration, self.view.cursor.step
        cards = Cards(linkage.model, graph, now, self._words, view.recent_trains, step.lost)
        picture = self._network.draw(cards, linkage.traffic(now, step), view.selected.id, room)
        title, centre = "Network" if graph.is_spiking else "Tissue", self._network.centre
        self.set_title(title if centre is None else f"{title} around {cards(centre).label}")
        return picture

    def on_click(self, event: events.Click) -> None:
        if self.network and (offset := event.get_content_offset(self)):
            node = self.network.node_at(offset.x, offset.y + self._top)
            if node is not None:
                self.post(Select(membrane_of(node)))

    def _words(self, membrane: Membrane) -> list[Text]:
        cursor = self.view.cursor
        arrived = cursor.step.given.get(membrane.id, {}) if cursor.number else {}
        styles = dict.fromkeys(arrived, f"bold {ADDED}")
        styles.update(dict.fromkeys(self.view.hit.objects.get(membrane.id, ()), HIT))
        return words_of(membrane.objects, styles)
