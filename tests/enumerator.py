"""The definition of a legal step, run as slowly and plainly as it reads.

It shares no code with pstep: it has its own rules and configurations, and meets the engine only
through `.psys` text.
"""

from collections import Counter
from copy import deepcopy
from dataclasses import dataclass, field
from itertools import permutations, product

OUTSIDE = -1
DIVISIONS = "divide", "separate", "part"


@dataclass
class Cell:
    label: str
    charge: str
    parent: int | None
    objects: Counter


@dataclass
class Part:
    """What a rule does in one membrane. Multisets are strings of one-letter objects."""

    label: str = ""
    charge: str | None = None
    new_charge: str | None = None
    takes: str = ""
    gives: str = ""


@dataclass
class Rule:
    name: str
    here: Part
    outside: Part = field(default_factory=Part)
    child: Part | None = None
    sibling: Part | None = None
    second: Part | None = None
    """One more child, or one more sibling. It is never the same membrane as the first."""
    promoter: str = ""
    inhibitor: str = ""
    effect: str = ""
    """dissolve, divide, separate or create; or part, a division that gives `child` to the first
    daughter alone, and `second` to the other."""
    other: Part = field(default_factory=Part)
    """The second daughter, or the membrane that is made."""
    separated: str = ""
    gamble: str | None = None
    """With probability 1/2, it gives this in place of `here.gives`."""
    targets: list = field(default_factory=list)
    """Parts that each go to one child with their label. Unlike `second`, two can go to the same."""
    notation: str = "brackets"
    """How it is written, which changes nothing here: or targets, port or channel."""


@dataclass
class System:
    cells: dict
    rules: list
    priorities: list
    strong: bool = False
    inexhaustible: str = ""
    mode: str = "maximally_parallel"

    def is_above(self, higher, lower):
        return any(
            a == higher and (b == lower or self.is_above(b, lower)) for a, b in self.priorities
        )


def has_label(cell, part):
    return part.label in ("*", cell.label)


def instances(system, cells):
    """Each is a rule's number, its membrane, and its children or siblings if it has any."""
    found = []
    for number, rule in enumerate(system.rules):
        for id, cell in cells.items():
            if id == OUTSIDE or not has_label(cell, rule.here):
                continue
            if part := rule.child or rule.sibling:
                parent = id if rule.child else cell.parent
                near = [other for other in cells if other != id and cells[other].parent == parent]
                wanted = [part, rule.second] if rule.second else [part]
                found += [
                    (number, id, *others)
                    for others in permutations(near, len(wanted))
                    if all(map(has_label, map(cells.get, others), wanted))
                ]
            elif rule.targets:
                children = [other for other in cells if cells[other].parent == id]
                able = ([c for c in children if has_label(cells[c], to)] for to in rule.targets)
                found += [(number, id, *others) for others in product(*able)]
            else:
                found.append((number, id, None))
    return found


def parts(system, cells, instance):
    number, id, *partners = instance
    rule = system.rules[number]
    touched = [(rule.here, id), (rule.outside, cells[id].parent)]
    others = zip(rule.targets or (rule.child or rule.sibling, rule.second), partners, strict=False)
    return touched + [(part, partner) for part, partner in others if part]


def changes_charge(system, cells, instance):
    rule = system.rules[instance[0]]
    changed = {
        id
        for part, id in parts(system, cells, instance)
        if part.new_charge not in (None, cells[id].charge)
    }
    if rule.effect in DIVISIONS and rule.other.new_charge not in (
        None,
        cells[instance[1]].charge,
    ):
        changed.add(instance[1])
    return changed


def restructured(system, instance):
    effect = system.rules[instance[0]].effect
    return set() if effect in ("", "create") else {*instance[1 : 4 if effect == "part" else 2]}


def may_end(system, applied, allowed):
    if system.mode == "minimally_parallel":
        return {instance[1] for instance in allowed} <= {instance[1] for instance in applied}
    return system.mode in ("sequential", "asynchronous") or not allowed


def is_allowed(system, cells, applied, instance):
    rule, id = system.rules[instance[0]], instance[1]
    if Counter(rule.promoter) - cells[id].objects or any(
        cells[id].objects[x] for x in rule.inhibitor
    ):
        return False
    for part, where in parts(system, cells, instance):
        if part.charge not in (None, cells[where].charge):
            return False
        wanted = Counter(part.takes)
        for earlier in applied:
            wanted += Counter(
                "".join(p.takes for p, at in parts(system, cells, earlier) if at == where)
            )
        lacking = wanted - cells[where].objects
        if any(where != OUTSIDE or name not in system.inexhaustible for name in lacking):
            return False
    for earlier in applied:
        if changes_charge(system, cells, earlier) & changes_charge(system, cells, instance):
            return False
        effects = {system.rules[earlier[0]].effect, rule.effect}
        if restructured(system, earlier) & restructured(system, instance) and effects != {
            "dissolve"
        }:
            return False
        if system.mode == "flat" and earlier == instance:
            return False
    return True


