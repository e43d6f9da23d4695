"""Small random systems, and their `.psys` text."""

from collections import Counter
from itertools import combinations, pairwise
from random import Random

from pstep.core.engine.engine import Engine
from pstep.core.loading.loader import load_text
from tests.classic_rules import classic_rule, classic_text
from tests.enumerator import OUTSIDE, Cell, Part, Rule, System, cells_of, successors

OBJECTS = "abc"
TREES = [
    [("1", OUTSIDE)],
    [("1", OUTSIDE), ("2", 0)],
    [("1", OUTSIDE), ("2", 0), ("2", 0)],
    [("1", OUTSIDE), ("2", 0), ("3", 0)],
    [("1", OUTSIDE), ("2", 0), ("3", 1)],
    [("1", OUTSIDE), ("2", OUTSIDE), ("2", OUTSIDE)],
]


def random_system(seed, rich=False):
    """Competing rules, priorities and charges. `rich` adds every other kind of rule."""
    random = Random(seed)

    def word(fewest, most):
        return "".join(random.choices(OBJECTS, k=random.randint(fewest, most)))

    def sometimes(chance, value, otherwise=None):
        return value if random.random() < chance else otherwise

    def part(label, fewest):
        charge = sometimes(0.5, random.choice("000+"))
        return Part(
            label,
            charge,
            sometimes(0.3, random.choice("0+-")),
            word(fewest, 2 if fewest else 1),
            word(0, 2),
        )

    tree = random.choice(TREES)
    cells = {OUTSIDE: Cell("environment", "0", None, Counter(word(0, 2)))}
    cells |= {
        id: Cell(label, "0", parent, Counter(word(0, 4))) for id, (label, parent) in enumerate(tree)
    }
    labels = [label for label, _ in tree]
    system = System(cells, [], [], rich and random.random() < 0.25)
    if rich and random.random() < 0.2:
        system.inexhaustible = "a"
        cells[OUTSIDE].objects["a"] = 0
    for number in range(random.randint(2, 6)):
        rule = Rule(f"r{number}", part(random.choice(labels), 1))
        kind = random.choice(
            ["plain", "plain", "out", "in", "child"]
            + rich * ["sibling", "effect", "effect", "gamble"]
        )
        if kind == "out":
            rule.outside = Part(takes=word(0, 1), gives=word(1, 2))
        elif kind == "in":
            rule.outside = Part(takes=word(1, 2), gives=word(0, 1))
            rule.here.takes = word(bool(system.inexhaustible), 1)
        elif kind == "child":
            rule.child, rule.outside = part(random.choice(labels), 0), Part(gives=word(0, 1))
        elif kind == "sibling":
            rule.sibling = part(random.choice(labels), 0)
        elif kind == "effect":
            rule.effect = random.choice(["dissolve", "divide", "separate", "create"])
            rule.other, rule.separated = part(random.choice(labels), 0), word(1, 2)
            rule.here.charge = rule.here.charge or "0"
        elif kind == "gamble" and all(other.gamble is None for other in system.rules):
            rule.gamble = word(0, 2)
        if rich:
            rule.promoter, rule.inhibitor = (
                sometimes(0.15, word(1, 2), ""),
                sometimes(0.15, word(1, 1), ""),
            )
        system.rules.append(rule)
    names = [rule.name for rule in system.rules]
    random.shuffle(names)
    pairs = [(a, b) for at, a in enumerate(names) for b in names[at + 1 :]]
    system.priorities = random.sample(pairs, min(len(pairs), random.randint(0, 3)))
    return system


