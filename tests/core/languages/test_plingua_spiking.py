"""P-Lingua's kind `spiking_psystems`."""

import pytest

from pstep.core.loading.loader import load_text
from tests.runs import refusal
from tests.spiking_files import PLINGUA, all_runs


def program(body):
    return f"@model<spiking_psystems>\ndef main() {{ @mu = 1, 2; @mout = 1, 2;\n{body} }}"


def runs(body, steps=9, **options):
    model = load_text(program(body), name="m.pli", **options)
    return {trains for _, _, trains in all_runs(model, steps)}


def test_rules_keep_their_notation():
    assert [(rule.name, rule.text) for rule in load_text(PLINGUA).rules] == [
        ("src.1", '[a --> a]\'src "a+"'),
        ("r{1}.1", "[a*2 --> #]'r{1}"),
        ("r{1}.2", '[a --> a*3]\'r{1} "a(a{2})*" :: 1'),
    ]


def test_a_run_waits_for_input_after_an_idle_step():
    body = "@min = 1; @minst = (1, 1), (4, 1); [a --> a]'1;"
    assert runs(body) == {("01001", "00000")}


@pytest.mark.parametrize(
    "body",
    [
        '@ms(1) = a*2; @marcs = (1,2); [a --> a]\'{i} "a+" : 1<=i<=2;',
        '[a]\'1 --> [a]\'1 "a+"; [a]\'2 "a*" --> [a]; @ms(1) = a; @ms(1) += a; @MARCS += (1,2);',
        '@ms(1) = a*9; @ms(1) = a, a; @marcs = (1,{i}) : 2<=i<=2; [a --> a]\'1 "a|aa" :: 0;'
        '[a --> a]\'2 ""; @moutres_binary; @moutres_summatories; @masynch = 0;',
    ],
)
def test_other_spellings_mean_the_same(body):
    assert runs(body) == {("110", "011")}


@pytest.mark.parametrize(
    ("setting", "mode", "expected"),
    [
        ("", None, {("1", "1")}),
        ("@mseq = 1;", None, {("10", "01"), ("01", "10")}),
        ("@masynch = 1;", None, {("10", "01"), ("01", "10"), ("1", "1")}),
        ("@mseq = 1;", "maximally_parallel", {("1", "1")}),
    ],
)
def test_the_modes(setting, mode, expected):
    body = f"{setting} @ms({{i}}) = a : 1<=i<=2; [a --> a]'{{i}} : 1<=i<=2;"
    assert runs(body, mode=mode) == expected


def test_an_open_variable_is_a_parameter():
    body = '@ms(1) = a*n; [a --> a]\'1 "a+";'
    assert runs(body, params={"n": 3}) == {("111", "000")}
    assert "no value is given for n" in refusal(program(body), "m.pli")


@pytest.mark.parametrize(
    ("body", "note"),
    [
        ("@minst = (1, 1);", "@minst has no effect without @min"),
        ("@minst = (1, 1); @min = 1;", "undoes any @min and @minst before it"),
        ("@ms(3) = a;", "there is no neuron 3 for these spikes"),
        ("[a --> a]'{i} : 1<=i<=9;", "there is no neuron 3 for this rule"),
    ],
)
def test_what_is_left_out_gets_a_note(body, note):
    [(_, text)] = load_text(program(body), name="m.pli").notes
    assert note in text


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ('[a --> a]\'2 "a(a";', ":3:17: rule 1 of the neuron 2, at character 4 of its expression"),
        ('[a --> a]\'2 "a*+a";', "does not run possessive repeats"),
        ('[a --> a]\'2 "(?!aa)a*";', "does not run lookahead"),
        ('[a --> a]\'2 "(a+)\\1";', "does not run back references"),
        ('[a --> a]\'2 "a(a|^a)";', "^ and $ only outside brackets"),
        ('[a --> a]\'2 "a{3,2}";', "in the wrong order"),
        ('[a --> a]\'2 "(a{100003}|a{100019})+";', "the limit 'guard'"),
        ("[a --> a]'1 :: -1;", "a delay must be at least 0, not -1"),
        ("[a --> b]'1;", "a neuron holds only spikes"),
        ("[a]'1 --> [a]'2;", "cannot change its label"),
        ("[a --> _a]'1;", ":3:8: pstep does not run anti-spikes"),
        ('[a --> a]\'1 "(_a)*";', "pstep does not run anti-spikes"),
        ("[]'1 --> []'2 || []'3 \"a\";", "pstep does not run neuron division or budding"),
        ("[]'1 --> []'2 / []'3 \"a\";", "pstep does not run neuron division or budding"),
        ("@mdict = (1,2);", "pstep does not run neuron division or budding"),
        ("@masth = (h, {(1,2)}, 2);", "pstep does not run astrocytes"),
        ("@mvalid = (1, 0);", "pstep does not run @mvalid"),
        ("@mboundall = 2;", "pstep does not run @mboundall"),
        ("@mlocset = {1, 2};", "pstep does not run @mlocset"),
        ("@mseq = 2;", "pstep does not run @mseq = 2"),
        ("@masynch = 3;", "pstep does not run @masynch = 3"),
        ("@mseq = 1; @masynch = 1;", "@mseq = 1 together with @masynch = 1"),
        ("@marcs = (1,3);", "the synapse from 1 to 3 names the neuron 3"),
        ("@mu += 2;", ":3:8: there are two neurons with the id 2"),
        ("@min = 3;", "an input names the neuron 3"),
        ("@min = 1; @minst = (0, 1);", "a step must be at least 1, not 0"),
    ],
)
def test_bad_input_is_refused_by_name(body, message):
    assert message in refusal(program(body), "m.pli")
