import gzip
import json

import pytest

from pstep.core import load
from pstep.core.engine.engine import Engine
from tests.runs import DATA, final


@pytest.mark.parametrize(
    ("name", "params", "file"),
    [
        *(
            ("multiply", {"m": m, "n": n}, f"multiply-{m}x{n}.jsonl")
            for m, n in [(0, 7), (1, 7), (8, 3), (13, 11)]
        ),
        ("energy-market", {"L": 2}, "energy-market-L2.jsonl.gz"),
    ],
)
def test_every_configuration_equals_the_reference(name, params, file):
    data = (DATA / file).read_bytes()
    engine = Engine(load(name, params))
    for line in (gzip.decompress(data) if file.endswith(".gz") else data).splitlines():
        expected = json.loads(line)
        if expected["step"]:
            engine.step()
        now = engine.configuration
        membranes = {
            m.path: {"charge": m.charge, "objects": m.objects}
            for m in now.membranes
            if m.objects or m.charge != "0"
        }
        assert {
            "step": now.step,
            "environment": now.environment,
            "membranes": membranes,
        } == expected
    assert engine.halted


def test_multiply_gives_the_product_in_six_steps_a_bit():
    for m, n in [*((m, m % 17) for m in range(1, 131)), (10**30 - 11, 3**62)]:
        end = final(load("multiply", {"m": m, "n": n}))
        assert (end.environment.get("d", 0), end.step) == (m * n, 1 + 6 * m.bit_length())


@pytest.mark.parametrize("seed", [0, 1, 99])
def test_the_market_halts_with_the_expected_trajectory(seed):
    expected = json.loads((DATA / "energy-market.json").read_text())
    end = final(load("energy-market"), seed=seed)
    slots = [(1, 3), (1, 5), (2, 1), (2, 3), (2, 5), (3, 1), (3, 2), (3, 4)]
    exits = {
        f"<EXIT,{k},{i},{row},{n}>": share
        for n, shares in enumerate(expected["trajectory"][1:], 1)
        for row, ((k, i), share) in enumerate(
            zip(slots, (s for p in shares for s in p), strict=True), 1
        )
    }
    assert (end.step, len(end.membranes), end["0"].objects) == (1234, 80, exits)


def test_every_rule_of_the_paper_is_there_by_its_name():
    counts = {1: 16, 2: 15, 3: 13, 4: 23, 5: 62}
    names = {f"RS_{{{stage},{n}}}" for stage, last in counts.items() for n in range(1, last + 1)}
    assert load("energy-market").vocabulary.rules == names | {f"RS_{n}" for n in range(1, 45)}
