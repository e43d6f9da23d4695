"""The graph of a spiking system or a tissue, and the links that a step uses."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from pstep.core.engine.instances import is_chosen
from pstep.core.graphs.graph import Graph, Link, membrane_of, port
from pstep.core.model.configuration import Configuration, Membrane
from pstep.core.model.model import Model
from pstep.core.model.names import Template
from pstep.core.model.network import Network
from pstep.core.model.places import ENVIRONMENT
from pstep.core.model.rules import Region, Relation
from pstep.core.model.step import Step


def may_be_graph(now: Configuration) -> bool:
    """Told without the model, which a trace would have to compile."""
    cells = sum(map(len, now.root.groups.values()))
    return now.is_spiking or 2 <= cells == len(now.by_id) - 1


class _Channel(NamedTuple):
    """What a rule does between the cell that it belongs to, or a partner of it, and one other."""

    home: str | None
    label: str | None
    relation: Relation
    other: str | None
    sends: bool
    receives: bool


class Linkage:
    """How one model links its membranes."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self._synapses = _synapses(model.network) if model.network else None
        self._channels = {} if model.network else dict.fromkeys(_channels(model))

    def graph(self, now: Configuration) -> Graph | None:
        """A tissue is two or more cells side by side, with none inside them, and some link."""
        if self._synapses or not may_be_graph(now):
            return self._synapses
        sorts: dict[tuple[str, str], list[Membrane]] = {}
        for cell in now.root.children:
            sorts.setdefault((cell.label, cell.kind), []).append(cell)
        outside = now.root.label, now.root.kind
        # All cells of one sort share one table, so that a large tissue takes little room.
        reach: dict[tuple[str, str], dict[int, int]] = {sort: {} for sort in (*sorts, outside)}
        ids = {sort: {cell.id: 1 for cell in cells} for sort, cells in sorts.items()}
        ids[outside] = {ENVIRONMENT: 1}
        for sort in sorts:
            for channel in self._channels_of(*sort):
                others = [each for each in sorts if _fits(channel.other, each[0])]
                for other in [outside] if channel.relation is Relation.OUTSIDE else others:
                    reach[sort].update(ids[other] if channel.sends else {})
                    reach[other].update(ids[sort] if channel.receives else {})
        targets: dict[int, Mapping[int, int]] = {
            cell.id: reach[cell.label, cell.kind] for cell in now.root.children
        }
        if now.environment or reach[outside] or any(ENVIRONMENT in to for to in reach.values()):
            targets[ENVIRONMENT] = reach[outside]
        graph = Graph(targets, outputs=[ENVIRONMENT] * (ENVIRONMENT in targets))
        return graph if any(graph.links()) else None

    def _channels_of(self, label: str, kind: str) -> Iterator[_Channel]:
        homes, tunnels = self.model.kind(kind)
        for tunnel in tunnels:
            yield _Channel(None, label, Relation.TUNNEL, tunnel, sends=True, receives=False)
        for channel in self._channels:
            if channel.home in (None, kind, *homes) and _fits(channel.label, label):
                yield channel

    def traffic(self, after: Configuration, step: Step) -> "Traffic":
        """What moved in the step that led to `after`."""
        if network := self.model.network:
            fed = (id for id, train in network.inputs.items() if train.at(after.step))
            ports = {port(id, False) for id in fed if id not in network.terminals}
            return Traffic(ports.union(step.sent), set(), step.lost)
        return Traffic(set(), set(self._crossings(after, step)), {})

    def _crossings(self, after: Configuration, step: Step) -> Iterator[Link]:
        for firing in step.firings():
            partners, placed = iter(firing.partners), [firing.membrane]
            for region in self.model.rule(firing.rule).regions[1:]:
                base = placed[region.via]
                placed.append(next(partners) if is_chosen(region) else ENVIRONMENT)
                others = _every(after, region) if region.every else placed[-1:]
                yield from ((base, other) for other in others if region.gives)
                yield from ((other, base) for other in others if region.takes)


class Traffic(NamedTuple):
    senders: set[int]
    """All their links carry."""
    links: set[Link]
    lost: Mapping[int, int]
    """The spikes that came to each closed neuron."""

    def carries(self, graph: Graph, source: int, target: int) -> bool:
        is_used = source in self.senders or (source, target) in self.links
        return is_used and bool(graph.targets[source].get(target))

    def loses(self, graph: Graph, source: int, target: int) -> bool:
        return target in self.lost and self.carries(graph, source, target)


NO_TRAFFIC = Traffic(set(), set(), {})


def _fits(wanted: str | None, label: str) -> bool:
    return wanted.stands_for(label) if isinstance(wanted, Template) else wanted in (None, label)


def _every(now: Configuration, region: Region) -> list[int]:
    return [cell.id for cell in now.root.children if _fits(region.label, cell.label)]


def _channels(model: Model) -> Iterator[_Channel]:
    for rule in model.rules:
        for region in rule.regions[1:]:
            if region.relation in (Relation.SIBLING, Relation.OUTSIDE):
                home, label = None if region.via else rule.home, rule.regions[region.via].label
                moves = bool(region.gives), bool(region.takes)
                yield _Channel(home, label, region.relation, region.label, *moves)


def _synapses(network: Network) -> Graph:
    targets: dict[int, Mapping[int, int]] = dict(enumerate(network.links))
    inputs, outputs = (
        [id if id in network.terminals else port(id, is_output) for id in ids]
        for is_output, ids in ((False, network.inputs), (True, network.outputs))
    )
    for node in inputs:
        targets.setdefault(node, {membrane_of(node): 1})
    for node in outputs:
        if node not in targets:
            links = network.links[membrane_of(node)].items()
            targets[membrane_of(node)] = {node if to == ENVIRONMENT else to: w for to, w in links}
            targets[node] = {}
    return Graph(targets, inputs, outputs, network.positions, is_spiking=True)