def legal_selections(system, cells):
    """Every legal step, as a sorted tuple of applications."""
    candidates = [i for i in instances(system, cells) if is_allowed(system, cells, (), i)]

    def outranks(first, second):
        return system.is_above(system.rules[first[0]].name, system.rules[second[0]].name)

    if system.strong:
        candidates = [
            i for i in candidates if not any(j[1] == i[1] and outranks(j, i) for j in candidates)
        ]
    finished, seen, pending = set(), {()}, [()]
    while pending:
        applied = pending.pop()
        allowed = [i for i in candidates if is_allowed(system, cells, applied, i)]
        if may_end(system, applied, allowed):
            finished.add(applied)
        if applied and system.mode == "sequential":
            continue
        for instance in allowed:
            if not any(outranks(other, instance) for other in allowed):
                longer = tuple(sorted((*applied, instance), key=repr))
                if longer not in seen:
                    seen.add(longer)
                    pending.append(longer)
        if len(seen) > 400:
            raise OverflowError
    return finished - {()}


def results(system, cells, applied):
    """The configurations that these applications can give: more than one if they gamble."""
    gamblers = [
        at for at, instance in enumerate(applied) if system.rules[instance[0]].gamble is not None
    ]
    if len(gamblers) > 5:
        raise OverflowError
    return [
        _result(system, cells, applied, {at for bit, at in enumerate(gamblers) if luck >> bit & 1})
        for luck in range(2 ** len(gamblers))
    ]


def _result(system, cells, applied, lucky):
    after, effects = deepcopy(cells), {}
    for at, instance in enumerate(applied):
        rule, id = system.rules[instance[0]], instance[1]
        for part, where in parts(system, cells, instance):
            after[where].objects.subtract(part.takes)
            if part is rule.here and rule.effect in DIVISIONS:
                continue
            after[where].objects.update(
                rule.gamble if at in lucky and part is rule.here else part.gives
            )
            if part.new_charge not in (None, cells[where].charge):
                after[where].charge = part.new_charge
        if rule.effect == "create":
            after[max(after) + 1] = Cell(rule.other.label, "0", id, Counter(rule.other.gives))
        elif rule.effect:
            effects[id] = rule, instance[2:]

    def depth(id):
        return 0 if id == OUTSIDE else 1 + depth(cells[id].parent)

    def copy(id, parent, deep):
        new = max(*after, *cells) + 1
        after[new] = Cell(after[id].label, after[id].charge, parent, Counter(after[id].objects))
        for child in [child for child in after if deep and after[child].parent == id]:
            copy(child, new, deep)
        return new

    for id in sorted(effects, key=depth, reverse=True):
        (rule, parted), cell = effects[id], after[id]
        if rule.effect == "dissolve":
            after[cell.parent].objects.update(after.pop(id).objects)
            for child in after.values():
                if child.parent == id:
                    child.parent = cell.parent
            continue
        if rule.effect == "part":
            after[parted[0]].parent = after[parted[1]].parent = None
        twin = after[twin_id := copy(id, cell.parent, deep=rule.effect != "separate")]
        if rule.effect == "part":
            after[parted[0]].parent, after[parted[1]].parent = id, twin_id
        if rule.effect == "separate":
            twin.objects = Counter({x: n for x, n in cell.objects.items() if x in rule.separated})
            cell.objects -= twin.objects
        for daughter, part in (cell, rule.here), (twin, rule.other):
            daughter.objects.update(part.gives)
            daughter.charge = part.new_charge or daughter.charge
    for name in system.inexhaustible:
        after[OUTSIDE].objects[name] = 0
    return after


def canonical(cells, id=OUTSIDE):
    """The configuration with no ids and no order among siblings."""
    inside = sorted(canonical(cells, child) for child in cells if cells[child].parent == id)
    cell = cells[id]
    return cell.label, cell.charge, tuple(sorted((+cell.objects).items())), tuple(inside)


def successors(system, cells):
    """The configurations that one legal step can give, by their canonical forms."""
    return {
        canonical(after): after
        for applied in legal_selections(system, cells)
        for after in results(system, cells, applied)
    }


def cells_of(configuration):
    return {
        id: Cell(m.label, m.charge, m.parent.id if m.parent else None, Counter(m.objects))
        for id, m in configuration.by_id.items()
    }
