"""A form of P-Lingua or UPLanguage runs as its own simulators run it, or pstep says what it did."""

import pytest

from pstep.core import PstepError, load
from pstep.core.analyses.explore import explore
from pstep.core.errors import Source
from pstep.core.loading.loader import load_text
from pstep.core.loading.table import language_of
from tests.runs import DATA, contents, final, refusal

FAULTS = DATA / "faults" / "importing"


def pli(body, kind="transition", before=""):
    return load_text(f"@model<{kind}>\n{before}\ndef main() {{\n{body}\n}}", name="m.pli")


def own(pattern, body, groups="p"):
    return pli(body, "mine", f"!p {{ {pattern} }} @model(mine) = {groups};")


def upl(inside, before=""):
    return load_text(f"{before}\nEnvironment {{ {inside} }}", name="m.upl")


def notes(model):
    return "\n".join(f"{position.line}: {text}" for position, text in model.notes)


def after_a_step(model):
    return contents(final(model, 1))


def endings(model):
    return [(end.environment, contents(end)) for end in explore(model).halting]


@pytest.mark.parametrize(
    ("name", "membranes"),
    [
        ("child-omitted.pli", [("1", {"b": 1}), ("1/2", {"x": 1})]),
        ("comparison-precedence.pli", [("1", {"a{1}": 1})]),
        ("debug-and-property.pli", [("1", {"b": 1})]),
        ("instance-holds-own-class.upl", [("box", {"y": 1}), ("box/inner", {"y": 1})]),
        ("overloaded-module.pli", [("1", {"x": 1, "y": 2})]),
        ("own-kind-called-stochastic.pli", [("1", {"q": 3})]),
        ("priority-feature.pli", [("1", {"high": 100})]),
        ("second-label-ignored.pli", [("s", {}), ("s/c", {}), ("s/c", {"b": 100})]),
        ("status-case.upl", [("m", {"b": 1})]),
        ("uncapped-dissolution.pli", [("1", {"b": 2})]),
        ("unused-multiset.pli", [("1", {}), ("1/2", {"b": 1})]),
    ],
)
def test_a_file_gives_the_result_of_its_own_simulator(name, membranes):
    assert after_a_step(load(FAULTS / name)) == membranes


@pytest.mark.parametrize(
    ("name", "parts"),
    [
        ("block-above-one.pli", ["deer{2} --> left{2}]'2 :: 1", "deer{2} --> right{2}]'2 :: 1"]),
        ("comment-left-open.pli", [".pli:1:1: this comment has no end"]),
        ("compiled.xml", ["pstep reads no XML", "open the .pli"]),
        ("energy-dollar.pli", [":6:21: pstep does not run energy models"]),
        ("kernel.kpl", ["pstep does not run kernel P systems"]),
        ("numerical.pep", ["pstep does not run numerical P systems"]),
        ("pattern-library.pli", ["only defines kinds", "@include"]),
        ("target-as-pair.pli", [":6:10: ", "[a]'2 --> p []'2"]),
    ],
)
def test_a_file_is_refused_for_its_true_reason(name, parts):
    with pytest.raises(PstepError) as caught:
        load(FAULTS / name)
    assert [part for part in parts if part not in str(caught.value)] == []


@pytest.mark.parametrize(
    ("name", "warning"),
    [
        ("charge-inconsistent.pli", "inconsistent blocks"),
        ("missing-target.upl", "b has no tunnel to a, so back"),
        ("unused-multiset.pli", "@mu has no membrane 3"),
    ],
)
def test_run_and_check_give_the_warning(pstep, name, warning):
    assert warning in pstep("run", str(FAULTS / name)).err
    assert warning in pstep("check", str(FAULTS / name)).out


def test_json_with_latex_in_a_string_is_a_game_under_any_name():
    text = (FAULTS / "json-with-latex.json").read_text()
    assert {language_of(Source(name, text)) for name in ("g.json", "g.txt")} == {"games"}


def test_a_call_of_init_does_not_make_a_file_psys():
    text = "@model<transition>\ndef init() { @mu = []'1; @ms(1) = a; }\ndef main() {\ninit();\n}"
    assert contents(final(text, name="m.txt")) == [("1", {"a": 1})]


def test_leaving_an_environment_and_staying_in_it_are_one_block():
    model = load(FAULTS / "environment-block.pli")
    end = final(model, 1)
    assert 250 < end["102"].objects["gone"] == 1000 - end["101"].objects["stayed"] < 350
    assert not model.notes


