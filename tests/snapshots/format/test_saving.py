"""What saving does to the files that are there, to other savers, and under Windows' rules."""

import errno
import io
import ntpath
import os
import shutil
import stat
import tempfile
from contextlib import closing
from pathlib import Path
from types import SimpleNamespace

import pytest

from pstep.core import PstepError, load
from pstep.core.languages import sources
from pstep.core.loading.loader import rebuild
from pstep.snapshots import open_trace, record
from pstep.snapshots.format.store import TraceStore
from pstep.snapshots.inquiries.branch import edit
from pstep.snapshots.runs.cursor import Cursor
from pstep.snapshots.runs.live_trace import LiveTrace
from pstep.snapshots.runs.recorder import recording
from pstep.tui import user_state

pytestmark = pytest.mark.skipif(not os.path.isdir("/proc/self/fd"), reason="needs Linux")
WRITERS = [
    "run multiply -o",
    "export T -o",
    "branch T --step 3 --set charge(2)=+ -o",
    "explore multiply --never d -o",
    "gne --random 1 -o",
    "gne hawk-dove --iterations 1 --resolution 4 -o",
    "gne hawk-dove --iterations 1 --resolution 4 --csv",
    "gne hawk-dove --iterations 1 --resolution 4 --emit",
]


@pytest.fixture
def trace(multiply_trace):
    return shutil.copy(multiply_trace, "T")


def with_a_branch(path, count):
    live = LiveTrace(TraceStore.open(path))
    live.reach(edit(live, Cursor(live.store, 0, 3), [f"d in 2 = {count}"]), 9)
    return live


@pytest.mark.parametrize("command", WRITERS)
def test_a_protected_file_is_refused_and_any_other_keeps_its_mode(pstep, trace, windows, command):
    Path("out").touch(0o444)
    refused = pstep(*command.split(), "out")
    assert (refused.status, Path("out").read_bytes()) == (2, b"")
    assert "out is write-protected" in refused.err
    os.chmod("out", 0o640)
    os.symlink("out", "link")
    assert pstep(*command.split(), "link").status < 2
    assert (stat.S_IMODE(os.stat("out").st_mode), os.path.islink("link")) == (0o640, True)
    assert os.path.getsize("out")
    assert sorted(os.listdir()) == ["T", "link", "out"]


@pytest.mark.parametrize("name", ["", "new/", "no/folder", "."])
def test_an_output_that_can_be_no_file_is_refused(pstep, name):
    assert (pstep("run", "multiply", "-o", name).status, os.listdir()) == (2, [])


def test_an_output_can_have_the_longest_name(pstep):
    assert pstep("run", "multiply", "-o", "x" * 255).status == 0


@pytest.mark.parametrize("name", ["f.pdf", "f.svg", "f.PNG", "f.xlsx", "f.ptrace"])
def test_an_export_is_not_passed_off_as_another_kind_of_file(pstep, trace, name):
    assert "--format" in pstep("export", trace, "-o", name).err
    assert not os.path.exists(name)
    assert pstep("export", trace, "-o", name, "--format", "csv") == (0, "", "")


def test_a_trace_under_a_pictures_name_gets_a_warning(pstep):
    assert "warning: f.pdf" in pstep("run", "multiply", "-o", "f.pdf").err


def test_on_windows_a_trace_is_saved_onto_itself_and_read_on(trace, windows):
    with closing(with_a_branch(trace, 1)) as live:
        live.save(trace)
    with closing(LiveTrace(TraceStore.open(trace))) as live:
        edit(live, Cursor(live.store, 0, 5), ["d in 2 = 7"])
        live.save(trace)
        live.save(trace)
        assert Cursor(live.store, 1, 3).configuration["2"].objects["d"] == 1
    with open_trace(trace, 2) as saved:
        assert saved[5]["2"].objects["d"] == 7


def test_a_branch_that_has_moved_in_the_file_is_still_read(windows):
    record(load("multiply"), "T", steps=4)
    with closing(with_a_branch("T", 1)) as live:
        live.save("T")
    with closing(LiveTrace(TraceStore.open("T"))) as live:
        live.reach(0, 12)
        live.save("T")
        assert Cursor(live.store, 1, 3).configuration["2"].objects["d"] == 1


def test_on_windows_a_trace_that_another_has_open_is_refused_and_nothing_is_lost(trace, windows):
    with closing(with_a_branch(trace, 1)) as live:
        with open(trace, "rb"), pytest.raises(PstepError, match="in use"):
            live.save(trace)
        assert os.listdir() == [trace]
        live.save(trace)


def test_on_windows_settings_are_stored(windows):
    assert user_state.remember("settings", "a", 1) and user_state.remember("settings", "b", 2)
    assert user_state.recall("settings") == {"a": 1, "b": 2}


def test_a_trace_has_the_same_sources_on_windows(monkeypatch):
    Path("lib").mkdir()
    Path("lib/a.pli").write_text('@include "b.pli"')
    Path("lib/b.pli").write_text("def rules() { [a --> b]'1; }")
    main = "def main() { @mu = []'1; @ms(1) = a; call rules(); }"
    Path("m.pli").write_text(f'@model<transition>\n@include "lib/a.pli"\n{main}')
    models = load("m.pli"), load("hawk-dove")
    monkeypatch.setattr(sources, "os", SimpleNamespace(path=ntpath, sep="\\"))
    for model in models:
        assert rebuild(model.recipe).recipe == model.recipe


def test_of_two_savers_onto_one_trace_the_second_is_refused(trace):
    with closing(with_a_branch(trace, 1)) as first, closing(with_a_branch(trace, 2)) as second:
        first.save(trace)
        with pytest.raises(PstepError, match="T has changed since it was opened"):
            second.save(trace)
        second.save("U")
    for path, count in (trace, 1), ("U", 2):
        with open_trace(path, 1) as saved:
            assert saved[3]["2"].objects["d"] == count


def test_a_recording_whose_file_is_replaced_does_not_report_success():
    with pytest.raises(PstepError, match="replaced T"), recording(load("multiply"), "T"):
        record(load("gcd"), "T")


class FullDisk(io.BytesIO):
    def write(self, data):
        raise OSError(errno.ENOSPC, "No space left on device")


def test_with_the_temporary_folder_full_a_run_is_saved_elsewhere(pstep, monkeypatch):
    monkeypatch.setattr(tempfile, "TemporaryFile", lambda **_: FullDisk())
    with closing(LiveTrace.of(load("multiply"))) as live:
        live.reach(0, 9)
        live.save("T")
    with open_trace("T") as saved:
        assert len(saved) == 10
    assert f"in {tempfile.gettempdir()}: no space" in pstep("run", "multiply").err
