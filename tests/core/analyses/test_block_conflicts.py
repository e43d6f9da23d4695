from itertools import permutations
from random import Random

from pstep.core.engine.conflicts import Choices, Effort, footprint, resolve_blocks
from pstep.core.engine.index import RuleIndex
from pstep.core.engine.selection import Ledger
from pstep.core.loading.loader import load_text
from pstep.core.model.configuration import Configuration


def competing_blocks(random):
    rules = [
        f"[x_{n} food^{random.randint(1, 3)}]_1^0 -> [y_{n}]_1^{random.choice('00000+-')} probability 1"
        for n in range(random.randint(2, 4))
    ]
    eaters = " ".join(f"x_{n}^{random.randint(1, 3)}" for n in range(len(rules)))
    return "\n".join([f"init [food^{random.randint(3, 16)} {eaters}]_1", *rules])


def test_the_options_of_competing_blocks_are_what_every_order_of_them_gives():
    random, several = Random(0), 0
    for _ in range(150):
        model = load_text(text := competing_blocks(random))
        blocks = RuleIndex(model).allowed(Configuration.initial(model.environment))
        expected = set()
        for order in permutations(blocks):
            resolve_blocks(ledger := Ledger(blocks), list(order))
            expected.add(footprint(ledger.chosen))
        (conflict,) = Choices(model, blocks).conflicts
        assert set(map(footprint, conflict.options(Effort(10_000)))) == expected, text
        assert conflict.matters() == (len(expected) > 1), text
        several += len(expected) > 1
    assert 20 < several < 130
