"""The two slips that only a spiking system allows: to forget a closed neuron, or a delay."""

from collections.abc import Iterator

from pstep.core.engine.instances import Selection
from pstep.core.model.configuration import Configuration
from pstep.core.model.multiset import add
from pstep.core.model.network import SPIKE, Network
from pstep.core.model.step import Step


def slips(
    network: Network, selection: Selection, step: Step, after: Configuration
) -> Iterator[tuple[Configuration, str, str]]:
    """Near a legal step: where each slip would lead, its verdict, and what to say of it."""

    def given(spikes: dict[int, int]) -> Configuration:
        changed = after.copy()
        for id, count in spikes.items():
            add(changed.by_id[id].objects, [(SPIKE, count)])
        return changed

    if step.lost:
        label = network.labels[min(step.lost)]
        sentence = f"{label} is closed in this step, so the spikes that come to it are lost."
        yield given(step.lost), "closed", sentence
    for instance in selection:
        region, neuron = instance.rule.regions[0], instance.membranes[0]
        if region.delay and region.emits:
            sent = {id: region.emits * weight for id, weight in network.links[neuron.id].items()}
            when = f"{neuron.label} emits only in step {after.step + region.delay}"
            yield given(sent), "too early", f"{instance.rule.name} has a delay, so {when}."
