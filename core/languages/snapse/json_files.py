"""The JSON of WebSnapse v3 and WebSnapse Reloaded."""

import json
from contextlib import suppress
from functools import partial
from typing import Any

from pstep.core.errors import Position, PstepError, suggest
from pstep.core.languages.snapse.drawing import Drawing, refuse_feature, whole_number
from pstep.core.languages.snapse.json_text import JsonText
from pstep.core.model.numbers import digits

_TYPES = ("regular", "input", "output")
_NEURON = {"id", "type", "position", "content", "rules"}
_SYNAPSE = {"from", "to", "weight"}


def read_json(drawing: Drawing) -> None:
    _Reader(drawing).read()


class _Reader:
    def __init__(self, drawing: Drawing) -> None:
        self._drawing = drawing
        self._json = JsonText(drawing.source)

    def _position(self, start: int, *path: str | int) -> Position:
        return self._drawing.position(self._json.find(start, *path))

    def read(self) -> None:
        system, start = self._json.value, self._json.start
        self._table(system, {"neurons", "synapses"}, "the system", start)
        neurons = self._list(system, "neurons", "the system", start)
        places = self._json.members(self._json.find(start, "neurons"))
        for neuron, (_, at) in zip(neurons, places, strict=False):
            self._neuron(neuron, at)
        self._synapses(self._list(system, "synapses", "the system", start))

    def _table(self, value: Any, known: set[str], owner: str, start: int) -> None:
        if not isinstance(value, dict):
            raise PstepError(f"{owner} must be an object in braces", self._position(start))
        for key in value:
            if key not in known and value[key]:
                self._drawing.unknown(key, owner, self._position(start, key))

    def _list(self, table: dict[str, Any], key: str, owner: str, start: int) -> list[Any]:
        if table.get(key) is None:
            return []
        if not isinstance(listed := table[key], list):
            raise PstepError(f"the {key} of {owner} must be a list", self._position(start, key))
        return listed

    def _id(self, table: dict[str, Any], key: str, owner: str, start: int) -> str:
        if type(id := table.get(key)) not in (str, int) or id == "":
            message = f'{owner} needs "{key}", with an id in quotes'
            raise PstepError(message, self._position(start, key))
        return _text(id)

    def _neuron(self, neuron: Any, start: int) -> None:
        drawing, position = self._drawing, self._position(start)
        self._table(neuron, _NEURON, "a neuron", start)
        label = self._id(neuron, "id", "a neuron", start)
        kind, content = neuron.get("type", "regular"), neuron.get("content")
        owner = f"the neuron {label}"
        if kind not in _TYPES:
            kind, position = _text(kind), self._position(start, "type")
            refuse_feature(kind, position)
            raise PstepError(f"{owner} has the type {kind}", position, suggest(kind, _TYPES))
        if kind != "regular" or content is None:
            drawing.neuron(label, position)
        elif type(content) is int:
            drawing.neuron(label, position, content)
        else:
            at = self._position(start, "content")
            drawing.neuron(label, at, whole_number(_text(content), f"the content of {owner}", at))
        if kind == "input":
            train = "" if content is None else _text(content)
            if isinstance(content, list):
                train = "".join(f"{_text(count)}," for count in content)
            drawing.written_input(label, train, self._position(start, "content"))
        elif kind == "output":
            drawing.output(label, position, is_terminal=True)
        if isinstance(point := neuron.get("position"), dict):
            drawing.place(label, point.get("x"), point.get("y"))
        if rules := self._list(neuron, "rules", owner, start):
            self._rules(label, rules, self._json.find(start, "rules"))

    def _rules(self, label: str, rules: list[Any], start: int) -> None:
        places = zip(rules, self._json.members(start), strict=False)
        for number, (text, (_, at)) in enumerate(places, 1):
            if not isinstance(text, str):
                message = f"rule {number} of the neuron {label} must be a text in quotes"
                raise PstepError(message, self._position(at))
            self._drawing.written_rule(label, number, text, partial(self._json.inside, at))

    def _synapses(self, synapses: list[Any]) -> None:
        """There can be very many, so they are looked for in the text only if one is unusual."""
        drawing, nowhere = self._drawing, self._position(0)
        links, notes = drawing.network.links, len(drawing.notes)
        with suppress(PstepError, KeyError, TypeError):
            for synapse in synapses:
                source, target, weight = synapse["from"], synapse["to"], synapse["weight"]
                is_plain = type(source) is type(target) is str and type(weight) is int
                if is_plain and len(synapse) == len(_SYNAPSE):
                    drawing.synapse(source, target, nowhere, weight)
        if sum(map(len, links)) == len(synapses) and len(drawing.notes) == notes:
            return
        del drawing.notes[notes:]
        for targets in links:
            targets.clear()
        places = self._json.members(self._json.find(self._json.start, "synapses"))
        for synapse, (_, at) in zip(synapses, places, strict=False):
            self._synapse(synapse, at)

    def _synapse(self, synapse: Any, start: int) -> None:
        self._table(synapse, _SYNAPSE, "a synapse", start)
        source, target = (self._id(synapse, key, "a synapse", start) for key in ("from", "to"))
        position, what = self._position(start), f"the weight from {source} to {target}"
        weight = whole_number(_text(synapse.get("weight", 1)), what, position)
        self._drawing.written_synapse(source, target, position, weight)


def _text(value: Any) -> str:
    if isinstance(value, list | dict):
        return "a list" if isinstance(value, list) else "an object"
    if isinstance(value, str):
        return value
    return digits(value) if type(value) is int else json.dumps(value)
