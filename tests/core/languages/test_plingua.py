import re
from pathlib import Path

import pytest

from pstep.core import load
from pstep.core.analyses.explore import explore
from pstep.core.loading.loader import load_text
from tests.runs import contents, final, refusal


def program(body, kind="transition", before=""):
    return f"@model<{kind}>\n{before}\ndef main() {{\n{body}\n}}"


def ran(body, kind="transition", before="", steps=50, **params):
    return final(program(body, kind, before), steps, name="m.pli", **params)


def held(sentences, before="", **params):
    return ran(f"@mu = []'1; {sentences}", before=before, **params)["1"].objects


@pytest.mark.parametrize(
    ("sentences", "objects"),
    [
        ("@ms(1) = a; [a −−> b]’1;", {"b": 1}),
        ("@ms(1) = año*2; // más\n/* ñ */ [año --> #]'1;", {}),
        ("@ms(1) = my_name{1}, my_name_2; [my_name_2 --> x_y]'1;", {"my_name{1}": 1, "x_y": 1}),
        (
            "@ms(1) = a{1}, a{2}; [&{a{i}}:{1<=i<=2} --> &{b{i}*i}:{1<=i<3}]'1;",
            {"b{1}": 1, "b{2}": 2},
        ),
        ("@ms(1) = a*(@floor 2.7), b*(@ceil(7/2)), c*@round(2.5);", {"a": 2, "b": 4, "c": 3}),
        ("@ms(1) += x{i,j} : i<j<=3, 1<=i<3, i+j<>4;", {"x{1,2}": 1, "x{2,3}": 1}),
        ("@ms(1) += x{i,j} : 1<=i<3, i<j=<2;", {"x{1,2}": 1}),
        ('print("a; b", 1); print x; system::printn(2); @ms(1) = printer;', {"printer": 1}),
        ("let n = 7//2; @ms(1) = a*(2^n), b*(7/2*2), c*2.9; // x;", {"a": 8, "b": 7, "c": 2}),
        ("let s = 0; let s = s + i : 1<=i<=4; @ms(1) = a*s;", {"a": 10}),
        ("let i = 9; @ms(1) += a{i} : 1<=i<=1; @ms(1) += a{i};", {"a{1}": 1, "a{9}": 1}),
        ("@ms(1) = a; @ms(1) = b; { @ms(1) += c; } : 1<=i<=2;", {"b": 1, "c": 2}),
        (
            "for (i=0; i<4; i++) if (i%2 == 1 && !false) @ms(1) += a{i}; else @ms(1) += b;",
            {"a{1}": 1, "a{3}": 1, "b": 2},
        ),
        (
            "n = 1; while (n < 9) n *= 2; do n--; while (n > 99); @ms(1) = a*(n & 6 | 1<<4);",
            {"a": 22},
        ),
        ("@ms(1) = a*((int_t)(7/2*2)), b*((double_t)7/2*2);", {"a": 6, "b": 7}),
        ("@ms(1) = a*(@ceil(@log(1024))), b*(2^3^2), c*(10+(-2^2));", {"a": 10, "b": 64, "c": 14}),
        ("let k = 16//2\n + 1; @ms(1) = a{k//2},\n b*(k//2^2);", {"a{4}": 1, "b": 2}),
        ("let n = 4; @ms(1) += a{i} : 1<=i<=n // n\n, 1<=j<=1;", {"a{1}": 1}),
        ("let n = 4; // size\n@ms(1) += a{i} : 1<=i<=n//2\n, 1<=j<=1;", {"a{1}": 1, "a{2}": 1}),
        ("let n = 4 // the size\n; @ms(1) = a*n;", {"a": 4}),
        ("n = 4; if (n>3) // big; use c\n @ms(1) = c;", {"c": 1}),
        ("let n = 7 // 2\n + 1; @ms(1) = a*n; /*\n// old\n*/", {"a": 4}),
        (
            "let n = 7 // 2.0; let m = 9 // @ceil(1.5); // sizes\n@ms(1) = a*n, b*m;",
            {"a": 3, "b": 4},
        ),
        ("@ms(1) = a*(100*0.29), b*@ceil(0.07*100), c*@ceil(1e-12);", {"a": 29, "b": 7, "c": 1}),
        ("@ms(1) += a : 0.07*100<=i<=0.29*100;", {"a": 23}),
        (
            "n = 3; m = --n; for (i=0; i<3; ++i) ++n; @ms(1) = a*m, b*(++n), c*(n--m);",
            {"a": 2, "b": 6, "c": 8},
        ),
        ("LET n = 3; @Ms(1) = Let*(@FLOOR n);", {"Let": 3}),
        (
            "i = j = 3; @ms(1) = a{i++}, b.c*i, d*0x10, e*(1|2&0), f*(j--1);",
            {"a{3}": 1, "b.c": 4, "d": 16, "e": 1, "f": 4},
        ),
        ("@ms(1) = a*(system::pow(2,3)/3*3), b*(-system::round(-2.5));", {"a": 8, "b": 3}),
        ('let $s = "o" + 1; @ms(1) = $s{2};', {"o1{2}": 1}),
        ("@ms(1) = a*5; (2) [a --> c]'1; [a --> d]'1; (1) [a*2 --> b]'1;", {"b": 2, "c": 1}),
    ],
)
def test_the_forms_of_the_language(sentences, objects):
    assert held(sentences) == objects


