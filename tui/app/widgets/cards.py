"""What the picture of a network says about each neuron, input, output and cell."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from rich.cells import cell_len
from rich.text import Text

from pstep.core.graphs.graph import Graph, is_port, membrane_of
from pstep.core.model.configuration import Configuration, Membrane
from pstep.core.model.model import Model
from pstep.core.model.network import Timers, written_train
from pstep.core.model.numbers import abbreviated
from pstep.core.model.places import ENVIRONMENT
from pstep.tui.app.widgets.boxes import flow
from pstep.tui.app.widgets.canvas import ALERT, FAINT
from pstep.tui.figures.network import LOST, Card

_NEURON, _TERMINAL, _CELL = 10, 16, 22
"""The widths that their boxes would like. They do not change from step to step."""


def train_end(counts: Sequence[int], steps: int, width: int) -> Text:
    """The latest counts that fit, of a train of so many steps. The last one stands out."""
    if not counts:
        return Text("λ", FAINT)
    shown = list(counts[-width:])
    while shown[1:] and len(written_train(shown)) + (len(shown) < steps) > width:
        del shown[0]
    text = Text("…" * (len(shown) < steps) + written_train(shown))
    text.stylize("bold", -len(written_train(shown[-1:])))
    return text


@dataclass
class Cards:
    model: Model
    graph: Graph
    now: Configuration
    words: Callable[[Membrane], list[Text]]
    """What a membrane holds."""
    trains: Mapping[int, Sequence[int]]
    """The latest counts of each output."""
    lost: Mapping[int, int] = field(default_factory=dict)
    notes: Mapping[int, list[Text]] | None = None
    """With any, every box has a line more for them."""

    @property
    def tall(self) -> int:
        return (3 if self.graph.is_spiking else 4) + (self.notes is not None)

    def width(self, node: int) -> int:
        is_end = node in self.graph.inputs or node in self.graph.outputs
        usual = _CELL if not self.graph.is_spiking else _TERMINAL if is_end else _NEURON
        return max(usual, cell_len(self._label(node)) + 4, _TERMINAL * (self.notes is not None))

    def __call__(self, node: int) -> Card:
        card = self._neuron(node) if self.graph.is_spiking else self._cell(self.now.by_id[node])
        if self.notes is None:
            return card
        notes = Text(" ").join(self.notes.get(node, ()))
        return card._replace(lines=lambda width: [*card.lines(width), notes])

    def _label(self, node: int) -> str:
        if is_port(node):
            return "input" if node in self.graph.inputs else "output"
        membrane = self.now.by_id[node]
        return membrane.label + f" @{node}" * membrane.has_namesakes

    def _neuron(self, node: int) -> Card:
        neuron, label = self.now.by_id[membrane_of(node)], self._label(node)
        timers, is_own = Timers.of(neuron.properties), not is_port(node)
        if node in self.graph.inputs and self.model.network:
            train = self.model.network.inputs[neuron.id]

            def to_come(width: int) -> list[Text]:
                text = train.to_come(timers.unread, width)
                return [Text(text) if text else Text("λ", FAINT)]

            return Card(label, to_come, "input" * is_own, is_terminal=True)
        if node in self.graph.outputs:
            counts, steps = self.trains.get(neuron.id, ()), self.now.step
            foot = "output" * is_own
            return Card(label, lambda w: [train_end(counts, steps, w)], foot, is_terminal=True)
        words = self.words(neuron) or [Text("λ", FAINT)]
        if lost := self.lost.get(node):
            words = [*words, Text(f"{LOST}{abbreviated(lost)}", ALERT)]
        foot = f"closed {abbreviated(timers.delay)}" * bool(timers.delay)
        return Card(label, lambda _: [Text(" ").join(words)], foot, bool(timers.delay))

    def _cell(self, cell: Membrane) -> Card:
        words = self.words(cell)
        if cell.id == ENVIRONMENT:
            words += [Text(f"{name}^∞", FAINT) for name in sorted(self.model.inexhaustible)]

        def lines(width: int) -> list[Text]:
            first, second, *rest = *flow([[word] for word in words], width), Text(), Text()
            if rest[2:] or (rest and rest[0]):
                second = Text(" ").join([second, Text("…", FAINT)])
            return [first, second]

        states = [f"charge {cell.charge}"] * (cell.charge != "0") + [
            *map("=".join, cell.properties)
        ]
        return Card(self._label(cell.id), lines, " ".join(states), is_terminal=not cell.parent)