def test_a_block_with_two_anchors_has_all_its_outcomes():
    body = """@mu = [[]'101,101 []'102,102]'p; @ms(101,101) = a*2; [a --> s]'101,101 :: 0.5;
    [[a]'101,101 --> [g]'102,102]'p :: 0.25; []'102 [a]'101 --> [h]'102 []'101 :: 0.25;"""
    model = pli(body, "probabilistic")
    assert (len(endings(model)), notes(model)) == (6, "")


def test_rules_of_an_environment_that_add_up_to_more_than_one_compete_with_a_warning():
    body = "@mu = [[]'1 []'2]'p; [a --> s]'1 :: 1; [[a]'1 []'2]'p --> [[]'1 [g]'2]'p :: 1;"
    assert "add up to 2; so they are not one block" in notes(pli(body, "probabilistic"))


def test_a_membrane_named_for_its_charge_is_part_of_a_blocks_left_side():
    body = """@mu = [+[]'2]'1; @ms(1) = a*50;
    [a -[]'2 --> minus]'1 :: 1; [a +[]'2 --> plus]'1 :: 1;"""
    assert after_a_step(pli(body, "probabilistic"))[0] == ("1", {"plus": 50})


def test_the_status_is_set_under_its_plain_name():
    assert final(load(FAULTS / "status-case.upl"))["m"].properties == (("status", "2"),)


def test_priorities_do_not_reach_across_membranes():
    model = load(FAULTS / "priority-across-membranes.upl")
    kept = {final(model, 1, seed).environment.get("outer", 0) for seed in range(20)}
    assert len(kept) > 10
    body = "@mu = [[]'2]'1; @ms(1) = a*2; (2) [a --> o]'1; (1) a []'2 --> [i]'2; (3) [a --> no]'1;"
    assert sorted(sorted(end[0][1].items()) for _, end in endings(pli(body))) == [
        [],
        [("o", 1)],
        [("o", 2)],
    ]


def test_priorities_still_order_a_class_against_its_instance_and_rules_with_variables():
    model = upl(
        "Object a[1]; Rule k[i] = a[i] -> kept, 3; Membrane C m { Rule l[i] = out{a[i]} -> low, 2; }",
        "Membrane C { Rule h[i] = out{a[i]} -> high, 1; }",
    )
    found = sorted([*outside, *inside[0][1]] for outside, inside in endings(model))
    assert (found, notes(model)) == ([["high"], ["kept"]], "")


def test_priorities_between_two_membranes_with_the_same_rules_get_a_warning():
    before = "Membrane C { Rule h = x out{a} -> high, 1; Rule l = out{a} -> low, 2; }"
    assert "smaller priority win" in notes(upl("Membrane C m; Membrane C n;", before))


@pytest.mark.parametrize(
    ("body", "membranes"),
    [
        (
            "@mu = [[[]'3]'2]'1; @ms(3) = x; @ms(1) = a; [a [[]'3]'2]'1 --> [[b]'2]'1;",
            [("1", {}), ("1/2", {"b": 1}), ("1/2/3", {"x": 1})],
        ),
        (
            "@mu = [[]'2 []'2]'1; @ms(2) = x; [[x]'2 [x]'2 --> y []'2]'1;",
            [("1", {"y": 1}), ("1/2", {}), ("1/2", {})],
        ),
        (
            "@mu = [[[]'3]'2]'1; @ms(1) = a; [a []'2]'1 --> [[[b]'3]'2]'1;",
            [("1", {}), ("1/2", {}), ("1/2/3", {"b": 1})],
        ),
        ("@mu = [[]'2]'1; @ms(2) = a*2; [a]'2 --> b;", [("1", {"b": 2})]),
        (
            "@mu = [[]'c,1 []'c,2]'s; @ms(c) = a; [[a]'c,1 --> x]'s; [[a]'c,2 --> x]'s;",
            [("s", {"x": 2}), ("s/c", {}), ("s/c", {})],
        ),
        (
            "@mu = [[]'c,1 []'c,2]'s; @ms(s) = a; [a []'c,1 []'c,2 --> [y]'c,2 [x]'c,1]'s;",
            [("s", {}), ("s/c", {"x": 1}), ("s/c", {"y": 1})],
        ),
        ("@mu = [[]'c,1]'s; @ms(s) = a; [a []'c,9 --> [b]'c,9]'s;", [("s", {"a": 1}), ("s/c", {})]),
        ("@mu = []'1; @ms(1) = a{2 > 1 != 2 > 3};", [("1", {"a{1}": 1})]),
        ("@mu = []'1; @ms(1) = a*9; (2) [a --> l]'1; [a --> h]'1 @priority=1;", [("1", {"h": 9})]),
        (
            "@mu = [[]'2]'1; @ms(1) = do, return, if, for, while, let, call, system;"
            + "".join(
                f"{word} []'2 --> [x]'2;"
                for word in ["do", "return", "if", "for", "while", "let", "call", "system"]
            ),
            [("1", {}), ("1/2", {"x": 8})],
        ),
        ("""@mu = []'1; @ms(1) = a; [a --> b]'1 @name="@guard";""", [("1", {"b": 1})]),
    ],
)
def test_related_forms_run_as_written(body, membranes):
    model = pli(body)
    assert (after_a_step(model), notes(model)) == (membranes, "")


