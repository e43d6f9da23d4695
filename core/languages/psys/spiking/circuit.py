"""What the spiking statements of a model have declared, in any order."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field

from pstep.core.errors import Position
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

    def wired(self) -> NetworkBuilder:
        for connect in self.wiring:
            connect()
        return self.builder
