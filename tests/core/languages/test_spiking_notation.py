import re
import subprocess
import sys
from pathlib import Path
from random import Random

import pytest

from pstep.core import load
from pstep.core.loading.loader import load_text, rebuild
from pstep.core.loading.table import is_model
from pstep.core.model.places import ENVIRONMENT
from tests.random_networks import model_of, random_guard, random_network
from tests.runs import final, refusal

FAMILY = """
param k = 3
synapses (n_i, n_{i+1}, weight i) for i in 1..k if i < k
neuron n_i for i in 1..k: a^{2*i - 1}
    r: a(aa)^+/a^i → a^2; i - 1
    for j in 1..2:
        if j == i:
            a^j -> λ
        else:
            let m = 10 * j
            s_j: a^m a | (a^i)^{*} ∪ λ/a -> a if i == 3
neuron in
synapses (in, n_1), (in, n_2, 0)
input in = 01^k 0
output n_k, in
"""


def trains(pstep, text, *options):
    Path("m.psys").write_text(text, encoding="utf-8")
    found = pstep("run", "m.psys", "--json", *options).json["trains"]
    return {label: "".join(map(str, counts)) for label, counts in found.items()}


def test_families_and_the_text_of_their_rules():
    model = load_text(FAMILY)
    assert [(rule.home, rule.name, rule.text) for rule in model.rules] == [
        ("n_1", "r", "a(aa)^+/a -> a^2; 0"),
        ("n_1", "n_1.2", "a -> λ"),
        ("n_2", "r", "a(aa)^+/a^2 -> a^2; 1"),
        ("n_2", "n_2.2", "a^2 -> λ"),
        ("n_3", "r", "a(aa)^+/a^3 -> a^2; 2"),
        ("n_3", "s_1", "a^10 a | (a^3)^* ∪ λ/a -> a"),
        ("n_3", "s_2", "a^20 a | (a^3)^* ∪ λ/a -> a"),
    ]
    assert model.rules[-1].bindings == {"i": 3, "j": 2}
    assert [dict(seed.objects) for seed in model.environment.children] == [
        *({"a": count} for count in (1, 3, 5)),
        {},
    ]
    out = {ENVIRONMENT: 1}
    assert model.network.links == [{1: 1}, {2: 2}, out, {0: 1, 1: 0} | out]
    assert model.network.outputs == [2, 3]
    assert len(load_text(FAMILY, params={"k": 40}).network.labels) == 41


def matched(guard):
    counts = load_text(f"param n = 2\nneuron 1:\n  {guard}/a -> a").rules[0].regions[0].guard.counts
    return [count for count in range(14) if count in counts]


@pytest.mark.parametrize(
    ("guard", "expected"),
    [
        ("aa^2", "aaa"),
        ("a^10", "a{10}"),
        ("a^2a", "aaa"),
        ("aaa*", "aaa*"),
        ("(a^3)^*", "(aaa)*"),
        ("a^{n+1}(a^n)^{+}", "aaa(aa)+"),
        ("a^n*", "(aa)*"),
        ("a^(2*n) ∪ a", "aaaa|a"),
        (r"a \cup a^3|λ", "a|aaa|"),
        (r"$a(a^{2})^\ast$", "a(aa)*"),
        ("a^0 a^+ a", "aa+"),
        ("(a^2 | a^5)^n", "(aa|a{5}){2}"),
    ],
)
def test_the_spellings_of_guards(guard, expected):
    assert matched(guard) == [n for n in range(14) if re.fullmatch(expected, "a" * n)]


def test_random_guards_match_what_python_matches():
    random = Random(0)
    for guard in {random_guard(random) for _ in range(150)}:
        expected = [n for n in range(14) if re.fullmatch(guard, "a" * n)]
        assert matched(guard.replace("{", "^{")) == expected, guard


