import re
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pstep.snapshots.inquiries.series import by_scale
from pstep.tui.figures.plots import plot, sparkline

BRAILLE = "[⠁-⣿]"


@pytest.fixture(autouse=True)
def braille(monkeypatch):
    monkeypatch.setenv("PSTEP_BRAILLE", "1")


def drawn(width=40, height=14, **values):
    series = {name: list(enumerate(each)) for name, each in values.items()}
    return [line.plain for line in plot(series, width, height, shares_axis=False)]


def ticks(lines):
    return [line.split("┤")[0].strip() for line in lines if "┤" in line]


def test_ticks_are_round():
    lines = drawn(a=range(56))
    assert ticks(lines) == ["60", "40", "20", "0"]
    assert lines[-1].split() == ["0", "10", "20", "30", "40", "50"]
    assert ticks(drawn(a=[0, Fraction(3, 10)])) == ["0.3", "0.2", "0.1", "0"]


def test_series_of_different_scales_get_an_axis_each():
    assert ticks(drawn(a=[0, 1000], b=[0, 1], c=[0, 900])) == ["1,000", "500", "0", "1", "0"]
    series = {"a": [(0, 1)], "b": [(0, 10**400)], "c": [(0, 50)]}
    assert by_scale(series, 3) == [["a"], ["b"], ["c"]]
    assert by_scale(series, 2) == [["a", "c"], ["b"]]


def test_zero_lies_on_the_tick_of_zero_and_nothing_else_does():
    assert [line for line in drawn(a=[0, 0]) if re.search(BRAILLE, line)] == ["0┤" + "⠤" * 38]
    assert "⠒⠒⠒" in drawn(a=[1] * 9 + [10**6])[-3]
    assert sparkline([(0, 0), (1, 1), (2, 100), (3, 0)], 3, 4) == "·▁█·"
    assert sparkline([(0, 5)], 1, 2) == "██"


def test_a_terminal_without_braille_gets_plain_signs(monkeypatch):
    monkeypatch.delenv("PSTEP_BRAILLE")
    monkeypatch.setenv("TERM", "linux")
    text = "\n".join(drawn(a=[0, 0, 5]))
    assert "0┤••••" in text
    assert not re.search(BRAILLE, text)


NUMBERS = st.integers(-50, 50) | st.integers() | st.fractions() | st.just(10**400)


@given(
    st.lists(st.lists(NUMBERS, min_size=1, max_size=6), min_size=1, max_size=3), st.integers(8, 40)
)
def test_any_values_fit_the_room(values, height):
    lines = drawn(70, height, **dict(zip("abc", values, strict=False)))
    assert len(lines) <= height
    assert max(map(len, lines)) <= 70
    assert re.search(f"{BRAILLE}|[┤│].*[•+x]", "\n".join(lines))
