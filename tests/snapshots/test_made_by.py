from contextlib import closing
from pathlib import Path

from pstep.snapshots.format.store import Archive

OLD_TRACE = Path(__file__).parents[1] / "data" / "format-1.ptrace"


def made_by(path):
    with closing(Archive.open(path)) as archive:
        return archive.header.made_by


def test_a_new_trace_names_the_version_that_made_it(pstep, multiply_trace):
    assert f"pstep {made_by(multiply_trace)}\n" == pstep("--version").out


def test_an_old_trace_names_no_version_even_when_saved_again():
    from pstep.snapshots.runs.live_trace import Timeline

    with closing(Timeline(Archive.open(OLD_TRACE))) as timeline:
        timeline.save("again.ptrace")
    assert made_by(OLD_TRACE) is made_by("again.ptrace") is None
