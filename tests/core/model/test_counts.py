from random import Random

import pytest

from pstep.core.errors import PstepError
from pstep.core.limits import LimitError
from pstep.core.model.counts import Counts
from pstep.core.model.network import Train

UP_TO = 90


def summed(one, other):
    return {a + b for a in one for b in other if a + b < UP_TO}


def random_expression(random, depth):
    """As `Counts`, and as the plain set of its small members."""
    kind = random.choice(["|", "+", "+", "*", "{}"]) if depth else "a"
    if kind == "a":
        count = random.randint(0, 9)
        return Counts.of(count), {count}
    counts, members = random_expression(random, random.randrange(depth))
    if kind in "|+":
        other, others = random_expression(random, depth - 1)
        return (
            (counts | other, members | others)
            if kind == "|"
            else (counts + other, summed(members, others))
        )
    fewest, most = (0, None) if kind == "*" else (random.randint(0, 3), random.choice([3, 5, None]))
    powers = [{0}]
    while len(powers) <= (most or UP_TO):
        powers.append(summed(powers[-1], members))
    return counts.star() if kind == "*" else counts.repeated(fewest, most), set().union(
        *powers[fewest:]
    )


def test_random_expressions_have_exactly_their_counts():
    for seed in range(300):
        counts, members = random_expression(Random(seed), 4)
        assert {n for n in range(UP_TO) if n in counts} == members, seed
        if larger := [n for n in members if n >= 7]:
            assert counts.least_from(7) == min(larger)


def test_huge_counts_take_no_room():
    odd = Counts.of(10**30 + 1) + Counts.of(2).star()
    assert [n in odd for n in (10**30 - 1, 10**30 + 1, 10**99, 10**99 + 1)] == [
        False,
        True,
        False,
        True,
    ]
    assert Counts.of(3).repeated(10**40, 10**40).progressions() == [(3 * 10**40, 0)]


def test_an_expression_that_would_fill_the_memory_meets_the_limit():
    with pytest.raises(LimitError, match="'guard'"):
        (Counts.of(10**9 + 7) | Counts.of(10**9 + 9)).star()


@pytest.mark.parametrize(
    ("text", "counts"),
    [
        ("0101", [0, 1, 0, 1]),
        ("1,0,11", [1, 0, 11]),
        ("1^{3}0 2^2", [1, 1, 1, 0, 2, 2]),
        ("12,", [12]),
        ("", []),
    ],
)
def test_trains_are_read(text, counts):
    train = Train.read(text)
    assert [train.at(step) for step in range(train.length + 2)] == [0, *counts, 0]


@pytest.mark.parametrize("text", ["1x", "1,,2", "-1", "1^", "^3", "1.5"])
def test_what_is_no_train_is_refused(text):
    with pytest.raises(PstepError, match="no spike train"):
        Train.read(text)
