"""What a drawing shows of a spiking system or a tissue."""

from pstep.core.drawing.figure import Figure
from pstep.core.drawing.graph_layout import GraphLayout, Node
from pstep.core.drawing.layout import Contents, Layout, Paragraph
from pstep.core.drawing.shapes import Drawing
from pstep.core.drawing.text import name, power, prose, sign
from pstep.core.graphs import grid
from pstep.core.graphs.graph import Graph, is_port, membrane_of
from pstep.core.model.configuration import Configuration, Membrane
from pstep.core.model.model import Model
from pstep.core.model.network import SPIKE, Network, Timers
from pstep.core.model.numbers import abbreviated

_LONGEST_TRAIN = 24


class NetworkDrawing(Figure):
    """The whole graph if `top` is the environment, and else `top` with its neighbours."""

    def __init__(
        self,
        model: Model,
        graph: Graph,
        now: Configuration,
        top: Membrane,
        has_rules: bool,
        is_whole: bool,
    ) -> None:
        super().__init__(now.root, model if has_rules else None, model.inexhaustible, is_whole)
        self._now, self._network = now, model.network
        if top.parent:
            wanted = list(dict.fromkeys([*graph.before(top.id), *graph.after(top.id)]))
            self._graph = graph.star(top.id, self._neighbours(graph, top.id, wanted))
            self._grid = grid.around(self._graph, top.id)
        else:
            wanted = list(graph.depths())
            self._graph = graph.among(self._nearest(graph, wanted))
            self._grid = grid.placed(self._graph)
        self._nodes = {node: self._node(graph, node) for node in self._graph.targets}
        self._remarks: list[Paragraph] = []
        if rest := [node for node in wanted if node not in self._nodes and not is_port(node)]:
            thing = "neighbour" if top.parent else "neuron" if graph.is_spiking else "cell"
            self._remarks.append(self._omit(len(rest), thing))
        self._common = self._rules.of_every_membrane() if self._rules else []
        if self._rules and not top.parent:
            self._remarks += self._rules.of_absent_membranes()

    def laid_out(self, layout: Layout) -> Drawing:
        below = layout.inside(Contents([], self._common, [], self._remarks), 0)
        return GraphLayout(layout, self._graph, self._grid, self._nodes).page(below)

    def _nearest(self, graph: Graph, nodes: list[int]) -> set[int]:
        """As many from the first as can be drawn with all the links among them."""
        kept, links = set[int](), 0
        for node in nodes[: self._most["nodes"]]:
            links += sum((o in graph.targets[node]) + (node in graph.targets[o]) for o in kept)
            if links > self._most["links"]:
                break
            kept.add(node)
        return kept

    def _neighbours(self, graph: Graph, centre: int, nodes: list[int]) -> list[int]:
        """Some sources and some targets."""
        most, targets = self._most["namesakes"], graph.targets[centre]
        sources = [node for node in nodes if node not in targets]
        return sources[:most] + [node for node in nodes if node in targets][:most]

    def _node(self, graph: Graph, node: int) -> Node:
        membrane = self._now.by_id[membrane_of(node)]
        if self._network and (node in graph.inputs or node in graph.outputs):
            end = prose("in" if node in graph.inputs else "out")
            words = [end if is_port(node) else name(membrane.label)]
            if node in graph.inputs:
                words += self._input(self._network, membrane)
            lines: list[Paragraph] = [[word] for word in words]
            return Node(Contents(lines, [], [], []), is_bare=True)
        rules = self._rules.of(membrane) if self._rules and membrane.parent else []
        if not self._network:
            charge = sign(membrane.charge) if self._has_charges and membrane.parent else ()
            label = name(membrane.label) if membrane.parent else prose("environment")
            contents = Contents(self._objects(membrane), rules, [], [], label, charge)
            return Node(contents, is_shaded=not membrane.parent)
        spikes, delay = membrane.objects.get(SPIKE), Timers.of(membrane.properties).delay
        held: list[Paragraph] = [[power(SPIKE, spikes)]] if spikes else []
        closed: list[Paragraph] = [[prose(f"closed {abbreviated(delay)}")]] if delay else []
        return Node(Contents(held, rules, [], closed, name(membrane.label)), is_shaded=bool(delay))

    @staticmethod
    def _input(network: Network, neuron: Membrane) -> Paragraph:
        rest = network.inputs[neuron.id].to_come(
            Timers.of(neuron.properties).unread, _LONGEST_TRAIN
        )
        return [sign(rest)] if rest else []
