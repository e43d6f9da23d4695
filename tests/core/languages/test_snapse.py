"""The files of Snapse and WebSnapse."""

import json
from pathlib import Path

import pytest

from pstep.core.loading.loader import load_text
from pstep.core.loading.table import is_model
from tests.runs import refusal
from tests.spiking_files import JSON, PLINGUA, SNAPSE, XML, all_runs, websnapse

FILES = {"json": JSON, "xmp": XML, "snapse": SNAPSE, "pli": PLINGUA}


def run(pstep, text, *options, name="m.txt"):
    Path(name).write_text(text, encoding="utf-8")
    return pstep("run", name, "--json", *options)


def changed(text, old, new):
    assert old in text
    return text.replace(old, new, 1)


@pytest.mark.parametrize("ending", ["txt", "json", "xmp", "psys"])
@pytest.mark.parametrize(
    ("form", "trains"),
    [
        ("json", {"env_{out}": [0, 0, 3, 0, 0]}),
        ("xmp", {"out": [0, 0, 3, 0, 0]}),
        ("snapse", {"N2": [0, 0, 3]}),
        ("pli", {"r{1}": [0, 0, 3, 0, 0]}),
    ],
)
def test_a_format_is_told_by_its_content(pstep, form, trains, ending):
    assert run(pstep, FILES[form], name=f"m.{ending}").json["trains"] == trains
    assert is_model(f"m.{ending}")


@pytest.mark.parametrize("form", FILES)
def test_a_trace_needs_no_other_file_and_never_replaces_the_model(pstep, form):
    assert run(pstep, FILES[form], "-o", "m.txt").status == 2
    assert run(pstep, FILES[form], "-o", "m.ptrace").status == 0
    Path("m.txt").unlink()
    assert pstep("verify", "m.ptrace").status == 0


@pytest.mark.parametrize("form", FILES)
def test_only_websnapses_xml_warns_of_a_lost_spike_and_only_once(pstep, form):
    text = FILES[form].replace("<spikes>2<", "<spikes>9<")
    warnings = run(pstep, text).err.splitlines()
    assert len(warnings) == (form == "xmp")
    assert all("in step 2, a spike is lost at the closed neuron e1,1" in line for line in warnings)


def test_there_is_no_warning_if_nothing_is_lost(pstep):
    assert run(pstep, changed(XML, "<spikes>2<", "<spikes>1<")).err == ""


@pytest.mark.parametrize(
    ("form", "starts"),
    [
        ("json", ["a^{+}/", "a^{2}\\\\to", "a\\\\left("]),
        ("xmp", ["a+/a", "2a/2a", "a(2a)*"]),
        ("snapse", ["a+/a", "aa/aa", "a(aa)*"]),
        ("pli", ["[a --> a]", "[a*2", "[a --> a*3"]),
    ],
)
def test_a_rule_knows_its_line_and_column(form, starts):
    lines = FILES[form].splitlines()
    for rule, start in zip(load_text(FILES[form]).rules, starts, strict=True):
        assert lines[rule.position.line - 1][rule.position.column - 1 :].startswith(start)


def test_positions_grow_downwards_and_are_left_out_if_they_say_nothing():
    drawn = {0: (0, 5), 1: (10, 5), 2: (20, 7.5), 3: (30, 5)}
    assert load_text(JSON).network.positions == load_text(XML).network.positions == drawn
    assert load_text(SNAPSE).network.positions == {0: (-1.5, -2), 1: (0, -1), 2: (1.5, 3)}
    system = json.loads(JSON)
    for neuron in system["neurons"]:
        neuron["position"] = {"x": 0, "y": 0}
    assert load_text(json.dumps(system)).network.positions == {}


@pytest.mark.parametrize(
    ("form", "old", "new"),
    [
        ("json", '"weight": 3}', '"weight": "3"}, // three\n'),
        ("json", '"content": 2', '"content": "2"'),
        ("json", ', "weight": 1', ""),
        ("json", '"0^{3}2"', "[0, 0, 0, 2]"),
        ("json", '"content": 0', '"content": 0.0'),
        ("xmp", "a+/a-&gt;a;0", "<![CDATA[a+/a->a;0]]><!-- <b> -->"),
        ("xmp", "2a/2a-&gt;0;0 a(", "\n 2a / 2a -&#62; 0 ; 0\n\t&#x61;("),
        ("xmp", "<content>", '<content xmlns="x">'),
        ("xmp", "<id>src</id>", "<out/>"),
        ("snapse", "spikes = 2:\n\trules", "spikes=2:rules"),
        ("snapse", "\toutputNeuron = True:\n", ""),
        ("snapse", "(0,1,0)", "(0,5,1,5,0)"),
    ],
)
def test_other_spellings_mean_the_same(form, old, new):
    model = load_text(changed(FILES[form], old, new))
    assert list(all_runs(model, 9)) == list(all_runs(load_text(FILES[form]), 9))
    assert not model.notes


