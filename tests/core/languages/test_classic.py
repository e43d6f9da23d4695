"""The classic notation: how it is read, shown and refused."""

import json
from pathlib import Path

import pytest

from pstep.core.loading.loader import load, load_text
from tests.runs import DATA, contents, final, refusal

TREE = "init [[[ ]_3^+ [ ]_4^-]_2 [ ]_5]_1\n"


def ends(text, seeds=20, steps=1):
    model = load_text(text)
    return {
        " ".join(
            f"{path}:{''.join(sorted(k * n for k, n in held.items()))}"
            for path, held in end
            if held
        )
        for end in (contents(final(model, steps, seed)) for seed in range(seeds))
    }


def test_rules_are_shown_as_they_were_written():
    inside = [
        "a -> a b δ",
        "b -> (b, here) (c, in_4) (d, out) (e, in)",
        "b -> (c^2 d, out) e with p unless q",
        "(a b, in)",
        "(a b, out)",
        "(a, out; e^2, in)",
        "(a, in; e^2, out)",
    ]
    outside = [
        "(1, a/b c, 2)",
        "(2, λ/b, 5)",
        "(0, a/λ, 1)",
        "[[ ]_3^+ [ ]_4^-]_2 -> [[ ]_3^0]_2 [[ ]_4^0]_2",
    ]
    text = TREE + "\n    ".join(["in 2:  # its rules", *inside]) + "\n" + "\n".join(outside)
    assert [rule.text for rule in load_text(text).rules] == inside + outside


@pytest.mark.parametrize(
    ("rules", "expected"),
    [
        ("in 2: a -> (b, here) (c, in_4) (d, out) e", {"1:d 1/2:be 1/2/4:c"}),
        ("in 2: a -> (b c, in)", {"1/2/3:bc", "1/2/4:bc"}),
        ("in 2: a -> (b, in) (c, in_4)", {"1/2/3:b 1/2/4:c", "1/2/4:bc"}),
        ("in 2: a -> (b, in_4) (c, in_4)", {"1/2/4:bc"}),
        ("in 2: a -> bδ", {"1:b"}),
        ("in 2: a -> (b, in_4)δ", {"1/4:b"}),
        ("in 2: a → (b,out)(c,out)", {"1:bc"}),
        ("in *: a -> b", {"1/2:b"}),
        ("in 2: (a, out)", {"1:a"}),
        ("in 4: (a, in)", {"1/2/4:a"}),
        ("in 4: (a, in) with p", {"1/2:a"}),
        ("(2, a/λ, 4)", {"1/2/4:a"}),
        ("(4, /a, 2)", {"1/2/4:a"}),
        ("let k = 3\nin {k-1}:\n  a -> (b, in_k) (c, in_{k+1})", {"1/2/3:b 1/2/4:c"}),
        ("for k in 2..3:\n  in k:\n    a -> (b^k, out)", {"1:bb"}),
        ("in 2:\n  for k in 3..4:\n    a -> (b, in_k)", {"1/2/3:b", "1/2/4:b"}),
        ("in 2: a -> ((b, in_k) for k in 3..4)", {"1/2/3:b 1/2/4:b"}),
        ("in 2:\n  r: a -> b\n  s: a -> c\n  priority s > r", {"1/2:c"}),
        ("in 2:\n  a -> b probability 0.5\n  a -> (c, out) probability 0.5", {"1/2:b", "1:c"}),
        ("module m(h):\n  in h:\n    a -> (b, out)\nuse m(1)\nuse m(2)", {"1:b"}),
        ("module m(h):\n  (2, a/λ, h)\nuse m(3)\nuse m(4)", {"1/2/3:a", "1/2/4:a"}),
        ("in 2^0: a -> b", {"1/2:b"}),
        ("in 2^+: a -> b", {"1/2:a"}),
        ("let k = 2\nin k^-:\n  (a, out)\nin k^{0}:\n  a -> c", {"1/2:c"}),
    ],
)
def test_a_rule_does_what_the_textbook_says(rules, expected):
    assert ends("init [[a [ ]_3 [ ]_4]_2]_1\n" + rules) == expected


def test_a_target_can_follow_an_index_that_is_matched_at_run_time():
    text = "init [x_2 x_3^2 [ ]_{m_2} [ ]_{m_3}]_1\nin 1: x_?i -> (y, in_{m_i})"
    assert ends(text) == {"1/m_2:y 1/m_3:yy"}


def test_zero_is_the_environment_unless_a_membrane_has_that_label():
    assert ends("inexhaustible b\ninit [a]_1 [ ]_2\n(1, a/b^2, 0)") == {"1:bb"}
    assert ends("inexhaustible b\ninit [a]_1 [ ]_2\n(0, b/a, 1)") == {"1:b"}
    assert ends("init b [a]_1 [c]_0\n(1, a/c, 0)") == {"1:c 0:a"}
    assert ends("init [b [a]_1]_0\n(1, a/b, 0)") == {"0:a 0/1:b"}
    assert ends("init [a]_left [b]_right\n(left, a/b, right)") == {"left:b right:a"}


@pytest.mark.parametrize("rule", ["(2, a/b, 3)", "(3, b/a, 2)"])
def test_a_channel_to_a_child_works_though_the_parent_could_dissolve(rule):
    text = f"init [[a [b]_3]_2]_1\nin 2: d -> δ\n{rule}"
    assert ends(text) == {"1/2:b 1/2/3:a"}
    assert "Write 2 first" in refusal(f"{text}\n(3, a/λ, 2) with b")


