"""Other people's models, which are read from the folder beside the project if it is there."""

import json
from statistics import mean

import pytest

from pstep.core import PstepError, limits, load
from pstep.core.engine.engine import Engine
from pstep.core.model.names import split
from pstep.core.verifier.checks import Verifier
from tests.runs import DATA, PROJECT, VULTURE_FIGURES, final

SHARED = PROJECT.parent / "shared"
pytestmark = pytest.mark.skipif(not (SHARED / "models").is_dir(), reason="needs ../shared/models")
SAT = {
    "plingua5/sat_cell_division0.pli": (41, {"Yes": 1, "t": 1}, 65),
    "plingua5/sat_cell_division1.pli": (37, {"yes": 1, "t": 1}, 17),
    "plingua5/sat_cell_division2.pli": (22, {"yes": 1}, 17),
    "plingua4/sat_6_32.pli": (99, {"Yes": 1, "t": 1}, 65),
    "../benchmarks/sat10.pli": (93, {"Yes": 1, "t": 1}, 1025),
}
TISSUES = {
    "plingua5/sat_tissue_cell_division0.pli": (57, "yes"),
    "plingua5/sat_tissue_cell_division1.pli": (82, "no"),
    # psim says no, wrongly: x1 = x2 = true satisfies every clause. pLinguaCore, given the
    # alphabets as @ms1 and @ms2, also says yes after 22 steps.
    "plingua5/sat_tissue_cell_separation.pli": (22, "yes"),
}
UPL = {
    "upl/find a shortest path5_6.txt": (34, {"edge[1][2]": 1, "edge[2][4]": 1, "edge[4][5]": 1}),
    "upl/priority.txt": (1, {"c": 4, "f": 1}),
    "upl/promoter.txt": (1, {"b": 1, "c": 1, "e[1]": 1, "f[1]": 1}),
    "upl/inihibitor.txt": (1, {"a": 1, "b": 1, "c[1]": 1, "e[1]": 1, "f[2]": 1}),
    "upl/symport and antiport.txt": (1, {"a": 3, "b": 3, "c": 3, "d": 4}),
    "upl/dimension.txt": (1, {"f[1][2][3][3][5]": 3, "g[4]": 8}),
}
REFUSED = {
    "upl/NeuralLikePSystemExample.txt": ":6:14: pstep does not run regular expressions in UPLanguage",
    "upl/anti-spike.txt": ":2:9: pstep does not run anti-spikes",
    "upl/membrane division.txt": "the limit 'membranes'",
    "plingua4/test32768.pli": "the limit 'entries'",
    "plingua5/bearded_vulture_2_0.pli": ":139:14: the probabilities of the rules with this left side add up to 2",
}
OTHERS = sorted(
    name
    for path in (SHARED / "models").glob("*/*")
    if (name := f"{path.parent.name}/{path.name}") not in SAT | TISSUES | UPL | REFUSED
    and not name.endswith("_model.pli")
    and path.parent.name != "spiking"
)


def model(name):
    return load(SHARED / "models" / name)


@pytest.mark.parametrize("name", SAT)
def test_sat_by_division(name):
    end = final(model(name))
    assert (end.step, end.environment, len(end.membranes)) == SAT[name]


@pytest.mark.parametrize("name", TISSUES)
@pytest.mark.parametrize("seed", [0, 1])
def test_sat_in_tissues(name, seed):
    end = final(model(name), seed=seed)
    assert (end.step, *end.environment.keys() & {"yes", "no"}) == TISSUES[name]


@pytest.mark.parametrize("name", UPL)
def test_the_results_of_uplanguage(name):
    end = final(model(name))
    assert (end.step, end.environment) == UPL[name]


def test_a_property_change_fires_many_times():
    end = final(model("upl/membrane property.txt"))
    assert (end.step, end["a"].objects, end["a"].properties) == (1, {"b": 3}, (("polarity", "+"),))


@pytest.mark.parametrize("name", ["plingua5/transition.pli", "plingua5/graph.pli"])
def test_nondeterministic_models_differ_by_seed(name):
    system = model(name)
    ends = [final(system, seed=seed) for seed in range(12)]
    assert any(end != ends[0] for end in ends)


def test_the_vultures_have_the_published_means():
    system, runs = model("plingua4/bv_model_bwmc12.pli"), 16
    ends = [final(system, 30, seed)["1"].objects for seed in range(runs)]
    for species, (expected, deviation) in enumerate(VULTURE_FIGURES, 1):
        found = mean(
            sum(n for x, n in end.items() if x.startswith(f"X{{{species},")) for end in ends
        )
        assert abs(found - expected) < 3.5 * deviation * (1 / runs + 1 / 40) ** 0.5, species


def test_the_market_in_uplanguage_has_the_shares_of_the_bundled_one():
    end = final(model("../benchmarks/energy-market.upl"))
    shares = {
        split(name)[1][0]: count for name, count in end["o0"].objects.items() if "EXIT" in name
    }
    trajectory = json.loads((DATA / "energy-market.json").read_text())["trajectory"]
    slots = [(1, 3), (1, 5), (2, 1), (2, 3), (2, 5), (3, 1), (3, 2), (3, 4)]
    assert end.step == 1234
    for n in range(1, 11):
        found = [shares[f"EXIT_{k}_{i}_{row}_{n}_"] for row, (k, i) in enumerate(slots, 1)]
        assert found == [share for player in trajectory[n] for share in player]


@pytest.mark.parametrize("name", REFUSED)
def test_what_cannot_run_is_refused_with_its_reason(name):
    limits.set_limit("membranes", 2000)
    limits.set_limit("entries", 200_000)
    with pytest.raises(PstepError, match=REFUSED[name]):
        final(model(name), 20)


@pytest.mark.parametrize("name", OTHERS)
def test_every_other_model_runs(name):
    system = model(name)
    end = final(system, 20)
    assert end.step > 0
    assert end != final(system, 0)


@pytest.mark.parametrize("name", [*SAT, *TISSUES, *UPL, *OTHERS])
def test_the_verifier_accepts_the_start_of_every_run(name):
    engine = Engine(model(name))
    verifier, now = Verifier(engine.model), engine.configuration
    while not engine.halted and now.step < 12:
        verifier.check_step(now.copy(), engine.step(), now)
    verifier.check_end(now, engine.halted)
    assert now.step > 0
