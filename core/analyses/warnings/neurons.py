"""What is probably not meant in a spiking system. A choice between two firing rules is meant."""

from collections.abc import Iterator

from pstep.core.model.model import Model
from pstep.core.model.network import Network
from pstep.core.model.numbers import abbreviated
from pstep.core.model.rules import Rule, by_line


def faults(model: Model, network: Network) -> Iterator[tuple[Rule, str, str]]:
    """Each is a rule, the kind of finding, and what to say after the rule's name."""
    ids = network.ids
    firing: dict[int, list[Rule]] = {}
    for rule in model.rules:
        if rule.regions[0].emits and _fewest_spikes(rule):
            firing.setdefault(ids[rule.home or ""], []).append(rule)
    reached = _reached(model, network, firing)
    for rules in by_line(model.rules):
        rule, id = rules[0], ids[rules[0].home or ""]
        region = rule.regions[0]
        if not any(map(_fewest_spikes, rules)):
            needs = f"{abbreviated(region.takes[0][1])} spikes"
            yield rule, "never-fires", f"can never fire: it takes {needs}, which its guard forbids"
        elif reached.isdisjoint(ids[each.home or ""] for each in rules):
            yield rule, "never-fires", f"can never fire: no spike ever reaches {rule.home}"
        elif region.emits and not any(network.links[ids[each.home or ""]] for each in rules):
            fault = f"emits in vain: {rule.home} has no synapse, and is no output"
            yield rule, "never-consumed", fault
        elif not region.emits and (spikes := _fewest_spikes(rule)):
            rivals = [each for each in firing.get(id, ()) if _fewest_spikes(each, spikes) == spikes]
            if rivals:
                fault = f"forgets where {rivals[0].name} fires, at {abbreviated(spikes)} spikes"
                yield rule, "competes", f"{fault}, and either can be drawn"


def _fewest_spikes(rule: Rule, at_least: int = 0) -> int | None:
    region = rule.regions[0]
    assert region.guard is not None
    return region.guard.counts.least_from(max(region.takes[0][1], at_least))


def _reached(model: Model, network: Network, firing: dict[int, list[Rule]]) -> set[int]:
    """The neurons that could ever hold a spike."""
    charged = (id for id, seed in enumerate(model.environment.children) if seed.objects)
    reached = {*charged, *network.inputs}
    for id in (pending := list(reached)):
        if id in firing or id in network.terminals:
            fresh = network.links[id].keys() - reached
            reached |= fresh
            pending += fresh
    return reached