def test_modules_have_their_own_variables_and_return_values():
    before = "q{1,2} = 3; g = 1; def twice(n) { n *= 2; return n; } def bump(k{1}) { g += k{1}; }"
    assert held("call bump(twice(q{1,2})); @ms(1) = a*g;", before) == {"a": 7}


def test_let_hides_a_global_in_version_4_and_sets_it_in_version_5():
    before, body = "n = 2; def f() { let n = 4; }", "call f(); @ms(1) = a*n;"
    assert held(body, before) == {"a": 2}
    assert held(body, f"@include <transition_model.pli> {before}") == {"a": 4}


def test_version_4_finds_modules_in_any_case_and_keeps_a_labels_zeros():
    text = """@model<transition> def init() { @ms(01) = a; } def unused() {}
    def Main() { @mu = [[]'01]'1; call Init(); }"""
    assert contents(final(text, name="m.pli")) == [("1", {}), ("1/01", {"a": 1})]


def test_a_module_may_be_called_like_a_way_to_print():
    assert held("call debug(2); debug(1);", "def debug(n) { @ms(1) += z*n; }") == {"z": 3}


def test_parameters_come_from_outside_and_all_missing_ones_are_named():
    text = "@model<transition>\ndef Sat(m, n) { @mu = []'1; @ms(1) = a*m; @ms(1) += b*(n + k), c*q{2}; }"
    assert final(text, name="m.pli", m=1, n="2", k=3, q="[4, 5]")["1"].objects == {
        "a": 1,
        "b": 5,
        "c": 5,
    }
    assert "m.pli:2:9: no value is given for k, m, n, q" in refusal(text, "m.pli")
    assert "no variable z" in refusal(text, "m.pli", m=1, n=1, k=1, q=[1, 1], z=1)
    assert held("@ms(1) = a*n;", "n = 1;", n=4) == {"a": 4}
    assert "no effect" in refusal(program("@mu = []'1; let n = 2; @ms(1) = a*n;"), "m.pli", n=1)


def test_includes_are_read_and_standard_ones_need_not_be_there():
    Path("lib.pli").write_bytes("/* José */\r\ndef rules() { [a --> b]'1; }\r\n".encode("latin-1"))
    before = '@include "transition_model.pli"\n@include <lib>'
    Path("m.pli").write_text(program("@mu = []'1; @ms(1) = a; rules();", before=before))
    model = load("m.pli")
    assert (final(model)["1"].objects, model.rules[0].name) == ({"b": 1}, "lib.pli:2")


def test_rules_are_shown_as_the_file_writes_them():
    (rule,) = load_text(
        program("@mu = []'1; (1) x{1,i}*2, y -[]'1 --> +[z] @sc=2 : 2<=i<=2;"), name="m.pli"
    ).rules
    assert (rule.name, rule.text) == ("m.pli:4", "(1) x{1,2}*2, y -[]'1 --> +[z]'1 @sc=2")


def test_two_rules_that_differ_only_in_a_feature_both_stay():
    body = "@mu = []'1; [a --> b]'1 @sc=1; [a --> b]'1 @sc=2; [a --> b]'1 @sc=2;"
    assert len(load_text(program(body), name="m.pli").rules) == 2


def test_communication_is_capped_with_active_membranes_and_not_in_transition():
    body = "@mu = [[]'2]'1; @ms(2) = a*3; [a]'2 --> b []'2;"
    assert ran(body, steps=1)["1"].objects == {"b": 3}
    for kind in "membrane_division", "membrane_creation":
        assert ran(body, kind, steps=1)["1"].objects == {"b": 1}