def test_a_child_that_comes_later_is_a_target():
    assert ends("init [a [d [ ]_3]_2]_1\nin 1: a -> (b, in_3)\nin 2: d -> δ", steps=5) == {"1/3:b"}
    assert ends("init [a c]_1\nin 1: a -> (b, in)\n[c -> new [ ]_2]_1", steps=5) == {"1/2:b"}


@pytest.mark.parametrize(
    ("rules", "message"),
    [
        ("in 1:\n  a -> (b, in_4)", ":3:3: the target in_4 names no child of membrane 1"),
        ("in 1:\n  a -> (b, in_9)", ":3:3: the target in_9 names no child of membrane 1"),
        ("in 3:\n  a -> (b, in)", ":3:3: the target in names no child of membrane 3"),
        ("in 9:\n  a -> b", ":3:3: no membrane has the label 9"),
        ("in 9:\n  (a, in)", ":3:4: no membrane has the label 9"),
        ("in 1:\n  a -> (b, up)", ":3:12: this is not a target"),
        ("in 1:\n  a -> (b, in 2)", "Write in_2"),
        ("in 1:\n  a -> (b, out)^2", "(b^2, out)"),
        ("in 1\n  a -> b", "Write in 1:"),
        ("for i in 3..3:\n  (i, a/b, i+1)", "Write {i+1}."),
        ("for i in 3..3:\n  (i + 1, a/b, i)", "Write {i + 1}."),
        ("in 1:\n  a -> (b δ, out)", "only objects can have a target"),
        ("in 1:\n  (a, in) -> b", "a target stands on the right"),
        ("in 1:\n  (a, here)", "by in and by out"),
        ("in 1:\n  (a, in; b, in)", "by in and by out"),
        ("in 1:\n  (λ, in)", "empty left side"),
        ("in 1:\n  a b", "a rule has an arrow"),
        ("in 1:\n  [a -> b]_1", "have no brackets"),
        ("in 1:\n  in 2:\n    a -> b", "cannot be inside another"),
        ("in 1^2:\n  a -> b", "a charge is 0, + or -"),
        ("a -> (b, out)", ":2:1: this rule belongs to no membrane"),
        ("(a, out; b, in)", "belongs to no membrane"),
        ("[a -> (b, out)]_1", "under a line like: in 2:"),
        ("(2, a/b, 7)", ":2:2: no cell has the label 7"),
        ("(7, a/b, 0)", ":2:2: no cell has the label 7"),
        ("(3, a/b, 5)", "never neighbours"),
        ("(2, a/b, 2)", "no second cell 2"),
        ("(2, a/b, 0)", "0 is the environment"),
        ("(2, λ/λ, 5)", "empty left side"),
        ("(2, a//b, 5)", "unexpected '//'"),
        ("result count(a)\nresult count(b)", ":3:8: a model has one result"),
        ("[a -> b]_1\nresult count(b in 9)", ":3:19:"),
        ("option flat\noption sequential", ":3:8: a model has one mode"),
    ],
)
def test_bad_input_is_refused_with_its_cause_and_place(pstep, rules, message):
    Path("m.psys").write_text(TREE + rules, encoding="utf-8")
    for command in "run", "check":
        result = pstep(command, "m.psys")
        assert (result.status, message in result.err) == (2, True), result.err
        assert "m.psys:" in result.err


def test_an_endless_intake_from_the_environment_is_refused(pstep):
    for rule in "in 1: (a, in)", "(1, λ/a, 0)":
        Path("m.psys").write_text(f"inexhaustible a\ninit [ ]_1\n{rule}", encoding="utf-8")
        result = pstep("run", "m.psys", "--steps", 1)
        assert (result.status, "m.psys:3:" in result.err) == (2, True)


def test_a_run_prints_its_result_at_a_halt_and_only_there(pstep):
    Path("m.psys").write_text("param k = 2\ninit [a^3]_1\nin 1: a -> b\nresult k * count(b) + 1")
    assert pstep("run", "m.psys").out.endswith("result: 7\n")
    assert pstep("run", "m.psys", "-p", "k=3", "--json").json["result"] == 10
    assert "result" not in pstep("run", "m.psys", "--steps", 0).out
    assert pstep("run", "m.psys", "--steps", 0, "--json").json["result"] is None
    assert "result" not in pstep("run", "gcd", "--json").json
    Path("test.psys").write_text("init [a]_1\n[a -> b]_1\nresult count(b) == 1\n")
    assert pstep("run", "test.psys", "--json").json["result"] is True


def test_slow_motion_tells_where_a_parted_child_goes(pstep):
    Path("m.psys").write_text(TREE + "[[ ]_3^+ [ ]_4^-]_2 -> [[ ]_3^0]_2 [[ ]_4^0]_2")
    pstep("run", "m.psys", "-o", "t")
    told = "Last of all: membrane 2 becomes two; membrane 4 goes to the copy."
    assert told in pstep("slow", "t", "--step", 1).out


def test_what_the_result_counts_is_no_leftover(pstep):
    Path("m.psys").write_text("init [a]_1\nin 1: a -> b c\nresult count(b)")
    assert "makes c, which no rule consumes" in pstep("check", "m.psys").out


def test_a_target_in_a_name_is_answered_with_the_classic_form():
    (note,) = load_text("init [[a]_2]_1\n[a -> p_out]_2").notes
    assert "(b, out)" in note[1]


def test_the_new_words_are_still_names():
    """The file holds the rules and the last configuration that release 0.1.0 gave."""
    model = load(DATA / "new-words.psys")
    found = {"rules": list(map(repr, model.rules)), "end": contents(final(model))}
    assert json.loads(json.dumps(found)) == json.loads((DATA / "new-words.json").read_bytes())
    assert model.result is None
