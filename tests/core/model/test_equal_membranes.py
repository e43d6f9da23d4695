from itertools import combinations
from random import Random

from pstep.core.model.configuration import Configuration
from pstep.core.model.equal_membranes import signature
from pstep.core.model.rules import Seed


def tree(random, depth):
    children = tuple(tree(random, depth - 1) for _ in range(random.randint(0, 2 if depth else 0)))
    objects = (("a", 1),) if random.random() < 0.15 else ()
    return Seed("1", "1", "0", objects, children=children)


def spelled(seed):
    return f"[{seed.objects} {' '.join(sorted(map(spelled, seed.children)))}]"


def test_signatures_are_equal_just_for_trees_that_differ_in_order_at_most():
    random = Random(0)
    seeds = [tree(random, 3) for _ in range(400)]
    found = [(spelled(seed), signature(Configuration.initial(seed).root), seed) for seed in seeds]
    pairs = [[a == b for a, b in zip(*pair, strict=True)] for pair in combinations(found, 2)]
    assert all(by_text == by_signature for by_text, by_signature, _ in pairs)
    assert [True, True, False] in pairs
