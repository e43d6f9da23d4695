"""The definition of a step of a spiking system, as plainly as it reads, with no code of pstep's.

Guards are matched by Python's `re`, against the spikes written out.
"""

import re
from dataclasses import dataclass, field
from itertools import product


@dataclass
class Rule:
    guard: str | None
    takes: int
    emits: int
    delay: int


@dataclass
class Neuron:
    name: str
    spikes: int = 0
    rules: list = field(default_factory=list)
    synapses: dict = field(default_factory=dict)
    """Weights, by the number of the target."""
    train: str = ""
    is_output: bool = False
    is_terminal: bool = False
    """An input that only sends its train on, or an output that only collects."""


@dataclass
class Network:
    neurons: list
    mode: str = "maximally_parallel"


def start(network):
    """For each neuron: its spikes, the steps until it emits, what it will emit, its unread input."""
    return tuple((neuron.spikes, 0, 0, len(neuron.train)) for neuron in network.neurons)


def applies(rule, spikes, wait):
    matches = re.fullmatch(rule.guard or "a" * rule.takes, "a" * spikes)
    return not wait and spikes >= rule.takes and matches is not None


def legal_picks(network, state):
    """Each has a rule or None for every neuron. There are none when the system has halted."""
    options = [
        [rule for rule in neuron.rules if applies(rule, spikes, wait)]
        for neuron, (spikes, wait, _, _) in zip(network.neurons, state, strict=True)
    ]
    if not any(options):
        is_busy = any(wait or unread for _, wait, _, unread in state)
        return [(None,) * len(state)] * is_busy
    if network.mode not in ("sequential", "asynchronous"):
        return list(product(*(rules or [None] for rules in options)))
    most = 1 if network.mode == "sequential" else len(state)
    picks = product(*([*rules, None] for rules in options))
    return [pick for pick in picks if 1 <= len(state) - pick.count(None) <= most]


def result(network, state, pick):
    """The next state, and for each output what it adds to its train."""
    after, emitted, coming = [], [], [0] * len(state)
    for number, (neuron, rule) in enumerate(zip(network.neurons, pick, strict=True)):
        spikes, wait, pending, unread = state[number]
        if rule:
            spikes, wait, pending = spikes - rule.takes, rule.delay, rule.emits
        elif wait:
            wait -= 1
        emitted.append(0 if wait else pending)
        if unread:
            (emitted if neuron.is_terminal else coming)[number] += int(neuron.train[-unread])
        after.append([spikes, wait, pending if wait else 0, max(unread - 1, 0)])
    for neuron, spikes in zip(network.neurons, emitted, strict=True):
        for target, weight in neuron.synapses.items():
            coming[target] += spikes * weight
    for row, spikes in zip(after, coming, strict=True):
        row[0] += 0 if row[1] else spikes
    output = tuple(
        (coming if neuron.is_terminal else emitted)[number]
        for number, neuron in enumerate(network.neurons)
        if neuron.is_output
    )
    return tuple(map(tuple, after)), output


def successors(network, state):
    return {result(network, state, pick) for pick in legal_picks(network, state)}


def state_of(configuration):
    return tuple(
        (m.objects.get("a", 0), *(int(dict(m.properties).get(p, 0)) for p in _PROPERTIES))
        for m in configuration.membranes
    )


_PROPERTIES = "delay", "pending", "unread"
