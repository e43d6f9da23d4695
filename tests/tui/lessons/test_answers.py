import pytest

from pstep.tui.lessons.answers import is_answer

NAMES = ["a", "A", "a'", "dish", "RS_{5,45}", "<EXIT,1>"]


@pytest.mark.parametrize(
    ("answer", "right", "wrong"),
    [
        ("no", ["No.", "NO!", '"no"', "'No'.", "“No.”", "(no)", " no … "], ["not", "n o w", "."]),
        ("yes, it's sent-in", ["Yes its sent in."], ["yes"]),
        ("3", ["3.", "3!"], ["-3", "−3", ".3", "3.3", "33"]),
        ("-3", ["−3", "- 3."], ["3", "+3"]),
        ("1169", ["1,169", "1 169."], ["1.169", "11,69", "11 69"]),
        ("1.5", ["1.5."], ["15", "1,5"]),
        ("1, 2", ["1,2", "1 2"], ["12"]),
        ("+", ["+.", "'+'"], ["-", "0", "."]),
        ("?", ["?"], ["!"]),
        ("a", ["a."], ["A", "a'"]),
        ("A", ["A."], ["a"]),
        ("a^2 dish", ["a^2, Dish."], ["a2 dish", "A^2 dish"]),
        ("a != 1", ["a!=1"], ["a = 1"]),
        ("RS_{5,45}", ["rs_<5, 45>.", "RS{5,45}"], ["RS_{54,5}", "RS_545"]),
        ("<EXIT,1>", ["<exit, 1>"], ["<EXIT1>"]),
    ],
)
def test_case_and_punctuation_count_only_where_they_carry_the_meaning(answer, right, wrong):
    assert [typed for typed in right + wrong if is_answer(typed, [answer], NAMES)] == right
