import re
from collections import Counter
from copy import deepcopy
from random import Random

import pytest

from pstep.core import PstepError, load
from pstep.core.analyses.teaching.judge import judge
from pstep.core.analyses.teaching.notation import read_configuration, write_configuration
from pstep.core.loading.loader import load_text
from pstep.core.model.configuration import Configuration
from tests.enumerator import OUTSIDE, canonical, cells_of, instances, is_allowed, results
from tests.random_systems import psys_text, situations


def notation(cells, id=OUTSIDE):
    inside = [
        f"[{notation(cells, c)}]_{cell.label}^{cell.charge}"
        for c, cell in cells.items()
        if cell.parent == id
    ]
    return " ".join([*(+cells[id].objects).elements(), *inside])


def guesses(system, cells, following, random):
    """Legal steps, steps that stop early or ignore priorities, and legal steps with a slip."""
    yield from list(following.values())[:6]
    for _ in range(3):
        applied = []
        for instance in random.choices(instances(system, cells), k=random.randint(0, 4)):
            applied += [instance] * is_allowed(system, cells, applied, instance)
        yield results(system, cells, applied)[0]
        slipped = deepcopy(random.choice(list(following.values())))
        cell = random.choice(
            [cell for id, cell in slipped.items() if id != OUTSIDE] or [slipped[OUTSIDE]]
        )
        if random.random() < 0.3 and cell.parent is not None:
            cell.charge = random.choice("0+-")
        elif cell.parent is not None:
            cell.objects[random.choice("abc")] += random.choice([-1, 1])
        yield slipped


@pytest.mark.parametrize("rich", [False, True], ids=["charges", "every kind of rule"])
def test_the_judge_accepts_exactly_the_steps_of_the_enumerator(rich):
    random, verdicts = Random(0), Counter()
    for system, engine, following in situations(range(4000, 4130), rich, steps=2):
        for guess in (
            guesses(system, cells_of(engine.configuration), following, random) if following else ()
        ):
            try:
                answer = read_configuration(notation(guess), engine.model.vocabulary)
            except PstepError:
                assert canonical(guess) not in following
                continue
            verdict = judge(engine.model, engine.configuration, answer).verdict
            assert (verdict == "legal") == (canonical(guess) in following), psys_text(system)
            verdicts[verdict] += 1
    assert (
        min(
            verdicts[each]
            for each in ("legal", "not maximal", "charge", "from nowhere", "vanished")
        )
        > 5
    )


def path_of(cells, id):
    parent = cells[id].parent
    if parent in (None, OUTSIDE):
        return cells[id].label
    return f"{path_of(cells, parent)}/{cells[id].label}"


def at(cells, path):
    return [cell for id, cell in cells.items() if path_of(cells, id) == path]


def uncharged(cells):
    bare = deepcopy(cells)
    for cell in bare.values():
        cell.charge = "0"
    return canonical(bare)


def confirmed(sentence, system, before, guess, legal):
    """Holds a reason against the enumerator, and returns its kind."""

    def says(pattern):
        place = r"(?:all the membranes )?([\w/]+)(?: together)?"
        return re.search(pattern.replace("PLACE", place), sentence)

    def count(name, path):
        return lambda cells: sum(cell.objects[name] for cell in at(cells, path))

    def is_bound(measure):
        side, bound = says(r"every step leaves at (most|least) (\d+)").groups()
        extreme = max if side == "most" else min
        return extreme(map(measure, legal)) == int(bound) != extreme(int(bound), measure(guess))

    def allowed(name):
        own = [i for i in instances(system, before) if system.rules[i[0]].name == name]
        return any(is_allowed(system, before, (), instance) for instance in own)

    if found := says(r"no step leaves so many (\w) in PLACE"):
        assert count(*found.groups())(guess) > max(map(count(*found.groups()), legal))
        return "too many"
    if found := says(r"too few (\w) in PLACE"):
        assert is_bound(count(*found.groups()))
        return "too few"
    if found := says(r"membranes with the label (\w+)"):
        assert is_bound(lambda cells: sum(cell.label == found[1] for cell in cells.values()))
    elif found := says(r"membranes at PLACE"):
        assert is_bound(lambda cells: len(at(cells, found[1])))
    elif says("in all, since"):
        assert is_bound(lambda cells: sum((+cell.objects).total() for cell in cells.values()))
    elif found := says(r"comes near leaves (\d+) (\w) in PLACE, and not (\d+)"):
        assert int(found[1]) in map(count(found[2], found[3]), legal)
        assert int(found[4]) == count(found[2], found[3])(guess)
        return "together"
    elif says("The objects are right"):
        alike = [cells for cells in legal if uncharged(cells) == uncharged(guess)]
        assert alike
        if found := says("PLACE has the wrong charge"):
            right = {cell.charge for cells in alike for cell in at(cells, found[1])}
            assert {cell.charge for cell in at(guess, found[1])} - right
            if charge := says("(?:sets it to|stays) (.)"):
                assert right == {charge[1]}
                assert (at(before, found[1])[0].charge == charge[1]) == ("stays" in sentence)
        return "charge"
    elif found := says(r"(\w+) (?:could still fire|fires too often)"):
        assert allowed(found[1])
        return "allowed"
    elif found := says(r"(\w+) and (\w+) cannot both fire"):
        assert all(map(allowed, found.groups()))
    elif found := says(r"(\w+) is above (\w+)"):
        assert system.is_above(*found.groups())
        assert all(map(allowed, found.groups()))
    elif found := says(r"(\w+) cannot fire in PLACE"):
        assert not all(
            is_allowed(system, before, (), i)
            for i in instances(system, before)
            if system.rules[i[0]].name == found[1] and path_of(before, i[1]) == found[2]
        )
    elif found := says(r"(\w+) makes \w in this step"):
        assert allowed(found[1])
    else:
        assert says("cannot share the objects|which membrane has what")
    return "other"


