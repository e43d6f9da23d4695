"""Small random spiking systems, with guards, delays, weights, inputs and forgetting."""

from random import Random

from pstep.core.engine.engine import Engine
from pstep.core.loading.loader import load_text
from tests.spiking_enumerator import Network, Neuron, Rule, state_of, successors

MODES = "maximally_parallel", "sequential", "asynchronous", "minimally_parallel", "flat"


def random_guard(random, depth=2):
    """A regular expression that Python's `re` matches quickly against a few dozen spikes."""
    row = "a" * random.choice([1, 1, 1, 2, 2, 3])
    kind = random.choice(["row", "loop", "loop", "union", "both", "power"][: 6 if depth else 3])
    if kind == "row":
        return row
    if kind == "loop":
        looped = random.choice([row, f"({row})", f"({row})", f"(a{row}|aa{row})"])
        return looped + random.choice("*+")
    first, second = random_guard(random, depth - 1), random_guard(random, 0)
    if kind == "power":
        return f"({random_guard(random, 0)}){{2}}"
    return f"{first}|{second}" if kind == "union" else f"({first})({second})"


def random_network(seed, mode="maximally_parallel"):
    random = Random(seed)

    def rule():
        guard = random_guard(random) if random.random() < 0.75 else None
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


def text_of(network):
    """The system in `.psys`."""
    lines = [f"option {network.mode}"]
    for neuron in network.neurons:
        head = "terminal " * neuron.is_terminal + neuron.name
        if not neuron.is_terminal:
            lines.append(f"neuron {neuron.name}: a^{neuron.spikes}")
        for rule in neuron.rules:
            guard = rule.guard.replace("{", "^{") + "/" if rule.guard else ""
            product = f"a^{rule.emits}" if rule.emits else "λ"
            lines.append(f"    {guard}a^{rule.takes} -> {product}; {rule.delay}")
        if neuron.train:
            lines.append(f"input {head} = {neuron.train}")
        if neuron.is_output:
            lines.append(f"output {head}")
        for target, weight in neuron.synapses.items():
            lines.append(f"synapses ({neuron.name}, {network.neurons[target].name}, {weight})")
    return "\n".join(lines)


def model_of(network):
    return load_text(text_of(network), name="random.psys")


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