def test_an_evolution_that_changes_the_charge_is_not_capped():
    end = ran("@mu = []'1; @ms(1) = a*3; [a]'1 --> +[b]'1;", "membrane_division", steps=1)
    assert (end["1"].objects, end["1"].charge) == ({"b": 3}, "+")


@pytest.mark.parametrize(("right", "inside"), [("b", []), ("[b][b]", [("1/1", {"b": 1})] * 2)])
def test_the_skin_neither_dissolves_nor_divides(right, inside):
    end = ran(f"@mu = [[]'1]'1; @ms(1) = a; [a]'1 --> {right};", "membrane_division")
    assert contents(end) == [("1", {"a": 1} if inside else {"a": 1, "b": 1}), *inside]


def test_evolution_happens_before_division_and_a_charge_left_out_is_neutral():
    end = ran(
        "@mu = [[]'2]'1; @ms(2) = a, x; [a]'2 --> +[b]-[c]; [x --> y]'2; [y --> z]'2;",
        "membrane_division",
    )
    assert contents(end)[1:] == [("1/2", {"y": 1, "b": 1}), ("1/2", {"y": 1, "c": 1})]


def test_creation_dissolution_and_a_change_of_label():
    body = "@mu = []'1; @ms(1) = a*2; [a --> [b]'2]'1; [b]'2 --> [c]'3; [c --> d, @d]'3;"
    assert contents(ran(body, "membrane_creation", steps=2)) == [
        ("1", {}),
        *[("1/3", {"c": 1})] * 2,
    ]
    assert contents(ran(body, "membrane_creation")) == [("1", {"d": 2})]


def test_symport_and_antiport():
    end = ran(
        "@mu = [[]'2]'1; @ms(0) = e; @ms(1) = a*2; @ms(2) = b*3; a [b]'2 --> b [a]'2; e [b]'1 --> b [e]'1;",
        "symport_antiport",
    )
    assert (end.environment, contents(end)) == (
        {"b": 2},
        [("1", {"e": 2}), ("1/2", {"a": 2, "b": 1})],
    )


def test_a_cell_that_divides_does_not_communicate():
    body = "@mu = []'0; @mu(0) *= []'1; @ms(0) = e; @ms(1) = a, x; [a]'1 --> [b]'1 [b]'1; [e]'0 <--> [x]'1;"
    model = load_text(program(body, "tissue_psystems"), name="m.pli")
    firsts = [contents(final(model, 1, seed)) for seed in range(20)]
    assert {repr(sorted(first[0][1])) for first in firsts} == {"['b', 'x']", "['a', 'e']"}


def test_separation_splits_by_alphabet():
    body = "@mu = [[]'1]'0; @ms1 = x; @ms2 = y; @ms(1) = s, x*2, y; [s]'1 --> []'1 []'1;"
    assert contents(ran(body, "TSCS")) == [("1", {"x": 2}), ("1", {"y": 1})]


def test_with_an_infinite_environment_only_a_rule_without_products_separates():
    body = "@mu = [[]'1]'0; @ms1 = x; @ms2 = y; @ms(1) = s, x, y; [s]'1 --> [{0}]'1 [{0}]'1;"
    kind = "infEnv_symport_antiport"
    assert contents(ran(body.format(""), kind)) == [("1", {"x": 1}), ("1", {"y": 1})]
    assert contents(ran(body.format("x"), kind)) == [("1", {"x": 2, "y": 1})] * 2


@pytest.mark.parametrize(("outer", "taken"), [(0, 5), (1, 2)])
def test_with_patterns_only_an_outermost_0_is_the_environment(outer, taken):
    before = "!swap { [u]'h1 <--> [v]'h2; } @model(mine) = swap;"
    body = f"@mu = [[]'2]'{outer}; @ms({outer}) = c*2; @ms(2) = a*5; [a]'2 <--> [c]'{outer};"
    assert contents(ran(body, "mine", before))[-1][1]["c"] == taken


def test_environments_have_their_own_objects_and_rules():
    body = """@mu = []'p; @mu(p) += [[]'0]'{k},{k} : 101<=k<=102; @ms(0) = a; @ms(0,102) += x*4000;
    [a --> b]'0,101 :: 1; [x]'0 --> x []'0 :: 1;
    [[x]'102 --> [y]'101]'p :: 0.25; [[x]'102 --> [y]'102]'p :: 0.75;"""
    end = ran(body, "probabilistic")
    assert (end["p/101/0"].objects, end["p/102/0"].objects) == ({"b": 1}, {"a": 1})
    assert 900 < end["101"].objects["y"] == 4000 - end["102"].objects["y"] < 1100


