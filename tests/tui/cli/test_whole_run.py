import json
from collections import Counter

import pytest

from pstep.snapshots.format.store import TraceStore
from pstep.snapshots.inquiries.carpet import Carpet

COUNTER = "init [a]_1\nEven: [a -> c b]_1\nOdd: [c -> a]_1\nKeep: [b -> b]_1"


@pytest.fixture
def counter(traced, small_chunks):
    return traced(COUNTER, "m", "--steps", 60)


@pytest.mark.parametrize(
    ("options", "steps"),
    [
        (["--every", 7], range(0, 61, 7)),
        (["--at", "fired(Odd)"], range(2, 61, 2)),
        (["--at", "fired(Odd)", "--every", 4], range(2, 61, 8)),
        (["--at", "count(b) > 99"], []),
    ],
)
def test_watches_are_sampled_across_chunks(pstep, counter, options, steps):
    assert pstep("watch", counter, "b", "step / 2", *options, "--json").json == {
        "steps": list(steps),
        "watches": {"b": [(n + 1) // 2 for n in steps], "step / 2": [n / 2 for n in steps]},
    }


def test_samples_are_a_table_or_a_plot(pstep, counter):
    table = pstep("watch", counter, "b", "count(b) > 9", "--every", 60).out
    assert table == "step   b  count(b) > 9\n   0   0         false\n  60  30          true\n"
    assert "30┤" in pstep("watch", counter, "b", "--every", 6, "--plot").out
    assert list(pstep("watch", counter, "b", "--json").json) == ["watches"]
    assert pstep("watch", counter, "b", "--every", 0).status == 2


def test_the_carpet_counts_what_the_export_lists(pstep, market_trace):
    expected = Counter()
    for line in pstep("export", market_trace, "--from", 20, "--to", 70).out.splitlines():
        for firing in (step := json.loads(line))["fired"]:
            expected[firing["rule"], step["step"]] += firing["times"]
    carpet = pstep("carpet", market_trace, "--from", 20, "--to", 70, "--json").json
    assert carpet["steps"] == list(range(20, 71))
    assert expected == {
        (row["rule"], step): times
        for row in carpet["rules"]
        for step, times in zip(carpet["steps"], row["times"], strict=True)
        if times
    }


def test_the_carpet_is_shaded_in_the_models_order_and_fits(pstep, counter, monkeypatch):
    monkeypatch.setenv("COLUMNS", "40")
    lines = pstep("carpet", counter, "--to", 4).out.splitlines()
    assert lines[:3] == ["Even│▓▓▓   ▓▓▓", " Odd│   ▓▓▓   ▓▓▓", "Keep│   ▓▓▓▓▓▓███"]
    whole = pstep("carpet", counter).out
    assert "in 3 steps" in whole
    assert max(map(len, whole.splitlines())) <= 40
    assert "comes after" in pstep("carpet", counter, "--from", 5, "--to", 4).err
    assert "no step 61" in pstep("carpet", counter, "--to", 61).err


def test_a_carpet_that_grows_coarser_equals_one_read_at_once(counter):
    store = TraceStore.open(counter)
    growing, whole = Carpet(store, 0, 1), Carpet(store, 0, 1, span=4)
    for last in 5, 23:
        growing.read_to(last)
        growing.coarsen()
    for carpet in growing, whole:
        carpet.read_to(60)
    store.close()
    assert growing.columns == whole.columns


def differing(pstep, *arguments):
    rows = pstep("diff", *arguments, "--json").json["side_by_side"]["rows"]
    return [(row["a"], row["b"]) for row in rows if row["differs"]]


def test_side_by_side_marks_only_what_differs(pstep, traced):
    a = traced("init [[x]_2 [y]_2 [z k]_3 []_4]_1\nR: [z -> w]_3", "a")
    b = traced("init [[y]_2 [x]_2 [z^2 k]_3^+]_1\nR: [q -> w]_3", "b")
    assert differing(pstep, a, b, "--side-by-side") == [
        ("1/3", "1/3 (+)"),
        ("z ×1", "z ×2"),
        ("1/4", ""),
    ]
    later = differing(pstep, a, b, "--step", 1)
    assert (later[0], later[-1]) == (("", "(halted at step 0)"), ("R in 1/3 ×1", ""))
    assert differing(pstep, a, a, "--side-by-side") == []
    assert pstep("diff", a, b, "--side-by-side").out.count("≠") == 3
    assert "no step 2" in pstep("diff", a, b, "--step", 2).err


def test_side_by_side_marks_a_difference_in_the_middle_of_a_long_count(pstep, traced):
    a, b = (traced(f"init [x^(10^40 + {n} * 10^20)]_1", f"m{n}") for n in (1, 2))
    assert len(differing(pstep, a, b, "--step", 0)) == 1
