import pytest

from pstep.core import load
from pstep.snapshots.debugging import written_rules
from pstep.snapshots.debugging.session import DebugSession
from pstep.snapshots.debugging.written_rules import WrittenRules
from pstep.snapshots.runs.live_trace import LiveTrace


@pytest.fixture
def session():
    session = DebugSession(LiveTrace.of(load("energy-market")))
    yield session
    session.live.close()


@pytest.mark.parametrize("most_kept", [0, 500_000])
def test_rules_looked_up_ahead_or_forgotten_are_grouped_by_their_lines(
    session, monkeypatch, most_kept
):
    monkeypatch.setattr(written_rules, "_MOST_KEPT", most_kept)
    store, written, slices = session.store, WrittenRules(session.store), 0
    for _ in range(40):
        session.arrive(session.step_forward())
        step = session.cursor.step
        while session.cursor.number % 2 and written.learn(step, 3):
            slices += 1
        wanted = [
            (store.line_of(key.partition(":")[0]), key, anchor, times)
            for anchor, fired in step.fired.items()
            for key, times in fired.items()
        ]
        families = written.families(step)
        assert sorted((f.line, *each) for f in families for each in f.fired) == sorted(wanted)
        assert [family.line for family in families] == sorted({each[0] for each in wanted})
    assert slices > 20
