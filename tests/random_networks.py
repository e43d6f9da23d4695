"""Small random spiking systems, with guards, delays, weights, inputs and forgetting."""

from random import Random

from pstep.core.engine.engine import Engine
from pstep.core.errors import Position, Source
from pstep.core.languages.networks import NetworkBuilder
from pstep.core.model.counts import Counts
from pstep.core.model.model import Recipe
from pstep.core.model.modes import Mode
from pstep.core.model.network import Train
from pstep.core.model.rules import Guard
from tests.spiking_enumerator import Network, Neuron, Rule, state_of, successors

MODES = "maximally_parallel", "sequential", "asynchronous", "minimally_parallel", "flat"
GUARDS = {
    "a*": Counts([(0, 1)]),
    "a+": Counts([(1, 1)]),
    "(aa)+": Counts([(2, 2)]),
    "a(aa)*": Counts([(1, 2)]),
    "a|aaa": Counts([(1, 0), (3, 0)]),
    "aa(aaa)*": Counts([(2, 3)]),
    "aaa": Counts([(3, 0)]),
    "(aa|aaa)+": Counts([(2, 1)]),
}


def random_network(seed, mode="maximally_parallel"):
    random = Random(seed)

    def rule():
        guard = random.choice([None, None, None, *GUARDS])
        emits, delay = random.choice([0, 1, 1, 1, 2]), random.choice([0, 0, 0, 1, 2, 3])
        return Rule(guard, random.choice([1, 1, 1, 2, 3]), emits, delay)

    def train():
        return "".join(random.choices("00112", k=random.randint(1, 5)))

    neurons = [
        Neuron(f"n{number}", random.randint(0, 3), [rule() for _ in range(random.randint(1, 4))])
        for number in range(random.randint(2, 4))
    ]
    if random.random() < 0.4:
        random.choice(neurons).train = train()
    if random.random() < 0.5:
        random.choice(neurons).is_output = True
    if random.random() < 0.6:
        neurons.append(Neuron("sink", is_output=True, is_terminal=True))
    targets = range(len(neurons))
    if random.random() < 0.5:
        neurons.append(Neuron("source", train=train(), is_terminal=True))
    for number, neuron in enumerate(neurons):
        for target in targets if neuron.name != "sink" else ():
            if target != number and random.random() < 0.55:
                neuron.synapses[target] = random.choice([1, 1, 1, 2, 3])
    return Network(neurons, mode)


def model_of(network):
    source, builder = Source("random", repr(network)), NetworkBuilder()
    at = Position(source, 1, 1)
    for neuron in network.neurons:
        builder.neuron(neuron.name, at, neuron.spikes)
    for neuron in network.neurons:
        for target, weight in neuron.synapses.items():
            builder.synapse(neuron.name, network.neurons[target].name, at, weight)
        for rule in neuron.rules:
            guard = rule.guard and Guard(GUARDS[rule.guard], rule.guard)
            builder.rule(neuron.name, at, repr(rule), **vars(rule) | {"guard": guard})
        if neuron.train:
            builder.input(neuron.name, Train.read(neuron.train), at, neuron.is_terminal)
        if neuron.is_output:
            builder.output(neuron.name, at, neuron.is_terminal)
    return builder.model(Recipe("random", (source,), {}, Mode(network.mode)))


def situations(seeds, mode="maximally_parallel", steps=8):
    """Configurations along random runs, each with the states and outputs that can follow it.

    The caller takes the engine's step, or leaves that to this loop.
    """
    for seed in seeds:
        network = random_network(seed, mode)
        engine = Engine(model_of(network), seed)
        for number in range(steps):
            if any(spikes > 25 for spikes, *_ in state_of(engine.configuration)):
                break
            following = successors(network, state_of(engine.configuration))
            yield network, engine, following
            if engine.configuration.step == number and not engine.halted:
                engine.step()
            if not following:
                break


def seen(model, before, step):
    """What the enumerator would say of a step from this configuration."""
    after = before.copy()
    step.apply(after)
    return state_of(after), tuple(step.output.get(id, 0) for id in sorted(model.network.outputs))
