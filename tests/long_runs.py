"""Long runs of random models, with every step taken past the verifier.

They have what the enumerator is too slow for: large counts, options, run-time indices, blocks, and
UPLanguage. The tests make a short pass. For a long one: python -m tests.long_runs STEPS [FIRST_SEED]
"""

import re
import sys
from itertools import count
from random import Random

from pstep.core.engine.engine import Engine
from pstep.core.errors import PstepError
from pstep.core.loading.loader import load_text
from pstep.core.model.modes import Mode
from pstep.core.verifier.checks import Verifier
from pstep.core.verifier.process import WrongStep
from tests.random_networks import MODES, random_network, text_of
from tests.random_systems import busy_system, in_mode, psys_text, random_system

MOST_MEMBRANES = 12


def random_psys(seed):
    random = Random(f"psys {seed}")
    mode = random.choice(list(Mode))
    generate = random.choice(
        [busy_system, busy_system, random_system, in_mode(mode), in_mode(mode)]
    )
    system = generate(seed, rich=random.random() < 0.5)
    for cell in system.cells.values():
        if random.random() < 0.2:
            cell.objects.update({f"x{number}": 1 for number in range(13)})
    first, *lines = psys_text(system).split("\n")
    if random.random() < 0.3:
        first = re.sub(
            r"\b[abc]\b", lambda name: f"{name[0]}^{random.choice([1, 7, 10**20])}", first
        )
    if random.random() < 0.25:
        lines.append(f"option {random.choice(['active_membranes', 'tissue'])}")
    if random.random() < 0.25 and system.mode == Mode.MAXIMALLY_PARALLEL:
        for at, line in enumerate(lines):
            if line.startswith("r") and "probability" not in line and random.random() < 0.6:
                chance = random.choice([0.5, 0.5, 0.25, 1])
                twin = re.sub(r"->(.*?)\b[abc]\b", r"->\1 c", line, count=1)
                lines[at] = f"{line} probability {chance}" + f"\n{twin} probability 0.5" * (
                    chance < 1
                )
    elif random.random() < 0.3:
        first += " <n,0> <n,1>"
        lines.append("up: <n,?i> [a]_1 -> <n,(i + 1) % 5> [b]_1 if i != 3")
        lines.append("in: <n,?i> [ ]_1^+ -> [<n,i>]_1^-\nout: [<n,?i> c]_* -> <n,0> [a]_*^0")
    return "\n".join([first, *lines]), "model.psys"


def random_upl(seed):
    random = Random(f"upl {seed}")

    def one(*options):
        return random.choice(options)

    def maybe(chance, text):
        return text if random.random() < chance else ""

    def name():
        return one(*"abc")

    def rule(number, inner, linked):
        left = maybe(0.3, f"<p={one(0, 1)}> ") + one(name(), f"{name()} {name()}", "n[i]")
        left += maybe(0.15, f" out{{{name()}}}") + maybe(0.15, f" in.{one(*inner)}{{{name()}}}")
        targets = ["here", "here", "out", "in all", "in random", "go random", "go all"]
        targets += [f"in {one(*inner)}", f"in {inner[0]} | {inner[1]}", f"go {linked}"]
        right = maybe(0.3, f"<p={one(0, 1)}> ") + maybe("n[" in left, "n[(i+1)%3] ")
        right += "".join(f"({name()}, {one(*targets)})" for _ in range(one(1, 1, 2)))
        right += maybe(0.04, one(" dissolve", " dissolve(all)", " divide({a},{<p=1> b})"))
        chance = maybe(not re.search(r"random|\|", right), f"probability={one(0, 0.5, 1)}")
        clause = maybe(0.35, one(f"@{name()}", f"!{name()}", chance))
        tail = (f" | {clause}" if clause else "") + maybe(0.4, f", {one(1, 2)}")
        return f"Rule r{number}{maybe('n[' in left, '[i]')} = {left} -> {right}{tail};"

    def body(inner=("x", "y"), linked="y"):
        objects = f"Object a^{one(1, 3, 10**20)}, b^{one(1, 2)}, c, n[0]; Property p=0;"
        return "\n".join([objects, *(rule(n, inner, linked) for n in range(one(3, 4, 5)))])

    inner = f"Membrane x {{ Tunnel y; {body()} }}\nMembrane y {{ Tunnel x; {body(linked='x')} }}"
    return f"Environment {{ {body(('s', 's'))}\nMembrane s {{ {body()}\n{inner} }} }}", "model.upl"


def random_spiking(seed):
    random = Random(f"spiking {seed}")
    network = random_network(seed, random.choice(MODES))
    random.choice(network.neurons).spikes += random.choice([0, 0, 40, 10**20])
    return text_of(network), "model.psys"


def verified_steps(text, name, seed, most):
    """How many steps of a run were checked. A model that is refused, or passes a limit, has fewer."""
    try:
        engine = Engine(load_text(text, name=name), seed)
    except PstepError:
        return 0
    verifier, now = Verifier(engine.model), engine.configuration
    try:
        while not engine.halted and now.step < most and len(now.by_id) <= MOST_MEMBRANES:
            before = now.copy()
            verifier.check_step(before, engine.step(), now)
        verifier.check_end(now, engine.halted)
    except WrongStep as wrong:
        raise AssertionError(f"seed {seed}, step {now.step}: {wrong}\n{text}") from None
    except PstepError:
        pass
    return now.step


if __name__ == "__main__":
    total, seeds = 0, count(int(sys.argv[2]) if sys.argv[2:] else 0)
    while total < int(sys.argv[1]):
        seed = next(seeds)
        generate = [random_upl, random_psys, random_psys, random_psys, random_spiking][seed % 5]
        total += verified_steps(*generate(seed), seed, 150)
        if seed % 1000 == 0:
            print(f"{total:,} steps", flush=True)
    print(f"{total:,} steps, of the seeds up to {seed}: all legal")
