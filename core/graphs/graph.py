"""Nodes and weighted, directed links. A node is a membrane's id, or a port."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from pstep.core.model.places import ENVIRONMENT

Link = tuple[int, int]
"""A source and a target."""


def port(neuron: int, is_output: bool) -> int:
    """The node from which an ordinary neuron gets its input, or to which its output goes."""
    return ENVIRONMENT - 1 - 2 * neuron - is_output


def is_port(node: int) -> bool:
    return node < ENVIRONMENT


def membrane_of(node: int) -> int:
    return (ENVIRONMENT - 1 - node) // 2 if is_port(node) else node


@dataclass
class Graph:
    targets: dict[int, Mapping[int, int]]
    """For every node, the weights of its links by target."""
    inputs: Sequence[int] = ()
    outputs: Sequence[int] = ()
    positions: Mapping[int, tuple[float, float]] = field(default_factory=dict)
    is_spiking: bool = False
    """Then all the links of a node carry at once, and none leads back to where it began."""

    def links(self) -> Iterator[Link]:
        for source, targets in self.targets.items():
            yield from ((source, target) for target in targets if target != source)

    def after(self, node: int) -> list[int]:
        return [target for target in self.targets[node] if target != node]

    def before(self, node: int) -> list[int]:
        return [each for each, targets in self.targets.items() if node in targets and each != node]

    def is_within(self, most_nodes: int, most_links: int) -> bool:
        if len(self.targets) > most_nodes:
            return False
        return sum(len(self.after(node)) for node in self.targets) <= most_links

    def wires(self) -> dict[Link, bool]:
        """The lines to draw, and whether each goes both ways, as a channel between cells can."""
        found: dict[Link, bool] = {}
        for source, target in self.links():
            if not self.is_spiking and (target, source) in found:
                found[target, source] = True
            else:
                found[source, target] = False
        return found

    def among(self, nodes: Iterable[int]) -> "Graph":
        kept = set(nodes)
        return Graph(
            {
                node: {target: weight for target, weight in targets.items() if target in kept}
                for node, targets in self.targets.items()
                if node in kept
            },
            [node for node in self.inputs if node in kept],
            [node for node in self.outputs if node in kept],
            self.positions,
            self.is_spiking,
        )

    def star(self, centre: int, neighbours: Sequence[int]) -> "Graph":
        """Only the links to and from `centre`."""
        targets: dict[int, Mapping[int, int]] = {
            node: {centre: self.targets[node][centre]} if centre in self.targets[node] else {}
            for node in neighbours
        }
        targets[centre] = {n: w for n, w in self.targets[centre].items() if n in targets}
        return Graph(targets, is_spiking=self.is_spiking)

    def depths(self) -> dict[int, int]:
        """Every node with its distance from an input or another start, nearest first."""
        reached = {target for _, target in self.links()}
        starts = [*self.inputs, *(node for node in self.targets if node not in reached)]
        found: dict[int, int] = {}
        for roots in starts, *([node] for node in self.targets):
            queue = [root for root in dict.fromkeys(roots) if root not in found]
            found.update(dict.fromkeys(queue, 0))
            for node in queue:
                new = [target for target in self.targets[node] if target not in found]
                found.update(dict.fromkeys(new, found[node] + 1))
                queue += new
        return found
