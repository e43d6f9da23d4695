"""Putting a spiking system together, for every language that has them."""

from collections.abc import Mapping
from typing import Any

from pstep.core import limits
from pstep.core.errors import Position, PstepError, suggest
from pstep.core.model.counts import Counts
from pstep.core.model.model import Model, Recipe
from pstep.core.model.multiset import power
from pstep.core.model.names import Index
from pstep.core.model.network import NETWORK_KIND, SPIKE, Network, Timers, Train
from pstep.core.model.numbers import abbreviated
from pstep.core.model.places import ENVIRONMENT
from pstep.core.model.rules import ONE_RULE, Guard, Region, Rule, Seed


class NetworkBuilder:
    """Declare every neuron before the synapses, rules, inputs and outputs that name it."""

    def __init__(self) -> None:
        self.network = Network()
        self.spikes: list[int] = []
        self.rules: list[Rule] = []
        self.notes: list[tuple[Position, str]] = []
        self._rule_counts: dict[str, int] = {}
        self._doubted: set[tuple[Position, str]] = set()

    def __contains__(self, label: str) -> bool:
        return label in self.network.ids

    def id(self, label: str, position: Position, user: str) -> int:
        if label not in self.network.ids:
            message = f"{user} names the neuron {label}, which does not exist"
            raise PstepError(message, position, suggest(label, self.network.ids))
        return self.network.ids[label]

    def neuron(self, label: str, position: Position, spikes: int = 0) -> int:
        if label in self.network.ids:
            raise PstepError(f"there are two neurons with the id {label}", position)
        if spikes < 0:
            raise PstepError(f"the neuron {label} has {abbreviated(spikes)} spikes", position)
        limits.check("membranes", len(self.network.ids) + 1)
        id = self.network.ids[label] = len(self.network.ids)
        self.network.labels.append(label)
        self.network.links.append({})
        self.spikes.append(spikes)
        return id

    def synapse(self, source: str, target: str, position: Position, weight: int = 1) -> None:
        """One that is given twice counts once."""
        name = f"the synapse from {source} to {target}"
        start, end = self.id(source, position, name), self.id(target, position, name)
        if weight < 0:
            raise PstepError(f"{name} has the negative weight {abbreviated(weight)}", position)
        if self.network.links[start].setdefault(end, weight) != weight:
            raise PstepError(f"{name} is given twice, with different weights", position)
        if (doubt := self._doubt(start, end)) and (position, doubt) not in self._doubted:
            self._doubted.add((position, doubt))  # A family gets one warning.
            self.notes.append((position, f"{name} {doubt}"))

    def _doubt(self, start: int, end: int) -> str:
        network = self.network
        if start in network.terminals and start not in network.inputs:
            return "carries nothing, since an output only collects"
        if end in network.terminals and end in network.inputs:
            return "leads to an input, which never passes on what it receives"
        if start == end:
            return "is a loop: pstep runs it, though the standard definition forbids it"
        return ""

    def input(self, label: str, train: Train, position: Position, is_terminal: bool) -> None:
        id = self.id(label, position, "an input")
        if id in self.network.inputs:
            raise PstepError(f"the neuron {label} has two inputs", position)
        self.network.inputs[id] = train
        if is_terminal:
            self.network.terminals.add(id)

    def output(self, label: str, position: Position, is_terminal: bool) -> None:
        id = self.id(label, position, "an output")
        if id not in self.network.outputs:
            self.network.outputs.append(id)
        if is_terminal:
            self.network.terminals.add(id)
        else:
            self.network.links[id][ENVIRONMENT] = 1

    def rule(
        self,
        label: str,
        position: Position,
        text: str,
        *,
        guard: Guard | None,
        takes: int,
        emits: int,
        delay: int = 0,
        name: str | None = None,
        bindings: Mapping[str, Index] | None = None,
    ) -> Rule:
        """`E/a^takes -> a^emits; delay`. The second rule of the neuron `n` is `n.2` by default."""
        self.id(label, position, "a rule")
        number = self._rule_counts[label] = self._rule_counts.get(label, 0) + 1
        if takes < 1 or emits < 0 or delay < 0:
            fault = "takes no spike" if takes < 1 else "has a negative number"
            raise PstepError(f"rule {number} of the neuron {label} {fault}", position)
        limits.check("rules", len(self.rules) + 1)
        guard = guard or Guard(Counts.of(takes), power(SPIKE, takes))
        region = Region(
            takes=((SPIKE, takes),), claims=(ONE_RULE,), guard=guard, emits=emits, delay=delay
        )
        name = name or f"{label}.{number}"
        self.rules.append(Rule(name, label, (region,), position, lambda: text, bindings=bindings))
        return self.rules[-1]

    def model(self, recipe: Recipe, **fields: Any) -> Model:
        """`fields` are any others of a `Model`."""
        network = self.network
        unread = {
            id: Timers(unread=train.length).properties for id, train in network.inputs.items()
        }
        neurons = tuple(
            Seed(label, label, "0", ((SPIKE, spikes),) if spikes else (), (), unread.get(id, ()))
            for id, (label, spikes) in enumerate(zip(network.labels, self.spikes, strict=True))
        )
        environment = Seed("environment", NETWORK_KIND, children=neurons)
        fields["notes"] = [*fields.get("notes", ()), *self.notes]
        return Model(recipe, environment, self.rules, network=network, **fields)
