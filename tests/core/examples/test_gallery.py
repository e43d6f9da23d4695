import math
import re
from itertools import product
from pathlib import Path
from random import Random

import pytest

from pstep.core import examples, load
from tests.runs import final


def environment(name, seed=0, **params):
    return final(load(name, params), seed=seed).environment


def test_sat_agrees_with_brute_force():
    random, answers = Random(0), []
    for _ in range(60):
        n = random.randint(1, 5)
        clauses = [
            [
                v * random.choice([1, -1])
                for v in random.sample(range(1, n + 1), random.randint(1, min(n, 3)))
            ]
            for _ in range(random.randint(1, 9))
        ]
        is_satisfiable = any(
            all(any((v > 0) == values[abs(v) - 1] for v in clause) for clause in clauses)
            for values in product([False, True], repeat=n)
        )
        answers.append("yes" if is_satisfiable else "no")
        assert environment("sat", clauses=clauses) == {answers[-1]: 1}, clauses
    assert min(map(answers.count, ("yes", "no"))) > 10


def test_squares():
    assert [environment("squares", n=n).get("d", 0) for n in range(9)] == [n * n for n in range(9)]


def test_divisibility():
    for n, k in product(range(13), range(1, 6)):
        assert environment("divisibility", n=n, k=k) == {"no" if n % k else "yes": 1}, (n, k)


def test_gcd():
    for a, b in [*product(range(1, 10), repeat=2), (84, 36)]:
        assert environment("gcd", a=a, b=b) == {"g": math.gcd(a, b)}


def test_sorting():
    random = Random(1)
    for size in [*range(2, 9)] * 3:
        numbers = random.choices(range(20), k=size)
        objects = final(load("sorting", {"numbers": numbers}))["1"].objects
        assert [objects.get(f"x_{i + 1}", 0) for i in range(size)] == sorted(numbers)


def test_fibonacci():
    assert final(load("fibonacci", {"n": 100}))["1"].objects["grown"] == 354224848179261915075


def test_binary():
    for n in range(1, 40):
        membranes = final(load("binary", {"n": n})).membranes
        assert "".join(str(m.objects.get("one", 0)) for m in reversed(membranes)) == f"{n:b}"


def test_majority():
    for ayes, noes in product(range(4), repeat=2):
        result = "carried" if ayes > noes else "lost" if ayes < noes else "tied"
        assert environment("majority", ayes=ayes, noes=noes) == {result: 1}


def test_the_tissue_stores_all_its_ore_and_more_workers_are_faster():
    few, many = (final(load("tissue", {"generations": g})) for g in (1, 3))
    assert few["store"].objects == many["store"].objects == {"metal": 24}
    assert many.step < few.step


def test_foxes_keep_the_hares_down_and_starve_without_them():
    def meadow(**params):
        return final(load("predator-prey", params))["meadow"].objects

    together = meadow()
    assert 0 < together["hare"] < meadow(foxes=0)["hare"] / 2
    assert together["fox"] > 0
    assert "fox" not in meadow(hares=0)


def test_the_generator_gives_the_squares(pstep):
    found = pstep("explore", "all-squares", "--steps", 17, "--json").json
    assert found["results"] == [1, 4, 9, 16, 25, 36, 49, 64]


def test_symport_and_antiport_give_the_powers_of_two(pstep):
    found = pstep("explore", "antiport", "--steps", 7, "--json").json
    assert found["results"] == [2, 4, 8, 16, 32]


def test_the_register_machine_computes_and_keeps_its_catalysts():
    for x, y in product(range(5), range(3)):
        left = final(load("register-machine", {"x": x, "y": y}))["1"].objects
        assert (left.pop("o_2", 0), left) == (2 * x + y, {"c_1": 1, "c_2": 1})


@pytest.mark.parametrize("name", examples.paths())
def test_a_saved_example_runs_to_its_suggested_breakpoint(pstep, name):
    source = pstep("examples", name).out
    Path("mine.psys").write_text(source, encoding="utf-8")
    suggestion = re.search(r"# Try: break (.*)", source)[1]
    assert (
        pstep("run", "mine.psys", "--break", suggestion, "--json").json["stopped"] == "breakpoint"
    )
