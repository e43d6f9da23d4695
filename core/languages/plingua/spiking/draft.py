"""A spiking system as its sentences have given it, in any order, and the model that it makes."""

from dataclasses import dataclass, field
from typing import NamedTuple

from pstep.core.errors import Position, PstepError
from pstep.core.languages.networks import NetworkBuilder
from pstep.core.languages.plingua.sentences import Draft
from pstep.core.model.modes import Mode
from pstep.core.model.network import SPIKE, Train
from pstep.core.model.numbers import abbreviated
from pstep.core.model.rules import Guard
from pstep.core.parsing.notes import Notes

MODES = {"@mseq": Mode.SEQUENTIAL, "@masynch": Mode.ASYNCHRONOUS}
"""What each word means with the value 1."""


class Firing(NamedTuple):
    label: str
    position: Position
    guard: Guard | None
    takes: int
    emits: int
    delay: int

    @property
    def text(self) -> str:
        text = f"[{_spikes(self.takes)} --> {_spikes(self.emits)}]'{self.label}"
        text += f' "{self.guard.text}"' if self.guard else ""
        return text + (f" :: {abbreviated(self.delay)}" if self.delay else "")


def _spikes(count: int) -> str:
    return {0: "#", 1: SPIKE}.get(count) or f"{SPIKE}*{abbreviated(count)}"


@dataclass(eq=False, repr=False)
class NetworkDraft(Draft):
    neurons: list[tuple[str, Position]] = field(default_factory=list)
    spikes: dict[str, tuple[int, Position]] = field(default_factory=dict)
    synapses: list[tuple[str, str, Position]] = field(default_factory=list)
    firings: list[Firing] = field(default_factory=list)
    input: tuple[str, Position] | None = None
    arrivals: dict[int, tuple[int, Position]] = field(default_factory=dict)
    """By step, the spikes that come to the input."""
    outputs: list[tuple[str, Position]] = field(default_factory=list)
    modes: dict[str, Position] = field(default_factory=dict)
    """The words of `MODES` that are set to 1."""

    @property
    def mode(self) -> Mode:
        if len(self.modes) > 1:
            message = "pstep does not run @mseq = 1 together with @masynch = 1"
            raise PstepError(message, [*self.modes.values()][-1], "Set one of them to 0.")
        return next((MODES[word] for word in self.modes), Mode.MAXIMALLY_PARALLEL)

    def built(self, notes: Notes) -> NetworkBuilder:
        if not self.neurons:
            raise PstepError("this model has no neurons", hint="Give it some: @mu = n1, n2;")
        builder = NetworkBuilder()
        for label, position in self.neurons:
            builder.neuron(label, position, self.spikes.get(label, (0,))[0])
        for synapse in self.synapses:
            builder.synapse(*synapse)
        for label, position in self.outputs:
            builder.output(label, position, is_terminal=False)
        if self.input:
            builder.input(self.input[0], self._train(), self.input[1], is_terminal=False)
        elif self.arrivals:
            notes.add(min(self.arrivals.items())[1][1], "@minst has no effect without @min")
        for label, (_, position) in self.spikes.items():
            if label not in builder:
                notes.add(position, f"there is no neuron {label} for these spikes", position)
        for firing in self.firings:
            label, position, guard, takes, emits, delay = firing
            if label in builder:
                text = firing.text
                builder.rule(
                    label, position, text, guard=guard, takes=takes, emits=emits, delay=delay
                )
            else:
                notes.add(position, f"there is no neuron {label} for this rule", position)
        return builder

    def _train(self) -> Train:
        runs, last = [], 0
        for step, (spikes, _) in sorted(self.arrivals.items()):
            runs += [(0, step - last - 1), (spikes, 1)]
            last = step
        return Train(runs)
