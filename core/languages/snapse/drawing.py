"""What the formats share: a network that is drawn on a canvas, with its rules as texts."""

import math
import re
from bisect import bisect_right
from collections.abc import Callable
from typing import Any

from pstep.core.errors import Position, PstepError, Source, printable
from pstep.core.languages.networks import NetworkBuilder
from pstep.core.languages.regular_expressions import Unreadable
from pstep.core.languages.snapse.rules import WrittenRule, read_rule
from pstep.core.model.model import Model, Recipe
from pstep.core.model.network import Train
from pstep.core.model.numbers import read_integer

_FEATURES = {
    "astro": "astrocytes",
    r"anti[-_ ]?spik": "anti-spikes",
    "divi[sd]|budding": "neuron division or budding",
}


class Drawing(NetworkBuilder):
    def __init__(self, source: Source) -> None:
        super().__init__()
        self.source = source
        self._line_starts = [0, *(found.end() for found in re.finditer("\n", source.text))]
        self._read: dict[str, WrittenRule] = {}
        self._unknown: set[str] = set()

    def position(self, offset: int) -> Position:
        line = bisect_right(self._line_starts, offset)
        return Position(self.source, line, offset - self._line_starts[line - 1] + 1)

    def neuron(self, label: str, position: Position, spikes: int = 0) -> int:
        if not label.strip() or printable(label) != label:
            message = f'the id "{printable(label)}" is blank or has a control character'
            raise PstepError(message, position)
        return super().neuron(label, position, spikes)

    def written_rule(
        self, label: str, number: int, text: str, offset_of: Callable[[int], int]
    ) -> None:
        """`offset_of` tells where in the file a character of the text is."""
        if self.network.ids[label] in self.network.terminals:
            if number == 1:
                note = f"{label} is an input or an output, so its rules are never applied"
                self.notes.append((self.position(offset_of(0)), note))
            return
        try:
            rule = self._read.get(text) or self._read.setdefault(text, read_rule(text))
        except PstepError as error:
            at = error.offset if isinstance(error, Unreadable) else 0
            message = f"rule {number} of the neuron {label}, at character {at + 1}: {error.message}"
            raise PstepError(message, self.position(offset_of(at)), error.hint) from None
        shown, guard, takes, emits, delay = rule
        position = self.position(offset_of(0))
        self.rule(label, position, shown, guard=guard, takes=takes, emits=emits, delay=delay)

    def written_synapse(self, source: str, target: str, position: Position, weight: int) -> None:
        if (
            source in self
            and self.network.ids.get(target) in self.network.links[self.network.ids[source]]
        ):
            note = f"the synapse from {source} to {target} is given twice, and counts once"
            self.notes.append((position, note))
        self.synapse(source, target, position, weight)

    def written_input(self, label: str, text: str, position: Position) -> None:
        try:
            train = Train.read(text)
        except PstepError as error:
            raise PstepError(f"the input {label}: {error.message}", position, error.hint) from None
        self.input(label, train, position, is_terminal=True)

    def place(self, label: str, x: Any, y: Any, is_y_upwards: bool = False) -> None:
        """A position changes no run, so one that is no pair of numbers is passed over."""
        try:
            point = float(x), -float(y) if is_y_upwards else float(y)
        except (TypeError, ValueError, OverflowError):
            return
        if all(map(math.isfinite, point)):
            self.network.positions[self.network.ids[label]] = point

    def saved_while_closed(self, label: str, position: Position) -> None:
        note = f"the file was saved during a delay of the neuron {label}, which starts open here"
        self.notes.append((position, note))

    def unknown(self, field: str, owner: str, position: Position) -> None:
        """A field that no tool known to pstep writes. In another tool it might change the run."""
        refuse_feature(field, position)
        if field not in self._unknown:
            self._unknown.add(field)
            self.notes.append((position, f"pstep ignores the field {field} of {owner}"))

    def model(self, recipe: Recipe, **fields: Any) -> Model:
        network = self.network
        if not network.labels:
            raise PstepError("this system has no neurons", self.position(0))
        if len(set(network.positions.values())) < 2 or len(network.positions) < len(network.labels):
            network.positions.clear()
        return super().model(recipe, **fields)


def refuse_feature(word: str, position: Position) -> None:
    for sign, feature in _FEATURES.items():
        if re.search(sign, word, re.IGNORECASE):
            raise PstepError(f"pstep does not run {feature}", position)


def whole_number(text: str, what: str, position: Position) -> int:
    if not (found := re.fullmatch(r"\s*([-+]?[0-9]+)(?:\.0*)?\s*", text)):
        raise PstepError(f"{what} must be a whole number, not {text[:40] or 'empty'}", position)
    return read_integer(found[1])
