"""The commands on spiking systems with unusual parts."""

import io
from pathlib import Path

import msgpack
import pytest

from pstep.snapshots.format import records
from tests.runs import DATA
from tests.spiking_files import websnapse

SLOW = DATA / "slow-neuron.psys"
RELAY = [0, "a->a"]


def written(text, name="m.json"):
    Path(name).write_text(text, encoding="utf-8")
    return name


@pytest.mark.parametrize("weight", [1, "1"])
def test_ids_can_be_numbers_in_synapses_too(pstep, weight):
    model = written(websnapse({0: [1, "a->a"], 1: None}, [(0, 1, weight)]))
    assert pstep("run", model, "--json").json["trains"] == {"1": [1]}
    written(websnapse({0: RELAY}, [(0, 7, weight)]))
    assert "names the neuron 7, which does not exist" in pstep("run", model).err


@pytest.mark.parametrize(
    ("synapse", "warning"),
    [
        (("n", "n"), "from n to n is a loop"),
        (("o", "n"), "from o to n carries nothing"),
        (("n", "i"), "from n to i leads to an input"),
    ],
)
def test_a_doubtful_synapse_is_warned_of_at_its_place(pstep, synapse, warning):
    neurons, sound = {"i": "1", "n": RELAY, "o": None}, [("i", "n"), ("n", "o")]
    assert pstep("check", written(websnapse(neurons, sound))).out.endswith("0 warnings\n")
    text = websnapse(neurons, [*sound, synapse])
    found, total = pstep("check", written(text)).out.splitlines()
    assert found.startswith(f"m.json:{text.count(chr(10)) - 5}: the synapse {warning}")
    assert total == "m.json: 3 neurons, 1 rule, 1 warning"
    assert warning in pstep("run", "m.json", "--steps", 1).err


@pytest.mark.parametrize(
    "text",
    [
        "neuron n_i for i in 1..3:\nsynapses (n_i, n_i) for i in 1..3\n",
        "@model<spiking_psystems>\ndef main() { @mu = n{i} : 1<=i<=3;\n"
        "@marcs = (n{i}, n{i}) : 1<=i<=3; }",
    ],
)
def test_a_family_of_loops_gets_one_warning(pstep, text):
    assert pstep("run", written(text, "m.txt")).err.count("is a loop") == 1


def test_an_input_can_be_emptied(pstep):
    model = written(websnapse({"i": "11", "o": None}, [("i", "o")]))
    assert pstep("run", model, "--input", "i=", "--json").json["trains"] == {"o": []}
    assert "ID=TRAIN" in pstep("run", model, "--input", "i").err


def test_a_quiz_gives_neurons_no_charge(pstep):
    model = written(websnapse({"n": [2, "a^2->a"], "o": None}, [("n", "o")]))
    assert pstep("quiz", model, "--json").json["configuration"] == "[a^2]_n [ ]_o"


def test_a_step_that_only_waits_is_told_as_such(pstep):
    model = written(websnapse({"n": [1, "a->a;1", "a->0"], "o": None}, [("n", "o")]))
    told = pstep("explore", model, "--confluent", "--result", "count(a in o)").out
    assert "step 1: n.1\nstep 2: no rule\n" in told


def edited(pstep, delay, edit):
    neurons = {"i": "1", "n": [1, f"a->a;{delay}"], "o": None}
    pstep("run", written(websnapse(neurons, [("i", "n"), ("n", "o")])), "-o", "t.ptrace")
    assert pstep("branch", "t.ptrace", "--step", 1, "--set", edit, "-o", "t.ptrace").status == 0
    return lambda *options: pstep("origin", "t.ptrace", "a", "--branch", 1, *options).out


def test_a_lost_spike_is_no_origin_of_those_set_by_hand(pstep):
    origin = edited(pstep, 2, "a in n = 2")("--in", "n", "--step", 1)
    assert origin.splitlines()[1:] == ["  step 1: an edit by hand made 2"]


def test_the_fate_of_a_spike_can_be_an_edit_as_it_arrives(pstep):
    fate = edited(pstep, 0, "a in o = 0")("--in", "n", "--step", 0, "--fate")
    assert fate.splitlines()[-1].strip() == "step 1: an edit by hand took 1"


def test_the_fate_of_a_spike_abbreviates_a_huge_delay(pstep):
    model = written(websnapse({"n": [1, f"a->a;{'9' * 5000}"]}))
    pstep("run", model, "--steps", 2, "-o", "t.ptrace")
    fate = pstep("origin", "t.ptrace", "a", "--step", 0, "--fate").out
    assert "to emit in step 10000…000(5001 digits)" in fate


def test_too_many_rules_can_be_met_in_two_ways(pstep):
    result = pstep("run", SLOW, "--limit", "rules=1")
    assert "--limit rules=N, or make the model's ranges smaller" in result.err


def test_a_figure_sets_the_latex_of_an_id(pstep):
    model = written(websnapse({"\\sigma_{1}": [1, "a->a"], "\\sigmoid": RELAY}))
    pstep("run", model, "-o", "t.ptrace")
    assert r"({\sigma }_1.1)" in pstep("export", "t.ptrace", "--format", "latex").out
    pstep("draw", model, "-o", "m.svg")
    svg = Path("m.svg").read_text(encoding="utf-8")
    assert "σ" in svg
    assert "sigmoid" in svg


def forge_step(path, number, change):
    whole = msgpack.Unpacker(io.BytesIO(Path(path).read_bytes()), strict_map_key=False)
    parts = [{k: v for k, v in part.items() if k != "crc"} for part in whole][:-2]
    chunk = next(part for part in parts if part.get("last", -1) >= number)
    data, at = records.decompress(chunk["data"]), number - chunk["first"]
    step = records.unpack(data["steps"][at])
    change(step[3])
    data["steps"][at] = records.pack(step)
    chunk["data"] = records.compress(data)
    Path(path).write_bytes(b"".join(map(records.seal, parts)))


@pytest.mark.parametrize(
    ("change", "question"),
    [
        (lambda extras: extras["shapes"][0][1][4][0].__setitem__(1, "x"), "raster"),
        (lambda extras: extras["shapes"][0][1][4][0].__setitem__(1, "x"), "export --format latex"),
        (lambda extras: extras.update(sent={9: 1}), "origin a --in o"),
        (lambda extras: extras.update(lost={9: 1}), "slow --step 1"),
    ],
)
def test_timers_and_spikes_that_cannot_be_are_damage(pstep, change, question):
    neurons = {"n": [1, "a->a;2"], "m": [1, "a->a"], "o": None}
    pstep("run", written(websnapse(neurons, [("m", "o")])), "-o", "t.ptrace")
    forge_step("t.ptrace", 1, change)
    name, *rest = question.split()
    result = pstep(name, "t.ptrace", *rest)
    assert result.status == 2
    assert "damaged" in result.err.splitlines()[-1]
