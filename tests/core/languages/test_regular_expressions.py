"""The reader of guards, held against Python's own regular expressions."""

import re
from random import Random

import pytest

from pstep.core.languages.plingua.spiking.syntax import read_guard
from pstep.core.languages.snapse.rules import read_rule

LATEX = {
    "power": ["a^{%d}", "a^%d ", "a^{ %d }"],
    "group": ["(%s)", r"\left(%s\right)", r"\left( %s \right)"],
    "union": ["|", r"\cup ", r" \cup "],
    "repeat": {"*": ["^*", r"^\ast ", r"^{\ast}", "^{*}"], "+": ["^+", "^{+}"], "{2}": ["^{2}"]},
}
VERSION_1 = {
    "power": [],
    "group": ["(%s)"],
    "union": ["|"],
    "repeat": {"*": ["*"], "+": ["+"], "?": ["?"], "{1,3}": ["{1,3}"]},
}
VERSION_2 = {**VERSION_1, "power": ["%da"], "union": ["U", "|"]}
JAVA = {
    "power": ["a{%d}", ".{%d}", "[a]{%d}"],
    "group": ["(%s)", "(?:%s)"],
    "union": ["|"],
    "repeat": {sign: [sign, f"{sign}?"] for sign in ("*", "+", "?", "{2}", "{2,}", "{0,2}")},
}


def expression(random, spelling, depth):
    """The same expression for Python and in this spelling."""
    choices = []
    for _ in range(random.choice([1, 1, 2])):
        parts = [factor(random, spelling, depth) for _ in range(random.randint(1, 2))]
        choices.append(["".join(each) for each in zip(*parts, strict=True)])
    plain, spelled = zip(*choices, strict=True)
    return "|".join(plain), random.choice(spelling["union"]).join(spelled)


def factor(random, spelling, depth):
    if random.random() < 0.4:
        count, form = random.randint(1, 5), random.choice([*spelling["power"], None])
        return "a" * count, form % count if form else "a" * count
    plain = spelled = "a"
    if depth and random.random() < 0.7:
        plain, spelled = expression(random, spelling, depth - 1)
        plain, spelled = f"({plain})", random.choice(spelling["group"]) % spelled
    sign, forms = random.choice([*spelling["repeat"].items(), ("", [""])])
    return plain + sign, spelled + random.choice(forms)


def guard_in_rule(text):
    return read_rule(f"{text}/a->a;0").guard


@pytest.mark.parametrize("spelling", [LATEX, VERSION_1, VERSION_2, JAVA])
def test_a_guard_matches_what_python_matches(spelling):
    read, seen = read_guard if spelling is JAVA else guard_in_rule, set()
    for seed in range(250):
        plain, spelled = expression(Random(seed), spelling, 2 if seed % 5 == 0 else 1)
        counts = range(9 if seed % 5 == 0 else 14)  # Python backtracks in nested repeats.
        expected = [n for n in counts if re.fullmatch(plain, "a" * n)]
        guard = read(spelled)
        assert [n for n in counts if n in guard.counts] == expected, spelled
        assert [n for n in counts if n in read(guard.text).counts] == expected, guard.text
        seen.add(tuple(expected))
    assert len(seen) > 40


@pytest.mark.parametrize(
    ("written", "shown"),
    [
        (r"a\left(a^{2}\right)^{+}/a^{2}\to a;1", "a(a^2)^+/a^2 -> a;1"),
        (r"a^10\rightarrow a^{12}", "a^10 -> a^12"),
        (r"a^\ast \cup a^3/a \to 0", "a^*|a^3/a -> λ"),
        (r"a^{2}\to\lambda", "a^2 -> λ"),
        ("aa(aa)*/aa->a;1", "aa(aa)*/a^2 -> a;1"),
        ("2a(2a)*U(3a)+/2a->10a;0", "a^2(a^2)*|(a^3)+/a^2 -> a^10;0"),
        ("3a+/a->0;0", "a^2a+/a -> λ"),
        ("1a*/a->0;2", "a*/a -> λ;2"),
    ],
)
def test_a_rule_is_shown_without_latex(written, shown):
    assert read_rule(written).text == shown


@pytest.mark.parametrize(
    ("text", "counts"),
    [("^a$|^aaa$", [1, 3]), ("a(|a)", [1, 2]), (r"\w{4,}", [4, 5]), ("(?<two>aa)+", [2, 4])],
)
def test_javas_other_forms(text, counts):
    assert [n for n in range(6) if n in read_guard(text).counts] == counts