def test_a_block_joins_the_rules_of_all_environments_and_those_of_one():
    body = """@mu = [[[]'1]'101,101 [[]'1]'102,102]'p; @ms(1) = a*400;
    [a --> b]'1 :: 0.5; [a --> c]'1,101 :: 0.5; [a --> d]'1,102 :: 0.5;"""
    model = load_text(program(body, "probabilistic"), name="m.pli")
    end = final(model, 1)
    assert [sorted(end[f"p/{env}/1"].objects) for env in (101, 102)] == [["b", "c"], ["b", "d"]]
    assert not model.notes


def test_competing_blocks_share_by_dcba():
    body = "@mu = []'1; @ms(1) = a*90, b*100, c*100; [a, b --> x]'1 :: 1; [a*2, c --> y]'1 :: 1;"
    objects = ran(body, "probabilistic")["1"].objects
    assert (objects["x"], objects["y"]) == (60, 15)


def test_a_kind_defined_by_patterns_caps_its_groups():
    before = "!grow { [a --> v]'h; } !leave { ?[a]'h --> b ?[]'h; } @model(mine) = grow, @2{leave};"
    body = "@mu = []'1; @ms(1) = a*5, c*5, x*5; [a]'1 --> a []'1; [c]'1 --> c []'1; [x --> y, y]'1;"
    end = ran(body, "mine", before, steps=1)
    assert (sum(end.environment.values()), end["1"].objects["y"]) == (2, 10)
    assert len(explore(load_text(program(body, "mine", before), name="m.pli")).halting) == 1
    assert "fits no pattern" in refusal(program(f"{body} [a, c --> x]'1;", "mine", before), "m.pli")


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        (program("@mu = []'1;\n  /* to do"), "m.pli:5:3: this comment is never closed"),
        ("regions: n1, n2\nchannels: n1 -> n2", "m.pli:1:12: unexpected ','"),
        (
            program("@mu = []'1;\n[a --> b]'1\n[b --> c]'1;"),
            "m.pli:5:1: a rule has exactly one arrow",
        ),
        (program("@mu = []'1; @mu(7) += []'2;"), "m.pli:4:13: @mu has no membrane 7"),
        (program("@mu = []'1; @ms(1) = a*(1-2);"), "cannot be negative"),
        (program("@mu = []'1; @ms(1) = a*(1/0);"), "m.pli:4:25: division by zero"),
        (program("@mu = []'1; @mu += []'2;"), "m.pli:4:13: say which membrane"),
        (program("@mu = []'1; [# --> a]'1;"), "empty left side"),
        (program("@mu = []'1; call rulez();", before="def rules() {}"), "Did you mean rules"),
        (program("@mu = []'1; main();"), "the limit 'call-depth'"),
        (program("@mu = []'1; [a --> [b]'2]'1;"), "cannot make membranes"),
        (program("@mu = [[]'1 []'2]'0; [a]'1 --> [a]'2;", "tissue_psystems"), "keeps its label"),
        (program("@mu = []'1; [a]'1 --> [a]'2 :: 1;", "probabilistic"), "keeps its label"),
        (program("@mu = []'1;", "transitoin"), "Did you mean transition"),
        (
            program("@mu = []'1;", before='@include "mine.pli"'),
            "m.pli:2:10: there is no file mine.pli",
        ),
        (
            program("@mu = []'1; [a-->b]'1 :: 0.7; [a-->c]'1 :: 0.6;", "probabilistic"),
            "add up to 1.3",
        ),
        (
            program("@marcs = (1,2);", "spiking"),
            "m.pli:1:8: pstep does not run spiking systems",
        ),
        (program("", "simple_kernel_psystems"), "does not run kernel"),
        (program("", "enps"), "does not run numerical"),
        (program("", "stochastic"), "does not run stochastic rates"),
        (
            program("@mu = []'1; [a --> b]'1 :: 0.5;"),
            "m.pli:4:13: pstep does not run stochastic rates",
        ),
        (program("@mu = []'1; [a --> b]'1 @delay=2;"), "does not run delays"),
    ],
)
def test_a_wrong_file_gets_its_line_and_column(text, complaint):
    message = refusal(text, "m.pli")
    assert complaint in message
    assert re.match(r"m\.pli:\d+:\d+: ", message)
