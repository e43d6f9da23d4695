"""The files of Snapse: a list of neurons, and then a block of fields for each."""

import re
from collections.abc import Iterator
from functools import partial
from operator import add
from typing import NamedTuple

from pstep.core.errors import Position, PstepError
from pstep.core.languages.snapse.drawing import Drawing, refuse_feature, whole_number

_LIST = re.compile(r"\s*neurons\s*=\s*(\[[^\[\]]*\])\s*:?")
_OPENING = re.compile(r"\s*([NO][0-9]+)\s*\{")
_FIELD = re.compile(r"\s*(\w+)\s*=\s*((?:\{(?:[^{}]|\{[^{}]*\})*\}|[^:{}=\n])*+)\s*:?")
_CLOSING = re.compile(r"\s*\}")
_END = re.compile(r"[\s`]*\Z")
_NEEDED = ("spikes", "rules", "outsynapses")
_LEFT_FROM_A_RUN = ("delay", "storedGive", "storedConsume", "storedReceived", "bitString")
_FIELDS = {*_NEEDED, *_LEFT_FROM_A_RUN, "outputNeuron", "position"}


class _Value(NamedTuple):
    text: str
    start: int


def read_snapse(drawing: Drawing) -> None:
    _Reader(drawing).read()


class _Reader:
    def __init__(self, drawing: Drawing) -> None:
        self._drawing = drawing
        self._text = drawing.source.text
        self._at = max(0, self._text.find("neurons"))

    def _take(self, pattern: re.Pattern[str], what: str) -> re.Match[str]:
        if not (found := pattern.match(self._text, self._at)):
            offset = len(self._text) - len(self._text[self._at :].lstrip())
            raise PstepError(f"expected {what}", self._drawing.position(offset))
        self._at = found.end()
        return found

    def read(self) -> None:
        drawing, found = self._drawing, self._take(_LIST, "a list such as neurons = [N0, N1]:")
        listed = list(self._names(_Value(found[1], found.start(1))))
        outputs = {label for label, _, is_output in listed if is_output}
        blocks = []
        while not _END.match(self._text, self._at):
            blocks.append(self._block(outputs))
        seen = set()
        for label, position, _ in listed:
            drawing.id(label, position, "the list of neurons")
            if label in seen:
                raise PstepError(f"there are two neurons with the id {label}", position)
            seen.add(label)
        for label, position, fields in blocks:
            if label not in seen:
                raise PstepError(f"the neuron {label} is not in the list of neurons", position)
            self._connect(label, position, fields)

    def _names(self, value: _Value) -> Iterator[tuple[str, Position, bool]]:
        """An output is listed as `O3`, and defined as `N3`."""
        for found in re.finditer(r"[^\s,\[\]]+", value.text):
            position = self._drawing.position(value.start + found.start())
            if not re.fullmatch("[NO][0-9]+", found[0]):
                message = f"expected a neuron such as N3 or O3, not {found[0][:40]}"
                raise PstepError(message, position)
            yield f"N{found[0][1:]}", position, found[0].startswith("O")

    def _block(self, outputs: set[str]) -> tuple[str, Position, dict[str, _Value]]:
        drawing, found = self._drawing, self._take(_OPENING, "a neuron, which starts as in N0{")
        label, position = f"N{found[1][1:]}", drawing.position(found.start(1))
        fields: dict[str, _Value] = {}
        while not (closing := _CLOSING.match(self._text, self._at)):
            found = self._take(_FIELD, "a field such as spikes = 2:, or '}'")
            if found[1] in fields:
                message = f"the neuron {label} has {found[1]} twice"
                raise PstepError(message, drawing.position(found.start(1)))
            if found[1] not in _FIELDS:
                drawing.unknown(found[1], "a neuron", drawing.position(found.start(1)))
            fields[found[1]] = _Value(found[2].strip(), found.start(2))
        self._at = closing.end()
        for field in _NEEDED:
            if field not in fields:
                raise PstepError(f"the neuron {label} lacks the field {field}", position)
        self._declare(label, position, fields, label in outputs or self._is_output(fields))
        return label, position, fields

    def _is_output(self, fields: dict[str, _Value]) -> bool:
        text, start = fields.get("outputNeuron", ("false", 0))
        if text.lower() not in ("true", "false"):
            raise PstepError("expected True or False", self._drawing.position(start))
        return text.lower() == "true"

    def _number(self, label: str, fields: dict[str, _Value], field: str) -> int:
        text, start = fields.get(field, ("0", 0))
        what = f"the {field} of the neuron {label}"
        return whole_number(text, what, self._drawing.position(start))

    def _declare(
        self, label: str, position: Position, fields: dict[str, _Value], is_output: bool
    ) -> None:
        drawing = self._drawing
        drawing.neuron(label, position, 0 if is_output else self._number(label, fields, "spikes"))
        if is_output:
            drawing.output(label, position, is_terminal=True)
        elif self._number(label, fields, "delay") > 0:
            drawing.saved_while_closed(label, drawing.position(fields["delay"].start))
        point = re.fullmatch(r"\((.*?),(.*?),[^,]*\)", fields.get("position", ("",))[0])
        if point and point[0].count(",") == 2:
            drawing.place(label, point[1], point[2], is_y_upwards=True)

    def _connect(self, label: str, position: Position, fields: dict[str, _Value]) -> None:
        drawing, (text, start) = self._drawing, fields["rules"]
        if not re.fullmatch(r"\{\s*(?:\[[^\[\]]*\]\s*(?:,\s*)?)*+\}", text):
            if re.search(r"\]\s*_?\w*\s*(?:->|\|\|)", text):
                refuse_feature("division", drawing.position(start))
            message = f"the rules of the neuron {label} must be written as in {{[a/a->a;0]}}"
            raise PstepError(message, drawing.position(start))
        rules = list(re.finditer(r"\[\s*+([^\[\]]+)\]", text))
        for number, rule in enumerate(rules, 1):
            drawing.written_rule(label, number, rule[1], partial(add, start + rule.start(1)))
        targets = list(self._names(fields["outsynapses"]))
        for target, at, _ in targets:
            drawing.written_synapse(label, target, at, 1)
        if rules and not targets:
            note = (
                f"the neuron {label} has no synapse: pstep applies its rules, and Snapse does not"
            )
            drawing.notes.append((position, note))