@pytest.mark.parametrize(
    ("spikes", "rule", "fires"),
    [
        (3, "(2a)*/a->a;0", False),
        (4, "(2a)*/a->a;0", True),
        (2, r"a|a^{3}/a\to a;0", False),
        (3, r"a|a^{3}/a\to a;0", True),
        (1, r"a^{+}/a^{3}\to a;0", False),
        (2**16 + 1, r"a\to a;0", False),
        (10**30 + 1, r"a(a^{2})^{+}/a\to a;0", True),
        (2, "3a+/a->a;0", False),
        (4, "3a+/a->a;0", True),
    ],
)
def test_guards_are_exact_where_other_tools_err(spikes, rule, fires):
    model = load_text(websnapse({"n": [spikes, rule], "out": None}, [("n", "out")]))
    assert [trains for _, _, trains in all_runs(model, 1)] == [("1" * fires,)]


def test_spikes_leave_when_a_rule_fires_and_one_rule_fires(pstep):
    text = websnapse({"n": [3, "a+/a->a;2", "a+/aa->a;2"], "out": None}, [("n", "out")])
    end = run(pstep, text, "--steps", 1).json
    assert end["membranes"][0]["objects"] in ({"a": 1}, {"a": 2})
    assert {trains for _, _, trains in all_runs(load_text(text), 3)} == {("001",)}


ODD_IDS = ["env_{out}", "add_{0,1}", "env_{in_{0}}", "c'0", "e1,1", "n0-phVoNyY4r", "7", "env"]
QUOTED_IDS = ["my neuron", "a/b", r"\lambda_{1}", r"\sigma^{2}", "f(x", "x=1", "a in b", "@1"]


@pytest.mark.parametrize("role", ["in", "neuron", "out"])
@pytest.mark.parametrize("id", ODD_IDS + QUOTED_IDS)
def test_any_id_can_be_named(pstep, id, role):
    first, middle, last = (id if role == each else f"{each}_" for each in ("in", "neuron", "out"))
    neurons = {first: "0", middle: [0, r"a\to a;0"], last: None}
    text = websnapse(neurons, [(first, middle), (middle, last)])
    end = run(pstep, text, "--input", f"{first}=1001", "-o", "m.ptrace").json
    assert end["trains"] == {last: [0, 1, 0, 0, 1]}

    def first_step(condition, name):
        typed = f'"{name}"' if id in QUOTED_IDS else name
        result = pstep(
            "run", "m.txt", "--json", "--input", f"{first}=1001", "--break", condition % typed
        )
        return result.err or result.json["step"]

    assert first_step("count(a in %s) == 1", middle) == 1
    assert first_step("fired(%s)", f"{middle}.1") == 2
    assert first_step("count(a in %s) > 0", last) == 2
    assert first_step("gap(%s) == 3 and count(a) > 0", last) == 5
    assert pstep("origin", "m.ptrace", "a", "--step", 1, "--in", middle).status == 0


@pytest.mark.parametrize(
    ("form", "old", "new", "note"),
    [
        ("json", '"content": 2', '"content": 2, "leak": 1', "ignores the field leak of a neuron"),
        ("json", '"weight": 3', '"weight": 3, "delay": 1', "ignores the field delay of a synapse"),
        ("json", '"0110"', '"", "rules": ["a->a"]', "env_{out} is an input or an output"),
        ("json", "3}\n", '3}, {"from": "src", "to": "relay", "weight": 1}', "counts once"),
        ("xmp", "<delay>0</delay>", "<currentRule>a/a->a;1</currentRule>", "during a delay"),
        ("xmp", "<delay>0</delay>", "<threshold>2</threshold>", "ignores the field threshold"),
        ("xmp", "0,0,0,2", "101", "sends 101 spikes in one step"),
        ("snapse", "delay = -4", "delay = 2", "during a delay of the neuron N0"),
        ("snapse", "[O2]", "[]", "N1 has no synapse: pstep applies its rules"),
    ],
)
def test_what_is_passed_over_gets_a_note(form, old, new, note):
    [(_, text)] = load_text(changed(FILES[form], old, new)).notes
    assert note in text


