"""What the spiking statements of a model have declared, in any order."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field

from pstep.core.errors import Position, PstepError
from pstep.core.languages.networks import NetworkBuilder


@dataclass(eq=False, repr=False)
class Circuit:
    start: Position
    """Where its first statement is."""
    builder: NetworkBuilder = field(default_factory=NetworkBuilder)
    wiring: list[Callable[[], None]] = field(default_factory=list)
    """Synapses, inputs and outputs wait here until all neurons are known."""
    instances: set[Hashable] = field(default_factory=set)
    """Two equal instances of a rule in one neuron are one rule."""
    terminals: dict[str, str] = field(default_factory=dict)
    """Whether each is an input or an output."""

    def terminal(self, label: str, position: Position, kind: str) -> None:
        self.builder.neuron(label, position)
        self.terminals[label] = kind

    def synapse(self, source: str, target: str, position: Position, weight: int) -> None:
        if self.terminals.get(source) == "output":
            raise PstepError(f"a synapse cannot start at the terminal output {source}", position)
        if self.terminals.get(target) == "input":
            raise PstepError(f"a synapse cannot lead to the terminal input {target}", position)
        self.builder.synapse(source, target, position, weight)

    def wired(self) -> NetworkBuilder:
        for connect in self.wiring:
            connect()
        return self.builder
