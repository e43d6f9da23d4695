"""The end of a step in a spiking system: delays run down, inputs come, and spikes travel."""

from collections import defaultdict
from collections.abc import Iterable, Mapping

from pstep.core.model.configuration import Configuration, Membrane
from pstep.core.model.network import SPIKE, Network, Timers
from pstep.core.model.step import Step


def transmit(
    network: Network,
    configuration: Configuration,
    step: Step,
    busy: Iterable[Membrane],
    delayed: Mapping[int, Timers],
) -> None:
    """`step.sent` has what the rules emit at once. `delayed` has the neurons that they close."""
    timers, arriving = dict(delayed), defaultdict[int, int](int)
    for neuron in busy:
        id, (delay, pending, unread) = neuron.id, Timers.of(neuron.properties)
        if delay == 1 and pending:
            step.sent[id] = pending
        if unread and (spikes := network.inputs[id].at(network.inputs[id].length - unread + 1)):
            if id in network.terminals:
                step.sent[id] = spikes
            else:
                arriving[id] = spikes
        waiting = Timers(delay - 1, pending) if delay > 1 else delayed.get(id, Timers())
        timers[id] = waiting._replace(unread=max(unread - 1, 0))
    links = network.links
    for id, spikes in step.sent.items():
        for target, weight in links[id].items():
            arriving[target] += spikes * weight
    shared = {spikes: {SPIKE: spikes} for spikes in set(arriving.values())}
    step.given = {id: shared[spikes] for id, spikes in arriving.items() if spikes}
    for id, after in timers.items():
        shape = configuration.by_id[id].shape
        step.shapes[id] = shape, shape._replace(properties=after.properties)
        if after.delay and id in step.given:
            step.lost[id] = step.given.pop(id)[SPIKE]
    for id in network.outputs:
        if spikes := arriving[id] if id in network.terminals else step.sent.get(id, 0):
            step.output[id] = spikes
