"""Where the spikes of one step go, and which delays and inputs are under way after it."""

from collections import Counter

from pstep.core.model.configuration import Configuration
from pstep.core.model.network import Network
from pstep.core.model.numbers import abbreviated, digits, read_integer
from pstep.core.model.step import Step
from pstep.core.verifier.applications import Application
from pstep.core.verifier.process import Applied, WrongStep


class Spikes:
    def __init__(self, network: Network, before: Configuration, applied: Applied) -> None:
        self._network = network
        self.sent: Counter[int] = Counter()
        self.received: Counter[int] = Counter()
        self.lost: Counter[int] = Counter()
        self.properties: dict[int, dict[str, str]] = {}
        self.causes: dict[int, list[Application]] = {}
        """The applications that send to each neuron."""
        fired = {application.membranes[0].id: application for application in applied}
        for neuron in before.root.children:
            was = {name: read_integer(n) for name, n in neuron.properties if n.isdecimal()}
            now = self._ticked(neuron.id, Counter(was), fired.get(neuron.id))
            self.properties[neuron.id] = {name: digits(n) for name, n in (+now).items()}
        for id, spikes in (+self.sent).items():
            for target, weight in network.links[id].items():
                self.received[target] += spikes * weight
                self.causes.setdefault(target, []).extend([fired[id]] if id in fired else [])
        for id, properties in self.properties.items():
            if "delay" in properties:
                self.lost[id] = self.received.pop(id, 0)

    def _ticked(self, id: int, was: Counter[str], fired: Application | None) -> Counter[str]:
        now = Counter(unread=was["unread"] - 1)
        if was["unread"] and (train := self._network.inputs.get(id)):
            table = self.sent if id in self._network.terminals else self.received
            table[id] += train.at(train.length - now["unread"])
        if fired:
            now["delay"], emits = fired.rule.regions[0].delay, fired.rule.regions[0].emits
        else:
            now["delay"], emits = was["delay"] - 1, was["pending"]
        if now["delay"] > 0:
            now["pending"] = emits
        else:
            self.sent[id] += emits
        return now

    def check_record(self, before: Configuration, step: Step) -> None:
        """A trace also says what was sent, lost and put out. Trains are read from that."""
        terminals = self._network.terminals
        output = {
            id: (self.received if id in terminals else self.sent)[id]
            for id in self._network.outputs
        }
        tables = (
            ("emitted", self.sent, step.sent),
            ("lost", self.lost, step.lost),
            ("put out", output, step.output),
        )
        for verb, right, recorded in tables:
            for id in sorted({*right, *recorded}):
                if (true := right.get(id, 0)) != (said := recorded.get(id, 0)):
                    label = before.by_id[id].label if id in before.by_id else f"@{id}"
                    counts = f"{abbreviated(true)} spikes, and not {abbreviated(said)}"
                    raise WrongStep(f"{label} {verb} {counts}")
