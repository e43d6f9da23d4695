from pathlib import Path
from xml.etree import ElementTree

import pytest

from pstep.core.loading.loader import load
from pstep.snapshots import run
from tests.runs import PROJECT

SLOW = (PROJECT / "tests/data/slow-neuron.psys").read_text(encoding="utf-8")
STAR = "neuron hub: a\nneuron n_i for i in 1..70:\nsynapses (hub, n_i, 3) for i in 1..70\n"


def texts(svg):
    return [
        "".join(t.itertext()).strip() for t in ElementTree.fromstring(svg).findall(".//{*}text")
    ]


def test_the_raster_has_spikes_closed_steps_and_losses(pstep, traced):
    trace = traced(SLOW)
    found = pstep("raster", trace, "--to", 3, "--json").json
    assert found["steps"] == [1, 2, 3]
    assert found["neurons"][:2] == [
        {"neuron": "1", "spikes": [1, 1, 1], "closed": [0, 0, 0], "lost": [0, 0, 0]},
        {"neuron": "2", "spikes": [0, 0, 1], "closed": [1, 1, 0], "lost": [1, 1, 0]},
    ]
    assert "2│░✗░░✗░ ● " in pstep("raster", trace).out
    assert pstep("raster", trace, "--plot", "r.svg") == (0, "", "")
    assert {"spike", "closed", "lost", "step"} <= set(texts(Path("r.svg").read_bytes()))


def test_only_a_spiking_system_has_a_raster(pstep, multiply_trace):
    result = pstep("raster", multiply_trace)
    assert result.status == 2
    assert "not a spiking system" in result.err


@pytest.mark.parametrize("options", [(), ("--json",), ("--plot", "r.png")])
def test_a_run_of_no_steps_has_a_raster(pstep, traced, options):
    assert pstep("raster", traced("neuron 1: a\n"), *options).status == 0


def test_a_network_is_drawn_alike_from_a_model_a_trace_and_a_notebook(pstep, traced):
    trace, options = traced(SLOW), ("--step", 1, "--format", "svg", "-o", "-")
    svg = pstep("draw", "m.psys", *options).out
    assert svg == pstep("draw", trace, *options).out == run(load("m.psys"))[1]._repr_svg_()
    assert sorted(texts(svg)) == ["1", "1", "2", "3", "a2", "closed 2", "in", "out"]
    assert svg.count("<polygon") == 4
    pstep("draw", trace, "--rules", "-o", "a.tex")
    assert "a(aa)^+/a" in Path("a.tex").read_text()


def test_a_large_network_is_cut_and_says_so(pstep):
    Path("m.psys").write_text(STAR)
    options = "--format", "svg", "-o", "-"
    assert "11 neurons" in pstep("draw", "m.psys", *options).err
    assert "58 neighbours" in pstep("draw", "m.psys", "--in", "hub", *options).err
    assert texts(pstep("draw", "m.psys", "--in", "n_9", *options).out) == ["3", "a", "hub", "n9"]
    assert pstep("draw", "m.psys", "--all", *options).out.count("<polygon") == 70


def test_the_network_in_the_manual_is_todays(pstep):
    pstep("draw", "spiking-adder", "--rules", "-o", "a.svg")
    assert Path("a.svg").read_bytes() == (PROJECT / "docs/adder.svg").read_bytes()


def test_a_rule_of_plingua_is_drawn_without_its_brackets(pstep):
    rule = """[a*3 --> a]'1 "a{4}" :: 2;"""
    Path("m.pli").write_text(f"@model<spiking_psystems>\ndef main() {{ @mu = 1; {rule} }}")
    drawn = pstep("draw", "m.pli", "--rules", "--format", "tikz", "-o", "-")
    assert r"a^4/a^3\ \to \ a;\ 2" in drawn.out