@pytest.mark.parametrize(
    ("form", "old", "new", "message"),
    [
        ("json", "\\\\right)", "", ":8:38: rule 2 of the neuron relay, at character 20: expected ')'"),
        ("json", "a^{2}\\\\to", "b\\\\to", ":7:17: rule 1 of the neuron relay, at character 1"),
        ("json", "a;0", "a;-1", "expected a delay of 0 or more"),
        ("json", "/a\\\\to a;0", "\\\\to a;0", "A rule with a regular expression is written"),
        ("json", "/a\\\\to a;0", "/a^0\\\\to a;0", "rule 1 of the neuron src takes no spike"),
        ("json", "/a\\\\to a;0", "/a\\to a;0", "A backslash in a text of JSON is written twice"),
        ("json", '"to": "relay"', '"to": "relax"', ":12:5: the synapse from in_{0} to relax names"),
        ("json", '"id": "relay"', '"id": "src"', ":6:5: there are two neurons with the id src"),
        ("json", '"weight": 3', '"weight": -3', "from relay to env_{out} has the negative weight"),
        ("json", '"weight": 3', '"weight": 0.5', "must be a whole number, not 0.5"),
        ("json", '"weight": 3', '"weight": true', "must be a whole number, not true"),
        ("json", '"weight": 3', '"weight": 3, "weight": 2', "the key weight is given twice"),
        ("json", '"content": 2', '"content": -2', "the neuron src has -2 spikes"),
        ("json", "0^{3}2", "0x", ":3:80: the input in_{0}: 0x is no spike train"),
        ("json", '"regular"', '"reglar"', "Did you mean regular?"),
        ("json", '"id": "src"', '"id": "\\u001b[2J"', "has a control character"),
        ("json", '"id": "src"', '"id": "\\ud800"', "is half a character"),
        ("json", '"id": "src", ', "", 'a neuron needs "id"'),
        ("json", "\n  ]\n}", "", "expecting"),
        ("json", "\\\\to a;0", "\\\\to \\\\bar{a};0", "pstep does not run anti-spikes"),
        ("json", '"regular"', '"astrocyte"', "pstep does not run astrocytes"),
        ("json", '"synapses"', '"astrocytes": [{}], "synapses"', "pstep does not run astrocytes"),
        ("json", "a^{2}\\\\to\\\\lambda", "[a]_1\\\\to[]_2||[]_3", "does not run neuron division"),
        ("json", "a^{+}", "(a^{100003}|a^{100019})^{+}", "that is the limit 'guard'"),
        ("json", "a^{+}", "(" * 999 + "a" + ")" * 999, "that is the limit 'nesting'"),
        ("xmp", "a-&gt;a;1", "a-&gt;b;1", ":9:39: rule 2 of the neuron e1,1, at character 11"),
        ("xmp", "a-&gt;a;1", "a-&gt;-a;1", "pstep does not run anti-spikes"),
        ("xmp", "<out>out<", "<out>end<", ":10:5: the synapse from e1,1 to end names"),
        ("xmp", "<id>out<", "<id>src<", "there are two neurons with the id src"),
        ("xmp", "<out>3<", "<out>-3<", "from e1,1 to out has the negative weight -3"),
        ("xmp", "<content>", '<!DOCTYPE content [<!ENTITY e "a">]>\n<content>', ":2:1: pstep expands no entities, so it refuses this DOCTYPE"),
        ("xmp", "<content>", '<content><!ENTITY e SYSTEM "m.txt">', "this ENTITY declaration"),
        ("xmp", "a+/a", "&e;/a", "&e; is not one of them"),
        ("xmp", "</content>", "", "<content> is never closed"),
        ("xmp", "</src>", "", "expected </src>, not </content>"),
        ("xmp", "<spikes>0<", "<spikes>few<", "spikes of the neuron e1,1 must be a whole number"),
        ("xmp", "<delay>0</delay>", "<spikes>1</spikes>", "the neuron src has <spikes> twice"),
        ("xmp", "<content>", "<content><astrocytes><a1/></astrocytes>", "does not run astrocytes"),
        ("snapse", "aaa;1", "aaa,1", ":12:39: rule 2 of the neuron N1, at character 14"),
        ("snapse", "[N1]", "[N7]", "the synapse from N0 to N7 names the neuron N7"),
        ("snapse", "N1{", "N0{", "there are two neurons with the id N0"),
        ("snapse", "N1, O2", "N1, O2, N3", "the list of neurons names the neuron N3"),
        ("snapse", "N0, N1", "N0", "the neuron N1 is not in the list"),
        ("snapse", "\tspikes = 2:\n", "", "the neuron N0 lacks the field spikes"),
        ("snapse", "-3,0):\n}", "-3,0):", "expected a field"),
    ],
)  # fmt: skip
def test_bad_input_is_refused_by_name(form, old, new, message):
    assert message in refusal(changed(FILES[form], old, new), "m.txt")


@pytest.mark.parametrize("text", ['{"neurons": []}', "<content/>", "neurons = []:"])
def test_an_empty_system_is_refused(text):
    assert "this system has no neurons" in refusal(text)


def test_a_spiking_system_in_another_format_is_refused_as_that():
    assert "does not read spiking systems in this format" in refusal("neurons:\n- id: n", "m.yaml")


@pytest.mark.parametrize("again", ['"id"', '"\\u0069d"'])
def test_a_repeated_key_is_refused_at_its_place(again):
    lines = [
        '{"neurons": [{"id": "a", "note": "{\\"id\\":"}, // "id": }',
        ' {"position": {"id": 1}, "id": "id",',
        f'   {again} : "c"}}]}}',
    ]
    assert "m.json:3:4: the key id is given twice" in refusal("\n".join(lines), "m.json")