@pytest.mark.parametrize(
    ("train", "counts"),
    [
        ("= 0101", [0, 1, 0, 1]),
        ("= 10^n 2", [1, 0, 0, 2]),
        ("= 1, 12^{n}, 0", [1, 12, 12, 0]),
        ("= 12,", [12]),
        ("= [n * j for j in 0..2]", [0, 2, 4]),
        ("= bits", [1, 1, 0]),
        ("", []),
    ],
)
def test_the_spellings_of_inputs(train, counts):
    model = load_text(f"param n = 2\nlet bits = [1, 1, 0]\nneuron 1\ninput 1 {train}")
    read = model.network.inputs[0]
    assert [read.at(step + 1) for step in range(read.length)] == counts


def test_an_ordinary_output_tells_what_it_emits_and_a_terminal_what_it_gets(pstep):
    text = """
input terminal x = 101
neuron terminal:
    a -> a
output terminal
output terminal y_i for i in 1..2
synapses (x, terminal), (x, y_1), (terminal, y_2, weight 3)
"""
    assert trains(pstep, text) == {"terminal": "0101", "y_1": "1010", "y_2": "0303"}
    assert trains(pstep, text, "--input", "x=1")["y_2"] == "03"


def test_modules_of_neurons_from_another_file(pstep):
    Path("parts.psys").write_text("""
module relay(name, source, wait = 0):
    neuron name:
        a -> a; wait
    synapses (source, name)
""")
    text = "import parts\ninput terminal x = 1\nuse relay(p, x)\nuse relay(q, p, 2)\noutput q"
    assert trains(pstep, text) == {"q": "00001"}


def test_modes_stages_assertions_and_results(pstep):
    Path("m.psys").write_text("""
option sequential
neuron i for i in 1..2: a^2
    go: a^+/a -> a
output 1
stage "spent" at count(a) == 0
assert count(a) + step == 4
result gap(1)
""")
    run = pstep("run", "m.psys", "--json").json
    first, second = (step for step, count in enumerate(run["trains"]["1"]) if count)
    assert (run["stopped"], run["step"], run["result"]) == ("halted", 4, second - first)
    assert [stage.title for stage in load("m.psys").stages] == ["spent"]


def test_equal_instances_are_one_rule_and_equal_lines_are_two():
    assert len(load_text("neuron 1:\n  a -> a for i in 1..3\n  a -> a").rules) == 2


def test_a_random_system_is_rebuilt_from_its_recipe():
    model = model_of(random_network(5, "sequential"))
    assert final(rebuild(model.recipe), 6) == final(model, 6)


@pytest.mark.parametrize("word", ["neuron", "synapse", "synapses", "input", "output", "gap"])
def test_the_new_words_are_still_names(word):
    model = load_text(f"""
init {word}^4 x [b c d e f g h]_1
{word}: [b -> z]_1
{word} = [c -> z]_1
{word} {{1}}: [d -> z]_1
{word} x [e]_1 -> [z]_1
{word} [f
  -> z]_1 with f if 0
{word} (x for i in 1..0) [f]_1 -> [z]_1
{word} \\
  [g]_1 -> [z]_1
if 0:
    {word} x y [h]_1
in 1:
    {word} {{2}}: (h, out)
""")
    end = final(model)
    assert (end["1"].objects, end.environment) == ({"z": 6}, {word: 1, "h": 1})


def test_the_new_words_name_neurons_and_their_rules():
    model = load_text("neuron neuron: a\n  input: a -> a\n  neuron {1}: a -> λ\noutput neuron")
    assert [rule.name for rule in model.rules] == ["input", "neuron_1"]


def test_the_language_is_told_by_content():
    Path("net.json").write_text(FAMILY, encoding="utf-8")
    assert is_model("net.json")
    assert len(load("net.json").rules) == 7


def test_other_models_do_not_load_the_notation():
    code = "import sys, pstep.core as c; c.load('gcd'); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout
    assert "psys.compiler" in loaded
    assert "psys.spiking" not in loaded


