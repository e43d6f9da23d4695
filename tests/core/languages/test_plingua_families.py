"""What the members of a family of P-Lingua rules share must not show in any of them."""

import pytest

from pstep.core.errors import PstepError
from pstep.core.languages.plingua.moulds import Moulds
from pstep.core.loading.loader import load_text


def compiled(body, kind="transition", before=""):
    text = f"@model<{kind}>\n{before}\ndef main() {{\n@mu = [[]'2 []'3]'1;\n{body}\n}}"
    return load_text(text, name="m.pli")


def texts(*arguments, **more):
    return [rule.text for rule in compiled(*arguments, **more).rules]


@pytest.mark.parametrize(
    ("kind", "rule"),
    [
        ("transition", "[a{i} --> b{j}*i, c]'{j}"),
        ("transition", "[a, b{i}]'2 --> c*i [d]'2"),
        ("transition", "[a{i} []'{j} b --> c [d{i}]'{j}]'1"),
        ("transition", "[a{i}]'{j} --> b{i}"),
        ("membrane_division", "a{i} +[]'{j} --> c*i -[b{i}]'{j}"),
        ("membrane_division", "[a{i}]'{j} --> [b{i}] +[c{j}]"),
        ("membrane_creation", "[a{i} --> [b{i}]'4]'{j}"),
        ("tissue_psystems", "[a{i}]'{j} <--> [b{j}]'3"),
        ("transition", "x{i} [a]'{j} [y{j}]'0 --> [b]'{j} [z{i}]'0"),
        ("probabilistic", "[[a{i}]'2 []'3]'1 --> [[]'2 [b{j}]'3]'1 :: 0.1*i"),
    ],
)
def test_a_member_means_what_it_would_alone(kind, rule, monkeypatch):
    def meanings():
        rules = compiled(f"{rule} : 0<=i<=2, 2<=j<=3;", kind).rules
        return [(each.home, each.regions, each.text) for each in rules]

    shared = meanings()
    monkeypatch.setattr(Moulds, "of", lambda self, written: (*self._meaning.of(written), True))
    assert len(shared) > 1 and shared == meanings()


def test_a_family_sees_a_variable_that_changed_since_its_last_turn():
    body = "{ [a{i} --> b{g}]'1 : 1<=i<=2; g = g+1; } : 1<=k<=2;"
    assert texts(body, before="g = 5;") == [
        f"[a{{{i}}} --> b{{{g}}}]'1" for g in (5, 6) for i in (1, 2)
    ]


@pytest.mark.parametrize(
    "family",
    [
        "[a{i} --> b{g++}]'1 : 1<=i<=2;",
        "[a{i} --> b{bump()}]'1 : 1<=i<=2;",
        "[a{i} --> b{g-1}]'1 : bump() > 0*i, 1<=i<=2;",
    ],
)
def test_a_family_sees_what_its_own_members_change(family):
    before = "g = 5; def bump() { g += 1; return g-1; }"
    assert texts(family, before=before) == ["[a{1} --> b{5}]'1", "[a{2} --> b{6}]'1"]


def test_the_members_after_one_that_lacks_a_variable_name_theirs_too():
    with pytest.raises(PstepError, match=r"no value is given for p\{1\}, p\{3\}, q\{2\}\n"):
        compiled("[a{i} --> b*q{i}]'1 :: p{i} : 1<=i<=3;", "probabilistic", "p{2} = 1;")


def test_ranges_put_back_the_variables_that_they_hid():
    body = "i = 7; [a{i} --> b]'1 : 1<=j<=1, 1<=i<=1; [c{i} --> b]'1;"
    assert texts(body) == ["[a{1} --> b]'1", "[c{7} --> b]'1"]


def test_only_the_first_line_of_data_belongs_to_an_if():
    data = "q{1} = 1;\nq{2} = 1;\nif (0)\nq{1} = 5;\nq{2} = -2.0;\nq{3,4}=3;\n"
    assert texts(data + "[a{q{1},q{2},q{3,4}} --> b]'1;") == ["[a{1,-2,3} --> b]'1"]
