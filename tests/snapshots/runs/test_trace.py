from contextlib import closing
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pstep.core import PstepError, load
from pstep.core.conditions.condition import Watcher
from pstep.core.conditions.markers import condition_of
from pstep.core.loading.loader import load_text
from pstep.snapshots import open_trace, record
from pstep.snapshots.format.store import TraceStore
from pstep.snapshots.runs.cursor import Cursor
from pstep.snapshots.runs.live_trace import LiveTrace
from tests.random_systems import psys_text, random_system
from tests.runs import history

pytestmark = pytest.mark.usefixtures("small_chunks")


def test_the_documented_api():
    assert record(load("multiply", params={"m": 13, "n": 11}), "run.ptrace", seed=0) == "halted"
    with open_trace("run.ptrace") as trace:
        assert trace[-1].environment["d"] == 143
        assert trace[4]["0/2"].objects["d"] == 11
        assert trace.find("charge(0) == +") == [3, 15]
        assert [configuration.step for configuration in trace] == list(range(26))
        with pytest.raises(IndexError, match="The steps are 0 to 25"):
            trace[26]


@settings(max_examples=150)
@given(st.integers(0, 10**6), st.lists(st.integers(0, 100), min_size=20, max_size=30))
def test_configurations_read_in_any_order_equal_those_recorded(seed, visits):
    model = load_text(psys_text(random_system(seed, rich=True)))
    recorded = history(model, seed, 25)
    record(model, "run.ptrace", seed, len(recorded) - 1)
    with open_trace("run.ptrace") as trace:
        assert len(trace) == len(recorded)
        for visit in visits:
            assert trace[visit % len(recorded)] == recorded[visit % len(recorded)][0]


def test_a_cursor_that_decodes_ahead_reads_the_same_wherever_it_then_goes():
    model = load("multiply")
    recorded, random = history(model, 0, 25), Random(0)
    record(model, "run.ptrace")
    with closing(TraceStore.open("run.ptrace")) as store:
        cursor = Cursor(store)
        for _ in range(300):
            cursor.prepare()
            cursor.seek((cursor.number + random.choice([-1, -1, 1, 1, 7])) % len(recorded))
            assert cursor.configuration == recorded[cursor.number][0]


def test_a_search_that_skips_steps_finds_what_one_that_reads_them_all_does():
    atoms = ["a", "b in 1", "changed(c)", "fired(r0)", "count(a) > 1", "count(b in env) == 1"]
    atoms += [
        "charge(1) == +",
        "step % 3 == 0",
        "halted",
        "choice",
        "count(c in 2) < 2",
        "c in 1/2",
    ]
    hits = 0
    for seed in range(150):
        random, model = Random(seed), load_text(psys_text(random_system(seed, rich=True)))
        recorded = history(model, seed, 20)
        record(model, "run.ptrace", seed, len(recorded) - 1)
        with open_trace("run.ptrace") as trace:
            for form in "{}", "not {}", "{} and {}", "{} or not {}":
                text = form.format(*random.sample(atoms, 2))
                try:
                    watcher = Watcher(condition_of(model, text))
                except PstepError:
                    continue
                expected = [now.step for now, step in recorded if watcher.hits(now, step)]
                assert trace.find(text) == expected, (seed, text)
                hits += len(expected)
    assert hits > 500


def test_an_unfinished_run_goes_on_from_its_own_sources(tmp_path):
    (tmp_path / "lib.psys").write_text("module gamble(h):\n  [a -> a b]_h\n  [a -> a c]_h")
    (tmp_path / "m.psys").write_text("import lib\nparam n = 1\ninit [a^n]_1\nuse gamble(1)")
    model = load("m.psys", {"n": 9})
    record(model, "part.ptrace", seed=5, steps=7)
    (tmp_path / "lib.psys").unlink()
    (tmp_path / "m.psys").unlink()
    with closing(LiveTrace(TraceStore.open("part.ptrace"))) as live:
        live.reach(0, 20)
        live.save("part.ptrace")
    with open_trace("part.ptrace") as trace:
        assert list(trace) == [configuration for configuration, _ in history(model, 5, 20)]
