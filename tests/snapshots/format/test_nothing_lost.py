import os
import signal
import subprocess
import sys
import time
import warnings
from pathlib import Path

import msgpack
import pytest

from pstep.core import PstepError, load
from pstep.snapshots import open_trace, record
from pstep.snapshots.format import records

COUNTER = "init [a]_1\n[a -> a b]_1"
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs signals and resource limits")


def recorder(**options):
    Path("m.psys").write_text(COUNTER)
    command = [sys.executable, "-m", "pstep.tui", "run", "m.psys", "-o", "run.ptrace"]
    return subprocess.Popen(command, stderr=subprocess.PIPE, text=True, **options)


def assert_opens_with_a_warning(pstep):
    result = pstep("show", "run.ptrace", "--json")
    assert result.json["membranes"][0]["objects"]["b"] == result.json["step"] > 0
    assert f"it ends at step {result.json['step']}" in result.err
    assert sorted(os.listdir()) == ["m.psys", "run.ptrace"]


@posix_only
@pytest.mark.parametrize(("name", "status"), [("SIGKILL", -9), ("SIGTERM", 143), ("SIGINT", 130)])
def test_a_recorder_that_is_stopped_leaves_a_trace_that_opens(pstep, name, status):
    with recorder(
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler)
    ) as process:
        while process.poll() is None and not (
            os.path.exists("run.ptrace") and os.path.getsize("run.ptrace") > 1800
        ):
            time.sleep(0.02)
        process.send_signal(getattr(signal, name))
        assert (process.wait(), "Traceback" in process.stderr.read()) == (status, False)
    assert_opens_with_a_warning(pstep)


@posix_only
def test_a_full_disk_leaves_a_trace_that_opens(pstep):
    import resource

    with recorder(
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (2500, 2500))
    ) as process:
        assert process.wait() == 2
        assert "cannot write run.ptrace" in process.stderr.read()
    assert_opens_with_a_warning(pstep)


def test_steps_reach_the_file_while_the_next_one_is_slow(monkeypatch):
    from pstep.snapshots.runs.recorder import recording

    monkeypatch.setattr("pstep.snapshots.format.writer._SECONDS_IN_MEMORY", 0.05)
    with recording(load("multiply"), "run.ptrace") as slow:
        slow.run(until=5)
        while slow.writer.store.contents.entries[0][-1].chunk:
            time.sleep(0.01)
        with pytest.warns(UserWarning, match="it ends at step 5"):
            open_trace("run.ptrace").close()


def test_a_trace_cut_or_changed_anywhere_is_true_or_refused(monkeypatch):
    monkeypatch.setattr("pstep.snapshots.format.writer.CHUNK_BYTES", 800)
    Path("m.psys").write_text(COUNTER)
    record(load("m.psys"), "run.ptrace", steps=8)
    data, read = Path("run.ptrace").read_bytes(), []
    with open_trace("run.ptrace") as trace:
        truth = list(trace)
    for at in range(len(data)):
        for damaged in data[:at], data[:at] + bytes([data[at] ^ 1 << at % 8]) + data[at + 1 :]:
            Path("bad.ptrace").write_bytes(damaged)
            try:
                with warnings.catch_warnings(record=True) as warned:
                    warnings.simplefilter("always")
                    with open_trace("bad.ptrace") as trace:
                        assert list(trace) == truth[: len(trace)]
                        assert len(trace) == len(truth) or warned
                        read.append(len(trace))
            except PstepError:
                read.append(0)
    assert len(set(read)) > 3


def test_a_newer_format_says_so(pstep, multiply_trace):
    with open(multiply_trace, "rb") as file:
        header = next(msgpack.Unpacker(file))
    del header["crc"]
    Path("new.ptrace").write_bytes(records.seal(header | {"version": 2}))
    assert "newer than this pstep's format 1\n" in pstep("show", "new.ptrace").err


@pytest.mark.parametrize(
    "arguments", [["multiply", "-p", "m=-1"], ["multiply", "--break", "zz"], ["nothing.psys"]]
)
def test_a_run_that_fails_to_start_leaves_the_old_trace(pstep, multiply_trace, arguments):
    Path("old.ptrace").write_bytes(multiply_trace.read_bytes())
    assert pstep("run", *arguments, "-o", "old.ptrace").status == 2
    assert (os.listdir(), Path("old.ptrace").read_bytes()) == (
        ["old.ptrace"],
        multiply_trace.read_bytes(),
    )


@pytest.mark.parametrize(
    "command",
    ["run m.psys", "explore m.psys --never b", "export TRACE", "gne --random 1", "gne market"],
)
def test_no_output_replaces_a_model(pstep, multiply_trace, command):
    Path("m.psys").write_text(COUNTER)
    words = [multiply_trace if word == "TRACE" else word for word in command.split()]
    assert (pstep(*words, "-o", "m.psys").status, Path("m.psys").read_text()) == (2, COUNTER)


@posix_only
@pytest.mark.parametrize("ending", ["q", "\x03", "SIGTERM", "SIGHUP"])
def test_the_terminal_is_restored_and_no_file_is_left_on_every_exit(ending, tmp_path):
    import pty
    import termios

    master, slave = pty.openpty()
    before, painted = termios.tcgetattr(slave), b""
    (tmp_path / "scratch").mkdir()
    environment = os.environ | {
        "TMPDIR": str(tmp_path / "scratch"),
        "TERM": "xterm",
        "COLUMNS": "80",
        "LINES": "24",
    }
    command = [sys.executable, "-m", "pstep.tui", "multiply"]
    with subprocess.Popen(
        command, stdin=slave, stdout=slave, stderr=slave, env=environment
    ) as process:
        while b"step 0" not in painted:
            painted += os.read(master, 65536)
        process.send_signal(getattr(signal, ending)) if len(ending) > 1 else os.write(
            master, ending.encode()
        )
        while b"\x1b[?1049l" not in painted:
            painted += os.read(master, 65536)
    assert (termios.tcgetattr(slave), os.listdir(tmp_path / "scratch")) == (before, [])
    os.close(master)
    os.close(slave)
