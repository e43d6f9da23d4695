from collections import Counter
from copy import deepcopy
from random import Random

import pytest

from pstep.core import PstepError, load
from pstep.core.configuration import Configuration
from pstep.core.loading import load_text
from pstep.core.teaching.judge import judge
from pstep.core.teaching.notation import read_configuration, write_configuration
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
            "m.pli",
        ),
        load_text("Environment { Object e[1][2]^2; Membrane m[1] { Object o_a_1_; } }", "m.upl"),
    ],
)
def test_what_is_written_can_be_read_back_in_every_language(model):
    start = Configuration.initial(model.environment)
    again = read_configuration(write_configuration(start), model.vocabulary)
    assert canonical(cells_of(again)) == canonical(cells_of(start))