@pytest.mark.parametrize(
    ("rule", "column", "words"),
    [
        ("a(aa/a -> a", 9, "unexpected '/'"),
        ("a)/a -> a", 6, "unexpected ')'"),
        ("a^/a -> a", 7, "unexpected '/'"),
        ("a/a", 8, "unexpected end of the line"),
        ("a -> a; ", 13, "unexpected end of the line"),
        ("a//a -> a", 6, "unexpected '//'"),
        ("a -> 0", 10, "or a^2 -> λ"),
        ("a -> b", 10, "b is none"),
        ("a + aa/a -> a", 7, "could mean two things"),
        ("a^+ -> a", 5, "a^+ stands for several"),
        ("a -> a|aa", 10, "stands for several"),
        ("a/λ -> a", 7, "at least one spike"),
        ("a -> a; 1 - 2", 13, "cannot be negative"),
        ("a -> a; 1/2", 13, "a whole number"),
        ("a^m -> a", 7, "No parameter or variable is called m"),
        ("(a^100003)*(a^100019)*/a -> a", 5, "the limit 'guard'"),
        ("a -> ā", 10, "with anti-spikes"),
        (r"a -> \bar{a}", 10, "with anti-spikes"),
        ("a -> -a", 10, "with anti-spikes"),
        ("a^- -> a", 7, "with anti-spikes"),
        ("[a]_1 -> [ ]_2 || [ ]_3", 5, "with neuron division"),
        ("[a -> a]_1", 5, "brackets are for membranes"),
    ],
)
def test_a_bad_rule_names_its_neuron_and_its_place(rule, column, words):
    message = refusal(f"neuron 1\nneuron n_7: a\n    a -> a\n    {rule}\nneuron 3\n")
    assert message.startswith(f"model.psys:4:{column}: in a rule of the neuron n_7: ")
    assert words in message


def test_a_bad_instance_names_its_own_neuron():
    assert "the neuron n_3: this cannot" in refusal("neuron n_i for i in 1..3:\n  a -> a; 2 - i")


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("synapses (1, 2), (1, 3)", "3:19: the synapse from 1 to 3 names the neuron 3, which does"),
        ("synapses (1, 2, weight -1)", "from 1 to 2 has the negative weight -1"),
        ("synapses (1, 2, -1)", "from 1 to 2 has the negative weight -1"),
        ("synapses (1, 2), (1, 2, 2)", "given twice, with different weights"),
        ("synapses 1 -> 2", "Expected '('"),
        ("neuron 2", "3:8: there are two neurons with the id 2"),
        ("output terminal 2", "two neurons with the id 2"),
        ("neuron 3: 2", "like: neuron 1: a^2"),
        ("neuron 3: a*", "a* stands for several"),
        ("neuron 3: ā", "with anti-spikes"),
        ("neuron 3: a^{2", "never closed"),
        ("neuron 3: a -> a", "unexpected '->'"),
        ("output 3", "an output names the neuron 3"),
        ("input 3 = 1", "an input names the neuron 3"),
        ("input 1 = 1\ninput 1 = 0", "two inputs"),
        ("input 1 = [1, -1]", "cannot be negative"),
        ("input terminal x\nsynapses (1, x)", "cannot lead to the terminal input x"),
        ("output terminal y\nsynapses (y, 1)", "cannot start at the terminal output y"),
        ("astrocyte 1: (1, 2)", "with astrocytes"),
        ("astrocyte x", "with astrocytes"),
        ("[a]_1 -> [ ]_2 || [ ]_3", "with neuron division"),
        ("init [a]_1", "either neurons or membranes"),
        ("[a -> b]_1", "3:1: a model has either neurons or membranes"),
        ("in 1:\n  a -> a", "either neurons or membranes"),
        ("a -> a", "this rule is in no neuron"),
        ("a^2/a -> a; 0", "indented under a line like"),
        ("priority r > s", "no priorities"),
        ("option tissue", "no meaning for neurons"),
        ("inexhaustible a", "no meaning for neurons"),
    ],
)
def test_bad_statements(line, words):
    assert words in refusal(f"neuron 1: a\nneuron 2\n{line}")