def busy_system(seed, rich=False):
    """Many rules over three or four membranes, whose charges change in most steps.

    Labels can be wildcards, and a rule can name two children or siblings. Few rules lose objects,
    so a run goes on for long. `rich` adds guards and changes of structure.
    """
    random = Random(seed)

    def word(fewest, most):
        return "".join(random.choices(OBJECTS, k=random.randint(fewest, most)))

    def part(label, takes):
        charge, new_charge = (random.choice(["0", "+", "-", None]) for _ in "12")
        label = "*" if random.random() < 0.15 else label
        return Part(label, charge, new_charge, word(takes, takes), word(takes, takes))

    tree = random.choice([*TREES[2:], [("1", OUTSIDE), ("2", 0), ("2", 0), ("3", 0)]])
    cells = {OUTSIDE: Cell("environment", "0", None, Counter(word(0, 2)))}
    cells |= {id: Cell(name, "0", up, Counter(word(1, 4))) for id, (name, up) in enumerate(tree)}
    system = System(cells, [], [], rich and random.random() < 0.2)
    labels = [label for label, _ in tree]
    for number in range(random.randint(7, 12)):
        rule = Rule(f"r{number}", part(random.choice(labels), random.choice([1, 1, 1, 2])))
        kind = random.choice(["plain", "out", "in", "in", "child", "sibling"] + rich * ["effect"])
        if kind == "out":
            rule.outside, rule.here.gives = Part(gives=rule.here.gives), ""
        elif kind == "in":
            rule.outside, rule.here.takes = Part(takes=rule.here.takes), ""
        elif kind == "effect":
            rule.effect = random.choice(["dissolve", "divide", "separate", "create"])
            rule.here.label = random.choice(labels[1:])
            rule.other, rule.separated = part("", 1), word(1, 2)
            rule.other.label = random.choice(labels)
        elif kind != "plain":
            setattr(rule, kind, part(random.choice(labels[1:]), random.randint(0, 1)))
            if random.random() < 0.3:
                rule.second = part(random.choice([*labels[1:], "*"]), random.randint(0, 1))
        if rich and random.random() < 0.25:
            setattr(rule, random.choice(["promoter", "inhibitor"]), word(1, 1))
        system.rules.append(rule)
    pairs = list(combinations([rule.name for rule in system.rules], 2))
    system.priorities = random.sample(pairs, random.randint(0, 4))
    return system


def clocked_system(seed, rich=False):
    """Objects that count down and change charges, while r0 and r1 wait for several things at once.

    `rich` adds guards, and a membrane that dissolves or divides.
    """
    random = Random(seed)
    tree, clock = random.choice(TREES[1:]), "defgh"
    cells = {OUTSIDE: Cell("environment", "0", None, Counter())}
    for id, (label, parent) in enumerate(tree):
        cells[id] = Cell(label, "0", parent, Counter(random.sample(clock[:3], 2)))
    rules = []
    for gives in "bc":
        here = Part(random.choice("12"), random.choice([None, *"0+-"]), None, "", gives)
        here.takes = "".join(random.choices(clock, k=random.randint(1, 2)))
        rules.append(Rule(f"r{len(rules)}", here))
        if here.label == "2" and random.random() < 0.5:
            rules[-1].outside = Part(takes=random.choice(clock))
        if rich and random.random() < 0.3:
            setattr(rules[-1], random.choice(["promoter", "inhibitor"]), random.choice(clock))
    for label in "12":
        for takes, gives in pairwise(clock):
            new_charge = random.choice([None, None, None, *"0+-"])
            rules.append(Rule(f"r{len(rules)}", Part(label, None, new_charge, takes, gives)))
    if rich and random.random() < 0.3:
        last = random.choice(rules[-2:])
        last.effect, last.other = random.choice(["dissolve", "divide"]), Part(gives="d")
    return System(cells, rules, [])


def in_mode(mode):
    """A generator of systems in this mode, of both sorts.

    Some have a division that parts children, and some have rules in the classic notation.
    """

    def generate(seed, rich=False):
        random = Random(f"mode {seed}")
        system = (busy_system if seed % 3 == 0 else random_system)(seed, rich)
        system.mode = mode
        for rule in system.rules if mode != "maximally_parallel" else ():
            rule.gamble = None
        if system.inexhaustible and mode in ("sequential", "flat"):
            # Only these modes bound a rule that takes nothing that can run out.
            skin, source = Part(system.cells[0].label, gives="b"), Part(takes=system.inexhaustible)
            system.rules.append(Rule(f"r{len(system.rules)}", skin, outside=source))
        if rich and seed % 2:
            _add_parting(system, random)
        if rich and seed % 5 < 3:
            _add_classic(system, random)
        return system

    return generate


def _add_classic(system, random):
    """In place of the first rules, so that they inherit those rules' priorities."""
    count = min(random.randint(2, 4), len(system.rules) - 1)
    for number in range(count):
        if system.rules[number].effect != "part":
            system.rules[number] = classic_rule(f"r{number}", system, random)
    is_fixed = not any(rule.effect in ("dissolve", "create") for rule in system.rules)
    for rule in system.rules:
        if rule.notation == "channel" and rule.outside.label and not is_fixed:
            # A channel names the cell around it, which brackets leave open.
            rule.notation = "brackets"