def test_a_second_label_picks_the_partner_of_an_exchange_and_the_target_of_a_block():
    body = "@mu = [[]'c,1 []'c,2 []'c,3]'0; @ms(c,1) = a*30; [a]'c,1 <--> [#]'c,3;"
    assert [objects for _, objects in after_a_step(pli(body, "tissue_psystems"))] == [
        {},
        {},
        {"a": 30},
    ]
    body = """@mu = [[]'c,1 []'c,2]'s; @ms(s) = a*30;
    [a []'c,1 --> [x]'c,1]'s :: 0.5; [a --> [y]'c,2]'s :: 0.5;"""
    assert [list(o) for _, o in after_a_step(pli(body, "probabilistic"))] == [[], ["x"], ["y"]]


def test_a_rule_told_apart_by_a_second_label_alone_moves_no_other():
    body = "@mu = [[]'c,1 []'c,2]'s; [a []'c,{i} --> [b]'c,{i}]'s : 1<=i<=2; [z --> z]'s;"
    assert pli(body).rules[1].text == "[z --> z]'s"


@pytest.mark.parametrize(("groups", "times"), [("p", 3), ("@2{p}", 2), ("@1{p}", 1)])
def test_only_a_cap_limits_a_patterns_dissolution(groups, times):
    model = own("[a]'h --> b;", "@mu = [[]'2]'1; @ms(2) = a*3; [a]'2 --> b;", groups)
    assert after_a_step(model)[0][1]["b"] == times


@pytest.mark.parametrize(
    ("groups", "times", "is_warned"), [("p", 3, False), ("@2{p}", 1, True), ("@1{p}", 1, False)]
)
def test_uncapped_applications_share_a_patterns_division(groups, times, is_warned):
    model = own("[a]'h --> [b][c];", "@mu = [[]'2]'1; @ms(2) = a*3; [a]'2 --> [b][c];", groups)
    _, (_, first), (_, second) = after_a_step(model)
    assert (first["b"], second["c"], bool(model.notes)) == (times, times, is_warned)


def test_a_rule_fits_a_pattern_by_its_shape_or_by_its_feature():
    before = "!p { [u --> v]'h; } !q { [a --> b]'h; } @model(mine) = p, @1{q};"
    body = """@mu = []'1; @ms(1) = a*3, c*3; (1) [a --> b]'1; [c --> d]'1 @pattern="q";"""
    assert after_a_step(pli(body, "mine", before)) == [("1", {"b": 3, "c": 2, "d": 1})]


def test_a_probability_can_be_written_as_a_feature():
    body = "@mu = []'1; [a --> b]'1 @probability=0.25; [a --> c]'1 @probability=0.75;"
    assert [rule.probability for rule in pli(body, "probabilistic").rules] == [0.25, 0.75]


def test_system_calls_pass_over_a_module_of_the_same_name():
    model = pli("@mu = []'1; @ms(1) = a*abs(-2);", before="def abs(x) { return system::abs(x)+1; }")
    assert after_a_step(model) == [("1", {"a": 3})]


@pytest.mark.parametrize(
    ("before", "body", "warning"),
    [
        ("", "[a --> b]'1 @Priority=1;", "4: the feature Priority has no effect"),
        ("", "[a --> b]'1 @probability=0.5;", "the feature probability has no effect"),
        ("", "(1) [a --> b]'1 @priority=2;", "more than one priority"),
        ("@sequential;", "", "2: the feature sequential has no effect"),
        ("", "@ms1 = a;", "@ms1 has no effect"),
        ("", "[a --> b, δ]'2;", "δ is read as an object"),
        ("", "@d, a []'2 --> [a]'2;", "@d on the left side"),
        ("", "[a]'2 --> [b]'2,7 [c]'2,8; [a]'1,1 --> [b]'1,2;", "that of 1,2 is ignored"),
        ("", "[a []'2 --> []'2 []'2]'1;", "so it divides"),
        ("", "@ms(1) = a*random(9);", "the same numbers at every load"),
        ("", "/* first\n[a --> b]'1;\n/* second */", "4: this comment has no end of its own"),
    ],
)
def test_what_is_read_and_then_has_no_effect_gets_a_warning(before, body, warning):
    assert warning in notes(pli(f"@mu = [[]'2]'1; {body}", before=before))


