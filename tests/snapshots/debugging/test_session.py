import pytest

from pstep.core import load
from pstep.core.loading.loader import load_text
from pstep.snapshots.debugging.session import DebugSession
from pstep.snapshots.runs.live_trace import LiveTrace


@pytest.fixture
def session_on(monkeypatch):
    monkeypatch.setattr("pstep.snapshots.format.writer.CHUNK_BYTES", 4000)
    opened = []

    def start(model):
        opened.append(
            DebugSession(LiveTrace.of(load_text(model) if "\n" in model else load(model)))
        )
        return opened[-1]

    yield start
    for session in opened:
        session.live.close()


def visit(session, find, times):
    stops = []
    for _ in range(times):
        stop = find()
        session.go(stop.step)
        stops.append((stop.step, stop.reason))
    return stops


def test_breakpoints_hit_the_same_steps_live_backwards_and_recorded(session_on):
    session = session_on("multiply")
    session.add_breakpoint("charge(0) == +")
    session.add_breakpoint("k_2", is_enabled=False)
    forwards = [(3, "breakpoint"), (15, "breakpoint"), (25, "halted")]
    assert visit(session, session.next_stop, 3) == forwards
    assert visit(session, session.previous_stop, 3) == [*forwards[1::-1], (0, "start")]
    assert visit(session, session.next_stop, 3) == forwards


def test_the_five_stages_begin_where_the_paper_says(session_on):
    session = session_on("energy-market")
    steps = [step for step, _ in visit(session, session.next_stage, 5)]
    assert steps == [10, 53, 60, 106, 124]
    assert [session.landmarks.stage_at(step).number for step in (0, 9, 10, 59, 124)] == [
        0,
        0,
        1,
        2,
        0,
    ]
    assert visit(session, session.previous_stage, 2) == [(106, "stage"), (60, "stage")]


def test_changes_of_the_selected_membrane_are_found_both_ways(session_on):
    session = session_on("multiply")
    session.select(session.cursor.configuration["2"].id)
    assert visit(session, session.next_change, 2) == [(4, "change"), (16, "change")]
    assert visit(session, session.previous_change, 1) == [(4, "change")]


def test_continuing_stops_at_a_failed_assertion(session_on):
    session = session_on("init [a]_1\n[a -> a^2]_1\nassert count(a) < 5")
    assert visit(session, session.next_stop, 1) == [(3, "assertion")]
    session.go(0)
    assert session.describe(session.next_stop()) == "Assertion failed: count(a) < 5"


def test_the_selection_follows_a_division_and_a_dissolution(session_on):
    session = session_on("init [[t]_2]_1\n[t -> a]_2\n[a]_2 -> [ ]_2 [b]_2\n[b -> c]_2\n[c]_2 -> λ")
    session.live.reach(0, None)
    session.go(3)
    session.select(2)
    followed = []
    for step in 4, 0, 2:
        session.go(step)
        followed.append(session.selected.id)
    assert followed == [0, 1, 2]