def mixtures(following, random):
    """Each count is that of some legal step, so that only their sum or their company is wrong."""
    for _ in range(2):
        mixed, other = (deepcopy(cells) for cells in random.choices(list(following.values()), k=2))
        for id in mixed.keys() & other.keys():
            mixed[id].objects |= other[id].objects
        yield mixed


@pytest.mark.parametrize("rich", [False, True], ids=["charges", "every kind of rule"])
def test_every_reason_is_true_of_all_the_legal_steps(rich):
    random, kinds = Random(1), Counter()
    for system, engine, following in situations(range(5000, 5100), rich, steps=2):
        before = cells_of(engine.configuration)
        for guess in following and (
            *guesses(system, before, following, random),
            *mixtures(following, random),
        ):
            if canonical(guess) in following:
                continue
            try:
                answer = read_configuration(notation(guess), engine.model.vocabulary)
            except PstepError:
                continue
            sentence = judge(engine.model, engine.configuration, answer).sentence
            legal = list(following.values())
            kinds[confirmed(sentence, system, before, cells_of(answer), legal)] += 1
    assert min(kinds[kind] for kind in ("too many", "too few", "charge", "allowed")) > 5


MODEL = """init [a^5 k^2 [ ]_2]_1
halve: [a^2 -> h]_1
odd: [a -> r]_1
priority halve > odd
next: [h -> x]_1
flip: k [ ]_2^0 -> [k]_2^+
late: [k -> z]_1^+
"""


@pytest.mark.parametrize(
    ("answer", "verdict", "said"),
    [
        ("[k h^2 r [k]_2^+]_1", "legal", "Right"),
        ("[[k]^{+}_{2}, r, h*2, k]_1^0", "legal", "Right"),
        ("[k h^2 a [k]_2^+]_1", "not maximal", "odd could still fire in 1"),
        ("[k h r^3 [k]_2^+]_1", "priority", "halve is above odd"),
        ("[k h^2 r [k]_2^0]_1", "charge", "flip sets it to +"),
        ("[h^2 r [k^2]_2^+]_1", "charge", "one application a step can change"),
        ("[z h^2 r [k]_2^+]_1", "charge", "late cannot fire in 1: it needs charge +, has 0"),
        ("[k x^2 r [k]_2^+]_1", "too early", "halve makes h in this step, so next"),
        ("[k h^3 r [k]_2^+]_1", "from nowhere", "so many h in 1"),
        ("[h^2 r [k]_2^+]_1", "vanished", "too few k"),
        ("[k h^2 r]_1", "structure", "too few membranes with the label 2"),
    ],
)
def test_a_wrong_answer_gets_its_reason(answer, verdict, said):
    model = load_text(MODEL)
    judgement = judge(
        model,
        Configuration.initial(model.environment),
        read_configuration(answer, model.vocabulary),
    )
    assert judgement.verdict == verdict
    assert said in judgement.sentence


@pytest.mark.parametrize(
    "model",
    [
        load("multiply"),
        load("energy-market"),
        load_text(
            "@model<transition> def main() { @mu = [[]'c{1}]'1; @ms(c{1}) = x{1,-2}*2, a_b; }",
            name="m.pli",
        ),
        load_text(
            "Environment { Object e[1][2]^2; Membrane m[1] { Object o_a_1_; } }", name="m.upl"
        ),
    ],
)
def test_what_is_written_can_be_read_back_in_every_language(model):
    start = Configuration.initial(model.environment)
    again = read_configuration(write_configuration(start), model.vocabulary)
    assert canonical(cells_of(again)) == canonical(cells_of(start))