def test_what_a_kind_of_ones_own_leaves_in_doubt_gets_a_warning():
    made = own("[a --> [b]'g]'h;", "@mu = [[]'2]'1; [a --> [b]'2]'1;")
    assert "makes a new membrane 2" in notes(made)
    rated = own("[u --> v]'h :: speed(double_t);", "@mu = []'1; [a --> b]'1 :: 1;")
    assert "the speed after :: is read as a probability" in notes(rated)


def test_changed_caps_in_a_standard_file_get_a_warning(tmp_path):
    (tmp_path / "m.pli").write_text(
        """@model<membrane_division> @include "membrane_division_model.pli"
        def main() { @mu = []'1; }"""
    )
    for cap, is_warned in (1, False), (2, True):
        (tmp_path / "membrane_division_model.pli").write_text(
            f"!p {{ [a]'h --> b; }} @model(membrane_division) = @{cap}{{p}};"
        )
        assert ("ignores the caps" in notes(load(tmp_path / "m.pli"))) is is_warned


@pytest.mark.parametrize(
    ("inside", "warning"),
    [
        ("Membrane m { Tunnel n; Rule r = a -> (b, go n); }", "no membrane beside it has that"),
        ("Membrane m { Rule r = go.n{a} -> b; } Membrane n;", "m has no tunnel to n"),
        ("Membrane m { Rule r = a -> (b, go all); }", "so r sends nothing"),
        ("Rule r = a -> (b, in n) C:c{}; Membrane m;", "has no membrane n inside"),
        ("Rule r = a -> (b, out);", "has nothing outside it"),
        ("Membrane m { Property Status=1; }", "no rule can read Status"),
        ("Rule r = a -> <p=1> <p=2> b;", "one property two values"),
        ("/* first\nObject a;\n/* second */", "2: this comment has no end of its own"),
    ],
)
def test_uplanguage_that_cannot_do_what_it_says_gets_a_warning(inside, warning):
    assert warning in notes(upl(inside, "Membrane C {}"))


def test_a_target_that_a_rule_makes_gets_no_warning():
    assert not upl("Rule r = a -> C:n{}; Rule s = b -> (b, in n);", "Membrane C {}").notes


def test_a_rule_needs_every_value_that_it_tests():
    model = upl("Membrane m { Property p=2; Object a; Rule r = <p=1> <p=2> a -> b; }")
    assert after_a_step(model) == [("m", {"a": 1})]


def test_a_division_in_a_condition_is_no_regular_expression():
    assert final(upl("Object a[4]; Rule r[i] = a[i] → b | i/2 == 2;")).environment == {"b": 1}


def test_a_class_may_hold_the_class_that_it_extends():
    model = upl("Membrane B b;", "Membrane A { Object x; } Membrane B extends A { Membrane A a; }")
    assert after_a_step(model) == [("b", {"x": 1}), ("b/a", {"x": 1})]


@pytest.mark.parametrize(
    ("name", "text", "complaint"),
    [
        ("m.json", '{"file": {"psystem": {}}}', "no compiled P-Lingua"),
        ("m.txt", "type C { choice { a -> b . } }", "kernel P systems"),
        ("m.pli", '@model<snp>\n@include "absent.pli"\ndef main() {}', "spiking systems"),
        ("m.pli", "@model<mine>\ndef main() { @mu = 1,2; @mout = 2; }", "spiking systems"),
        ("m.pli", "@model<transition>\ndef main() { @mu = []'1; [a]'1 --> [b]$n; }", "energy"),
        (
            "m.pli",
            "@model<stochastic> !p { [u --> v]'h :: c(double_t); } @model(stochastic) = p; x = 1;",
            "stochastic rates",
        ),
        ("m.pli", "@model<transition>\ndef main() { @ms(1) = a^3; }", "as a*3"),
        ("m.pli", "@model<transition>\ndef main() { [a --> b (c, in_2)]'1; }", "no pairs"),
        ("m.upl", "/* top\nEnvironment {\n/* one */ Object a; }", "1:1: this comment has no end"),
        (
            "m.pli",
            "@model<transition>\ndef f() {} def f(a) {} def main() { f(1, 2); }",
            "f takes 0 or 1 arguments, not 2",
        ),
    ],
)
def test_related_files_are_refused_for_their_true_reason(name, text, complaint):
    assert complaint in refusal(text, name)


def test_a_model_runs_under_the_name_of_another_family():
    text = (FAULTS / "own-kind-called-stochastic.pli").read_text().replace("stochastic", "snp")
    for name in "m.kpl", "m.xml", "m.pep":
        assert contents(final(text, name=name)) == [("1", {"q": 3})]
