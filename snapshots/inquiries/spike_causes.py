"""Which firings and inputs sent a neuron its spikes, and where a firing's spikes went."""

from collections.abc import Iterator

from pstep.core.engine.instances import Instance, recorded_instance
from pstep.core.model.configuration import Configuration
from pstep.core.model.network import SPIKE, Network
from pstep.core.model.numbers import abbreviated
from pstep.core.model.step import Step
from pstep.snapshots.format.records import require
from pstep.snapshots.format.store import TraceStore
from pstep.snapshots.inquiries.causes import Cause, Copies
from pstep.snapshots.inquiries.trains import spiking_steps


class SpikeCauses:
    def __init__(self, store: TraceStore, branch: int, network: Network) -> None:
        self._store, self._branch, self._network = store, branch, network
        self._structure = Configuration.initial(store.model.environment)

    def _step(self, number: int) -> Step:
        entry = self._store.entry(self._branch, number)
        with self._store.reading(entry):
            step = self._store.chunk(entry).step(number)
            require(step.sent.keys() <= self._structure.by_id.keys())
            return step

    def _copies(self, id: int, number: int, amount: int, is_lost: bool = False) -> Copies:
        return Copies(SPIKE, id, self._structure.by_id[id].path, number, amount, is_lost)

    def last_firing(self, id: int, number: int) -> tuple[int, Instance]:
        """Up to this step, of a neuron that has fired."""
        while not (firing := next(self._step(number).firings(id), None)):
            number -= 1
        return number, recorded_instance(self._store.model, self._structure, firing)

    def senders(self, number: int, id: int) -> list[Cause]:
        """All that sent spikes to a neuron in one step, whether or not it was open."""
        step, network, found = self._step(number), self._network, []
        for source, spikes in sorted(step.sent.items()):
            if not (amount := spikes * network.links[source].get(id, 0)):
                continue
            if source in network.terminals:
                found.append(Cause(number, "input", amount, [], detail=network.labels[source]))
                continue
            fired, instance = self.last_firing(source, number)
            consumed = self._copies(source, fired - 1, instance.demands[source, SPIKE])
            detail = f", having fired in step {fired}" * (fired < number)
            found.append(Cause(number, "rule", amount, [consumed], instance, 1, detail))
        train = None if id in network.terminals else network.inputs.get(id)
        if train and (amount := train.at(number)):
            found.append(Cause(number, "input", amount, [], detail=network.labels[id]))
        return found

    def givers(self, number: int, id: int) -> list[Cause]:
        step = self._step(number)
        found = [] if id in step.lost else self.senders(number, id)
        came = step.given.get(id, {}).get(SPIKE, 0)
        return found + _by_hand(step, number, came - sum(cause.amount for cause in found))

    def takers(self, number: int, id: int) -> list[Cause]:
        step, found = self._step(number), []
        if id in step.fired:
            _, instance = self.last_firing(id, number)
            region, made, detail = instance.rule.regions[0], [], ""
            arrival = number + region.delay
            if region.emits and region.delay:
                detail = f", to emit in step {abbreviated(arrival)}"
            if region.emits and arrival <= self._store.last(self._branch):
                lost = self._step(arrival).lost
                made = [
                    self._copies(target, arrival, region.emits * weight, target in lost)
                    for target, weight in self._network.links[id].items()
                    if weight
                ]
            taken = instance.demands[id, SPIKE]
            found.append(Cause(number, "rule", taken, made, instance, 1, detail))
        gone = step.taken.get(id, {}).get(SPIKE, 0)
        return found + _by_hand(step, number, gone - sum(cause.amount for cause in found))

    def losses(self, id: int, first: int, last: int) -> Iterator[Copies]:
        """The spikes that a neuron lost in these steps, latest first."""
        for number, step in spiking_steps(self._store, self._branch, "lost", first, last):
            if id in step.lost:
                yield self._copies(id, number, step.lost[id], is_lost=True)

    def loss(self, lost: Copies, further: list[Copies]) -> Cause:
        fired, instance = self.last_firing(lost.membrane, lost.step)
        detail = f"{instance.rule.name} closed {lost.path} in step {fired}"
        return Cause(lost.step, "lost", lost.amount, further, detail=detail)


def _by_hand(step: Step, number: int, amount: int) -> list[Cause]:
    return [Cause(number, "edit", amount, [])] if step.edited and amount > 0 else []
