from pathlib import Path

import pytest

from pstep.core.analyses.explore import explore
from pstep.core.loading.loader import load_text
from tests.runs import contents, final, refusal


def ran(inside, before="", steps=50):
    return final(f"{before}\nEnvironment {{ {inside} }}", steps, name="m.txt")


def endings(inside):
    return [
        contents(end)
        for end in explore(load_text(f"Environment {{ {inside} }}", name="m.upl")).halting
    ]


@pytest.mark.parametrize(
    ("inside", "environment"),
    [
        ("Object x, y; Rule a = x -> p^22; Rule b = y -> p;", {"p": 23}),
        ("Object a^5; Membrane m { Object a^2, d; Rule r = d -> dissolve; }", {"a": 7}),
        ("Object a^2147483647; Rule r = a -> b^2;", {"b": 2**32 - 2}),
        ("Object a^3; Rule r = a -> c, 1; Rule s = a^2 -> b;", {"b": 1, "c": 1}),
        (
            "Object n[7], n[2]; Rule r[i] = n[i] -> m[i/2][-i%4] | i > 2 && i != 9;",
            {"n[2]": 1, "m[3][-3]": 1},
        ),
        (
            "Object a[1], a[2], b[2]; Rule r[i] = a[i] -> (c[i], here) | @b[i] & !b[i+1];",
            {"a[1]": 1, "b[2]": 1, "c[2]": 1},
        ),
        ("Object a; Rule r = a -> b | 1 > 2;", {"a": 1}),
        ("Membrane m { Object a, d; Membrane n; Rule r = d -> dissolve(all) (x, out); }", {"x": 1}),
        ("Object a; Rule r = a in.m{b} -> c; Membrane m { Object b; }", {"c": 1}),
        ("Object a; Rule r = a -> b (c, in all);", {"b": 1}),
    ],
)
def test_the_forms_of_the_language(inside, environment):
    assert ran(inside).environment == environment


def test_classes_inherit_and_rule_sets_take_a_prefix():
    before = """RuleSet S { Rule r = b -> c; }
    Membrane A { Object a; Property p=1, q=1; Rule r = a -> b; }
    Membrane B extends A { Object a; Property p=2; RuleSet S my_; Membrane inner {} }"""
    end = ran("Membrane B m[1] { Object a; }", before)
    assert contents(end) == [("m[1]", {"c": 3}), ("m[1]/inner", {})]
    assert end["m[1]"].properties == (("p", "2"), ("q", "1"))
    assert load_text(
        f"{before} Environment {{ Membrane B m; }}", name="m.upl"
    ).vocabulary.rules == {
        "r",
        "my_r",
    }


@pytest.mark.parametrize(
    ("target", "outcomes"),
    [
        ("go all", [[1, 1, 0]]),
        ("go x & y", [[1, 1, 0]]),
        ("go x | y", [[0, 1, 0], [1, 0, 0]]),
        ("go random", [[0, 1, 0], [1, 0, 0]]),
        ("go x<p=1> | y<p=1>", [[1, 0, 0]]),
        ("go z", [[0, 0, 0]]),
    ],
)
def test_targets_through_tunnels(target, outcomes):
    inside = f"Membrane m {{ Object a; Tunnel x, y; Rule r = a -> (b, {target}); }} Membrane x {{ Property p=1; }} Membrane y; Membrane z;"
    assert (
        sorted([objects.get("b", 0) for _, objects in end[1:]] for end in endings(inside))
        == outcomes
    )


def test_rules_that_set_different_values_exclude_each_other():
    inside = "Membrane m { Object a^2; Property status=0; Rule r = <0> a -> <1> b; Rule s = <0> a -> <2> c; }"
    assert sorted(str(end) for end in endings(inside)) == ["[('m', {'b': 2})]", "[('m', {'c': 2})]"]


def test_creation_and_division():
    end = ran(
        "Object a[4]; Rule r[i] = a[i] -> B:b[i+1]{ <p=1> x^2 };",
        "Membrane B { Rule d = <p=1> x -> divide({<p=2> l}, {r}); }",
    )
    assert contents(end) == [("b[5]", {"l": 2}), ("b[5]", {"r": 2})]
    assert [dict(m.properties)["p"] for m in end.membranes] == ["2", "1"]


def test_a_probability_thins_the_applications():
    assert (
        2800
        < ran("Object a^10000; Rule r = a -> b | probability=0.3;", steps=1).environment["b"]
        < 3200
    )


def test_everything_works_in_the_users_own_spelling(pstep):
    Path("m.txt").write_text(
        "Environment { Object e[1][2]; Rule r[i][j] = e[i][j] -> edge[j][i]; }"
    )
    result = pstep("run", "m.txt", "--break", "edge_{2,1}", "-o", "t.ptrace", "--json").json
    assert (result["environment"], result["stopped"]) == ({"edge[2][1]": 1}, "breakpoint")
    assert "e[1][2] -> edge[2][1]" in pstep("origin", "t.ptrace", "edge[2][1]").out
    assert "fired once" in pstep("why", "t.ptrace", "r").out


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("Environment {\n Object a\n}", "m.upl:3:1: unexpected '}'"),
        ("Environment { Membrane Cell c; }", "m.upl:1:24: there is no membrane class Cell"),
        (
            "Membrane A { Membrane A a; } Environment { Membrane A a; }",
            "cannot contain or extend itself",
        ),
        ("Membrane A {}", "no Environment"),
        ("Environment { Rule r[i] = a[i+1] -> b[i]; }", "m.upl:1:15: nothing gives i a value"),
        ("Environment { Rule r = a -> b[k]; }", "m.upl:1:31: k is not a variable"),
        (
            "Environment { Rule r = a+/ a -> b; }",
            "m.upl:1:26: pstep does not run regular expressions in UPLanguage",
        ),
        ("Environment { Rule r = a -> -a; }", "anti-spikes"),
        ("Environment { Rule r = a -> delay(b, 2); }", "delays"),
    ],
)
def test_a_wrong_file_gets_its_line_and_column(text, complaint):
    assert complaint in refusal(text, "m.upl")
