from contextlib import closing

from pstep.snapshots.format.store import TraceStore
from tests.runs import DATA

OLD_TRACE = DATA / "format-1.ptrace"


def made_by(path):
    with closing(TraceStore.open(path)) as store:
        return store.header.made_by


def test_a_new_trace_names_the_version_that_made_it(pstep, multiply_trace):
    assert f"pstep {made_by(multiply_trace)}\n" == pstep("--version").out


def test_an_old_trace_names_no_version_even_when_saved_again():
    from pstep.snapshots.runs.live_trace import LiveTrace

    with closing(LiveTrace(TraceStore.open(OLD_TRACE))) as live:
        live.save("again.ptrace")
    assert made_by(OLD_TRACE) is made_by("again.ptrace") is None