def _add_parting(system, random):
    def part(label):
        charges = random.choice([None, "0", "0", "0", "+"]), random.choice([None, "0", "+", "-"])
        return Part(label, *charges, *(random.choice(["", "", "", "", "", *OBJECTS]) for _ in "12"))

    home = random.choice([id for id in system.cells if id != OUTSIDE])
    for label in random.choice(["45", "45", "455"]):
        system.cells[len(system.cells) - 1] = Cell(
            label, "0", home, Counter(random.choice(OBJECTS))
        )
    rule = Rule(f"r{len(system.rules)}", part(system.cells[home].label), effect="part")
    rule.child, rule.second, rule.other = part("4"), part("5"), part("")
    rule.promoter = random.choice(["", "", "a"])
    effect = random.choice(["", "dissolve", "divide"])
    rival = Rule(f"r{len(system.rules) + 1}", part("5"), effect=effect, other=part(""))
    rival.here.takes = "b"
    system.rules += [rule, rival]


def _box(label, charge, objects, inside=""):
    return f"[{' '.join(objects)} {inside}]_{label}" + (f"^{charge}" if charge else "")


def _rule_text(rule, gives):
    here, child, sibling, other = rule.here, rule.child, rule.sibling, rule.other

    def before(part, inside=""):
        return _box(part.label, part.charge, part.takes, inside) if part else ""

    def after(part):
        return _box(part.label, part.new_charge, part.gives) if part else ""

    second = rule.second
    children, siblings = ([first, second] if first else [] for first in (child, sibling))
    inside = {"dissolve": "δ", "create": f"new {_box(other.label, None, other.gives)}"}
    right = _box(
        here.label, here.new_charge, gives, inside.get(rule.effect, "".join(map(after, children)))
    )
    if rule.effect == "part":
        right = _box(here.label, here.new_charge, gives, after(child))
        right += _box(here.label, other.new_charge, other.gives, after(second))
    if rule.effect in ("divide", "separate"):
        right += _box(here.label, other.new_charge, other.gives)
    text = f"{rule.name}: {' '.join(rule.outside.takes)} {before(here, ''.join(map(before, children)))}"
    text += "".join(map(before, siblings))
    text += f" -> {' '.join(rule.outside.gives)} {right} {''.join(map(after, siblings))}"
    if rule.notation != "brackets":
        text = classic_text(rule)
    clauses = {"with": rule.promoter, "unless": rule.inhibitor}
    clauses["separating"] = rule.separated if rule.effect == "separate" else ""
    return text + "".join(f" {word} {' '.join(names)}" for word, names in clauses.items() if names)


def psys_text(system):
    def inside(id):
        cells = system.cells
        children = (
            _box(cells[c].label, None, "", inside(c)) for c in cells if cells[c].parent == id
        )
        return " ".join([*cells[id].objects.elements(), *children])

    lines = [f"init {inside(OUTSIDE)}"] + ["option strong_priority"] * system.strong
    lines += [f"option {system.mode}"] * (system.mode != "maximally_parallel")
    lines += [f"inexhaustible {name}" for name in system.inexhaustible]
    for rule in system.rules:
        if rule.gamble is None:
            lines.append(_rule_text(rule, rule.here.gives))
        else:
            lines += [
                f"{_rule_text(rule, gives)} probability 0.5"
                for gives in (rule.here.gives, rule.gamble)
            ]
    return "\n".join(lines + [f"priority {a} > {b}" for a, b in system.priorities])


def situations(seeds, rich, steps=4, generate=random_system):
    """Configurations along random runs, each with all that the enumerator says can follow it.

    The caller takes the engine's step, or leaves that to this loop.
    """
    for seed in seeds:
        system = generate(seed, rich)
        engine = Engine(load_text(psys_text(system)), seed)
        for number in range(steps):
            cells = cells_of(engine.configuration)
            try:
                following = successors(system, cells) if len(cells) < 9 else None
            except OverflowError:
                following = None
            if following is None:
                break
            yield system, engine, following
            if engine.configuration.step == number and not engine.halted:
                engine.step()
            if not following:
                break
