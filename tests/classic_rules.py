"""Random rules in the classic notation, and their `.psys` text."""

from tests.enumerator import OUTSIDE, Part, Rule

KINDS = {
    *("here", "out", "in", "in_label", "two targets", "δ", "symport", "antiport"),
    *("to a sibling", "to a child", "to the parent", "to the environment"),
}


def classic_rule(name, system, random):
    """Its targets and cells are those of the initial tree, since any others are refused."""

    def word(fewest, most):
        return "".join(random.choices("abc", k=random.randint(fewest, most)))

    cells = system.cells
    id = random.choice([id for id in cells if id != OUTSIDE])
    label, parent = cells[id].label, cells[id].parent
    children = sorted({cell.label for cell in cells.values() if cell.parent == id})
    siblings = [cell.label for at, cell in cells.items() if cell.parent == parent and at != id]
    rule = Rule(name, Part(label), notation=random.choice(["targets", "port", "channel"]))
    if children and random.random() < 0.4:
        rule.notation = "targets"
    if rule.notation != "channel":
        rule.here.charge = random.choice([None, None, None, "0", "+"])
    if random.random() < 0.2:
        setattr(rule, random.choice(["promoter", "inhibitor"]), word(1, 1))
    if rule.notation == "targets":
        rule.here.takes, rule.here.gives, rule.outside.gives = word(1, 1), word(0, 2), word(0, 1)
        rule.effect = random.choice(["", "", "", "dissolve"])
        labels = [child for child in children if random.random() < 0.4]
        labels += ["*"] * random.choice([0, 1, 1, 2]) * bool(children)
        rule.targets = [Part(child, gives=word(1, 2)) for child in labels]
        return rule
    sent = word(bool(system.inexhaustible), 1)
    received = word(not sent, 2)
    rule.here.takes, rule.here.gives = sent, received
    other = Part(takes=received, gives=sent)
    where = "outside"
    if rule.notation == "channel":
        around = ["0" if parent == OUTSIDE else cells[parent].label]
        near = {"outside": around, "child": children, "sibling": siblings}
        where = random.choice([key for key, labels in near.items() if labels])
        other.label = random.choice(near[where])
    setattr(rule, where, other)
    return rule


def kinds_of(rule):
    if rule.notation == "targets":
        found = {"in" if part.label == "*" else "in_label" for part in rule.targets}
        signs = {"here": rule.here.gives, "out": rule.outside.gives, "δ": rule.effect}
        signs["two targets"] = rule.targets[1:]
        return found | {kind for kind, sign in signs.items() if sign}
    if rule.notation == "port":
        return {"antiport" if rule.here.takes and rule.here.gives else "symport"}
    if rule.notation == "channel":
        around = "the environment" if rule.outside.label == "0" else "the parent"
        return {f"to {'a sibling' if rule.sibling else 'a child' if rule.child else around}"}
    return set()


def classic_text(rule):
    here = rule.here
    takes, gives = " ".join(here.takes), " ".join(here.gives)
    if rule.notation == "channel":
        other = (rule.sibling or rule.child or rule.outside).label
        if other == "0" and len(gives) > 1:
            return f"{rule.name}: (0, {gives}/{takes or 'λ'}, {here.label})"
        return f"{rule.name}: ({here.label}, {takes or 'λ'}/{gives or 'λ'}, {other})"
    head = f"in {here.label}{f'^{here.charge}' if here.charge else ''}:\n  {rule.name}:"
    if rule.notation == "port":
        pairs = [f"{takes}, out"] * bool(takes) + [f"{gives}, in"] * bool(gives)
        return f"{head} ({'; '.join(pairs)})"
    products = [here.gives[:1], *(f"({name}, here)" for name in here.gives[1:])]
    products += [f"({name}, out)" for name in rule.outside.gives]
    products += [f"({' '.join(to.gives)}, in)" for to in rule.targets if to.label == "*"]
    named = (to for to in rule.targets if to.label != "*")
    products += [f"({name}, in_{to.label})" for to in named for name in to.gives]
    return f"{head} {takes} -> {' '.join(products)}{' δ' * bool(rule.effect)}"
