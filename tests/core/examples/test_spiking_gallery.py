from random import Random

import pytest


@pytest.mark.parametrize("k", [2, 3, 7])
def test_the_generator_gives_every_multiple_and_nothing_else(pstep, k):
    found = pstep("explore", "spiking-multiples", "-p", f"k={k}", "--steps", "22", "--json").json
    assert found["results"] == list(range(k, 22, k))


def total(pstep, *options):
    run = pstep("run", "spiking-adder", "--verify", "--json", *options).json
    assert run["stopped"] == "halted"
    return int("".join(map(str, reversed(run["trains"]["total"][2:]))), 2)


def test_the_adder_adds(pstep):
    random = Random(0)
    for numbers in [[0], [255] * 5, *(random.sample(range(256), n) for n in (1, 2, 2, 3, 4, 6))]:
        assert total(pstep, "-p", f"numbers={numbers}") == sum(numbers)
    assert total(pstep, "--input", "x_1=1011") == 13 + 11 + 6
