"""The XML of WebSnapse v1 and v2."""

import re
from functools import partial

from pstep.core.errors import Position, PstepError
from pstep.core.languages.snapse.drawing import Drawing, refuse_feature, whole_number
from pstep.core.languages.snapse.xml_text import Element, read_elements

_FIELDS = {"id", "position", "rules", "spikes", "isInput", "isOutput", "bitstring", "outWeights"}
_LEFT_FROM_A_RUN = {"startingSpikes", "delay", "chosenRule", "currentRule"}
_ON_LOSS = "WebSnapse v1 and v2, which write such files, would keep it, so their runs can differ."


def read_xml(drawing: Drawing) -> None:
    roots = read_elements(drawing.source)
    if [root.tag for root in roots] != ["content"]:
        start = roots[-1].start if roots else 0
        raise PstepError("WebSnapse's XML is a single element <content>", drawing.position(start))
    neurons = [_Neuron(drawing, element) for element in roots[0].children]
    labels = {neuron.element.tag: neuron.label for neuron in neurons}
    for neuron in neurons:
        neuron.connect(labels)
    drawing.network.on_loss = _ON_LOSS


class _Neuron:
    def __init__(self, drawing: Drawing, element: Element) -> None:
        self._drawing, self.element = drawing, element
        self._fields: dict[str, Element] = {}
        self.label = element.tag
        for child in element.children:
            self._add_field(child)
        self.label = self._text("id") or element.tag
        if not {"spikes", "rules"} & self._fields.keys():
            refuse_feature(element.tag, self._position())
        self._declare()
        if "position" in self._fields:
            point = {child.tag: child.text for child in self._fields["position"].children}
            drawing.place(self.label, point.get("x"), point.get("y"))
        self._rules()
        if self._text("currentRule"):
            drawing.saved_while_closed(self.label, self._position("currentRule"))

    def _add_field(self, child: Element) -> None:
        position = self._drawing.position(child.start)
        if child.tag in self._fields:
            raise PstepError(f"the neuron {self.label} has <{child.tag}> twice", position)
        if child.children and child.tag in {*_FIELDS, "out"} - {"position", "outWeights"}:
            raise PstepError(f"<{child.tag}> of the neuron {self.label} must hold text", position)
        if child.tag in _FIELDS or child.tag in _LEFT_FROM_A_RUN:
            self._fields[child.tag] = child
        elif child.tag != "out" and (child.children or child.text.strip() not in ("", "false")):
            self._drawing.unknown(child.tag, "a neuron", position)

    def _text(self, field: str) -> str:
        return self._fields[field].text.strip() if field in self._fields else ""

    def _position(self, field: str = "") -> Position:
        return self._drawing.position(self._fields.get(field, self.element).start)

    def _flag(self, field: str) -> bool:
        if (text := self._text(field).lower()) not in ("", "true", "false", "0", "1"):
            message = f"{field} of the neuron {self.label} must be true or false, not {text[:40]}"
            raise PstepError(message, self._position(field))
        return text in ("true", "1")

    def _declare(self) -> None:
        drawing, label = self._drawing, self.label
        is_input, is_output = self._flag("isInput"), self._flag("isOutput")
        if is_input and is_output:
            raise PstepError(f"the neuron {label} is an input and an output", self._position())
        field = "spikes" if "spikes" in self._fields else "startingSpikes"
        text = "0" if is_input or is_output else self._text(field) or "0"
        spikes = whole_number(text, f"the spikes of the neuron {label}", self._position(field))
        drawing.neuron(label, self._position(field if spikes < 0 else ""), spikes)
        if is_output:
            drawing.output(label, self._position(), is_terminal=True)
        if is_input:
            train, position = self._text("bitstring"), self._position("bitstring")
            if re.fullmatch("[01]{2,20}", train):
                note = f"the input {label} sends {int(train)} spikes in one step, as in WebSnapse"
                drawing.notes.append((position, f"{note}: commas separate the steps"))
            drawing.written_input(label, f"{train}," if train.isdigit() else train, position)

    def _rules(self) -> None:
        if rules := self._fields.get("rules"):
            for number, (start, text) in enumerate(_split(rules.text), 1):
                offset_of = partial(_offset, rules, start)
                self._drawing.written_rule(self.label, number, text, offset_of)

    def connect(self, labels: dict[str, str]) -> None:
        """The weights can have stale targets, so <out> decides."""
        weights = self._fields["outWeights"].children if "outWeights" in self._fields else []
        by_target = {labels.get(weight.tag, weight.tag): weight for weight in weights}
        for out in self.element.children:
            if out.tag == "out" and (target := out.text.strip()):
                target = target if target in self._drawing else labels.get(target, target)
                position, weight = self._drawing.position(out.start), 1
                if written := by_target.get(target):
                    at = self._drawing.position(written.start)
                    what = f"the weight from {self.label} to {target}"
                    weight = whole_number(written.text, what, at)
                    position = at if weight < 0 else position
                self._drawing.written_synapse(self.label, target, position, weight)


def _offset(rules: Element, start: int, index: int) -> int:
    return rules.offset_of(start + index)


def _split(rules: str) -> list[tuple[int, str]]:
    """Spaces separate rules, except those beside a sign that joins the parts of one."""
    rule = re.compile(r"(?:\S|(?<=[/>;|→])\s++|\s++(?=[/;|→]|-+>))+")
    return [(found.start(), found[0]) for found in rule.finditer(rules)]
