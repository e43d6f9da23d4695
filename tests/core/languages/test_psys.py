from pathlib import Path

import pytest

from pstep.core import PstepError, load
from pstep.core.loading.loader import load_text
from pstep.core.model.names import natural_key
from tests.runs import contents, final, refusal


def test_families_comprehensions_and_nested_lists():
    text = """param S = [[3, 5], [1]]
init [([go]_k for k in 1..len(S))]_0
for k in 1..len(S):
    R: [go -> (y_{k,i}^i for i in S[k] if i != 5) <"k",k>]_k"""
    assert contents(final(text))[1:] == [
        ("0/1", {"y_{1,3}": 3, "<k,1>": 1}),
        ("0/2", {"y_{2,1}": 1, "<k,2>": 1}),
    ]


def test_an_object_is_not_the_parameter_of_the_same_name():
    assert final("param m = 3\ninit [m^m m_m]_m")["3"].objects == {"m": 3, "m_3": 1}


@pytest.mark.parametrize("spelling", ["y_{3,0}", "y_<3,0>", "y{3,0}", "y_⟨3,0⟩", "y_{ 1+2 , 0 }"])
def test_every_spelling_names_the_same_object(spelling):
    assert final(f"init [{spelling}]_1")["1"].objects == {"y_{3,0}": 1}


def test_indices_are_matched_at_run_time():
    text = "init [a_1 a_2 b_2 b_3 c_x]_1\n[a_?i b_?i -> s_{i*10}^i]_1\n[c_?j -> d_j]_1"
    assert final(text)["1"].objects == {"a_1": 1, "b_3": 1, "s_20": 2, "d_x": 1}


def test_an_index_condition_is_tested_on_the_values_matched():
    assert final("init [n_0]_1\n[n_?i -> n_{i+1}]_1 if i < 7")["1"].objects == {"n_7": 1}


def test_a_module_is_used_from_another_file_without_that_file_s_system():
    Path("lib").mkdir()
    Path("lib/copy.psys").write_text(
        "param unused = 1\ninit [x]_9\nmodule copy(h, what, times = 2):\n    C: [what -> b^times]_h\nuse copy(9, x)"
    )
    Path("main.psys").write_text(
        'import "lib/copy.psys"\ninit [a [z_1]_2]_1\nuse copy(1, a)\nuse copy(1, a)\nuse copy(2, z_1, times = 5)'
    )
    model = load("main.psys")
    assert [(rule.position.source.name, rule.position.line) for rule in model.rules] == [
        ("lib/copy.psys", 4)
    ] * 2
    assert contents(final(model)) == [("1", {"b": 2}), ("1/2", {"b": 5})]


def test_rules_are_shown_as_they_are_written_with_their_values():
    texts = {rule.name: rule.text for rule in load("multiply").rules}
    assert texts["RS_25"] == "[b_3 [ ]_2^0 -> [d]_2^0 c^2]_0^+"
    assert texts["RS_27"] == "[m]_0^0 -> [m_1]_0^+ rem"
    assert texts["RS_14"] == "[y_1^2 y_0 -> λ]_1^0"


def test_parameters_can_be_numbers_lists_or_their_text():
    text = "param v = [1]\nparam n = 1\ninit [a^(sum(v) * n)]_1"
    assert final(text, v=[2, 3], n="10^3")["1"].objects == {"a": 5000}
    assert final(text, v="[2, 3]", n=0.4)["1"].objects == {"a": 2}


def test_names_sort_naturally():
    assert sorted(["p_10", "<a,1>", "p_2", "p"], key=natural_key) == ["p", "p_2", "p_10", "<a,1>"]


@pytest.mark.parametrize(
    ("line", "column", "complaint"),
    [
        ("R: [a => b]_1", 7, "unexpected '='"),
        ("R: [a -> b]", 12, "unexpected end of the line"),
        ("R: [a -> b]_1^x", 15, "unexpected 'x'"),
        ("R: [a -> b]_1^7", 15, "a charge is 0, + or -"),
        ("R: [a -> b]_7", 1, "no membrane has the label 7"),
        ("R: [λ -> b]_1", 1, "empty left side"),
        ("R: [a -> b^(1-3)]_1", 13, "cannot be negative"),
        ("R: [a -> b^n]_1", 12, "No parameter or variable is called n"),
        ("R: [a -> b^(1/2)]_1", 13, "whole number"),
        ("R: [a -> b^(1/0)]_1", 13, "division by zero"),
        ("R: [a]_1", 1, "exactly one arrow"),
        ("R: a -> b", 1, "names no membrane"),
        ("R: x [a -> b]_1", 1, "outside the brackets"),
        ("R: [a]_1 -> [b]_2", 1, "not on the left"),
        ("R: [a -> b_?n]_1", 1, "nothing gives ?n a value"),
        ("R: [a -> b]_1 probability 2", 27, "between 0 and 1"),
        ("priority A > AA", 14, "Did you mean A?"),
        ("priority B > A", 10, "cycle"),
        ("use nothing(1)", 5, "there is no module nothing"),
        ("import nothing", 8, "there is no file nothing.psys"),
        ("let x = [1, 2][3]", 9, "no element 3"),
        ("option strong", 8, "strong_priority"),
        ("assert count(zz) == 0", 14, "never produces the object zz"),
        ('stage "s" at a in 9', 19, "no membrane has the label 9"),
        ("init [b]_2", 1, "one init line"),
        ("  R: [a -> b]_1", 3, "unexpected indentation"),
    ],
)
def test_an_error_names_its_cause_and_place(line, column, complaint):
    message = refusal(f"init [a]_1\nA: [a -> b]_1\nB: [a -> c]_1\npriority A > B\n{line}")
    assert message.startswith(f"model.psys:5:{column}: ")
    assert complaint in message
    assert f"\n    {line}\n    {' ' * (column - 1)}^" in message


def test_an_unclosed_bracket_is_pointed_out():
    assert "'[' at line 2, column 4 is never closed" in refusal(
        "init [a]_1\nA: [a -> b\nB: [b -> c]_1"
    )


def test_an_unknown_parameter_gets_the_nearest_name():
    with pytest.raises(PstepError, match=r"no parameter l\nDid you mean L\?"):
        load("energy-market", {"l": 3})


def test_a_file_with_no_membranes_is_refused():
    with pytest.raises(PstepError, match="no membranes"):
        load_text("# nothing\n")
