"""Other people's spiking systems give the results of independent simulators."""

import pytest

from pstep.core import load
from pstep.core.loading.loader import load_text
from tests.runs import PROJECT, final
from tests.spiking_files import all_runs

FOLDER = PROJECT.parent / "shared" / "models" / "spiking"
pytestmark = pytest.mark.skipif(not FOLDER.is_dir(), reason="needs ../shared/models/spiking")


def runs(name, steps):
    return list(all_runs(load(FOLDER / name), steps))


def gap(train):
    return train.index("1", train.index("1") + 1) - train.index("1")


def halting(name, steps):
    return sorted((step, trains[0]) for halted, step, trains in runs(name, steps) if halted)


def test_the_even_numbers():
    gaps = {gap(train) for _, train in halting("even_positive_integer_generator.json", 14)}
    assert sorted(gaps) == list(range(2, max(gaps) + 1, 2))
    assert len(gaps) > 3


def test_the_multiples_of_three():
    found = halting("multiples_of(003).json", 19)
    assert found[0] == (7, "1000001")
    assert [gap(train) for _, train in found] == [6, 9, 12, 15, 18]


@pytest.mark.parametrize("name", ["naturally_greater_than_one.xmp", "naturally greater one.xmp"])
def test_the_numbers_above_one(name):
    trains = [train for _, train in halting(name, 12)]
    gaps = sorted(set(map(gap, trains)))
    assert gaps == list(range(2, max(gaps) + 1))
    assert len(gaps) > 6
    assert {sum(map(int, train)) for train in trains} == {2}


@pytest.mark.parametrize(
    ("name", "trains"),
    [
        ("bit_adder([7,11]).json", ("001001",)),
        ("bit_adder([7,11]).xml", ("001001",)),
        ("bit-adder-weights-10+11.xmp", ("040404", "010100", "110100")),
    ],
)
def test_the_adders(name, trains):
    assert runs(name, 20) == [(True, 6, trains)]


@pytest.mark.parametrize(
    ("name", "steps", "spikes"),
    [
        ("comparator(204,133).json", 205, [133, 204]),
        ("4-neuron-bitonic-sorter-input-neuron.xmp", 13, [1, 3, 5, 8]),
        ("BitonicSorter.snapse", 13, [1, 3, 5, 8]),
    ],
)
def test_the_sorters(pstep, name, steps, spikes):
    end = pstep("run", FOLDER / name, "--json").json
    assert (end["stopped"], end["step"]) == ("halted", steps)
    assert sorted(map(sum, end["trains"].values())) == spikes


@pytest.mark.parametrize(("name", "halts"), [("[1,2,3],5", [16]), ("[1,3,5],2", [])])
def test_subset_sum(name, halts):
    found = runs(f"subset_sum({name}).json", 30)
    assert len(found) == 8
    assert [step for halted, step, _ in found if halted] == halts


def test_subset_sum_in_ill_formed_xml():
    found = runs("Mon-May-16-2022-14_44_08-GMT0800-Subset_Sum_3.xmp", 30)
    assert [halted for halted, _, _ in found] == [True] * 8
    assert [trains for _, _, trains in found if "1" in trains[0]] == [("00001",)]


def held(end):
    return {membrane.label: membrane.objects.get("a", 0) for membrane in end.membranes}


def test_sorting_eight_numbers_in_plingua():
    end = final(load(FOLDER / "sort_8_input.pli"))
    assert end.step == 85
    assert [held(end)[str(n)] for n in range(16, 24)] == [29, 33, 39, 45, 58, 71, 73, 84]


def test_the_sorting_network_in_plingua():
    text = (FOLDER / "sorting_network.pli").read_text("utf-8").replace("1024", "8")
    end = final(load_text(text, name="m.pli"))
    assert end.step == 9
    assert [held(end)[f"o{{{i}}}"] for i in range(1, 9)] == [9 - i for i in range(1, 9)]


def test_the_class_example_in_plingua():
    trains = {train for _, train in halting("ejemplo_clase.pli", 12)}
    assert trains >= {"1000001", "100000001", "10000000001"}


@pytest.mark.parametrize(
    ("name", "output", "gaps", "warnings"),
    [
        ("even_positive_integer_generator.json", "env_{out}", range(2, 19, 2), 0),
        ("multiples_of(003).json", "env_{out}", range(6, 19, 3), 0),
        ("naturally greater one.xmp", "n4", range(2, 20), 1),
        ("ejemplo_clase.pli", "1", range(6, 19, 2), 0),
    ],
)
def test_explore_lists_the_numbers_that_a_system_generates(pstep, name, output, gaps, warnings):
    result = pstep("explore", FOLDER / name, "--result", f"gap({output})", "--steps", 20, "--json")
    assert result.json["results"] == list(gaps)
    assert result.err.count("a spike is lost") == warnings
