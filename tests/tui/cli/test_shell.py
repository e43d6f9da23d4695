"""pstep as a process: in pipes, with streams closed, under nohup and in other encodings."""

import json
import os
import re
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from pstep.core import load
from pstep.snapshots import record
from tests.runs import PROJECT

pytestmark = pytest.mark.skipif(not shutil.which("bash") or os.name != "posix", reason="needs bash")
COUNTER = "init [a]_1\n[a -> a b]_1\n"
PSTEP = [sys.executable, "-m", "pstep.tui"]


def shell(script, **variables):
    environment = {k: v for k, v in os.environ.items() if k != "PYTHONUNBUFFERED"} | variables
    prelude = 'set -o pipefail; pstep() { "$0" -m pstep.tui "$@"; }; '
    command = ["bash", "-c", prelude + script, sys.executable]
    return subprocess.run(command, capture_output=True, env=environment, timeout=120)


@pytest.fixture(autouse=True)
def files(own_folder, multiply_trace):
    shutil.copy(multiply_trace, "T")
    Path("m.psys").write_text(COUNTER)


def test_a_device_is_appended_to_and_a_pipe_is_written(pstep):
    exported = pstep("export", "T").out
    piped = shell(
        "echo old > log; pstep export T -o /dev/stdout >> log; pstep export T -o /dev/fd/1 | cat"
    )
    assert (Path("log").read_text(), piped.stdout.decode()) == ("old\n" + exported, exported)


def test_a_trace_on_standard_output_has_it_alone():
    done = shell("pstep run multiply -o /dev/stdout | tee U | pstep diff /dev/stdin T")
    assert (done.returncode, b"halted" in done.stderr) == (0, True)
    assert Path("U").read_bytes() == Path("T").read_bytes()


@pytest.mark.parametrize(
    "command",
    [
        "run @ --steps 3 --json",
        "check @ --json",
        "gne @ --iterations 1 --resolution 4 --json",
        "diff @ --branch 1",
    ],
)
def test_a_file_that_is_a_pipe_is_read_whole(pstep, command):
    Path("stdin").write_text(COUNTER + "#" * 9000 + "\n[b -> c]_1")
    if "gne" in command:
        Path("stdin").write_text(pstep("examples", "hawk-dove").out)
    if "diff" in command:
        pstep("branch", "T", "--step", 3, "--set", "d in 2 = 1", "-o", "U")
        os.replace("U", "stdin")
    piped = shell(f"cat stdin | pstep {command.replace('@', '/dev/stdin')}")
    expected = pstep(*command.replace("@", "stdin").split())
    assert (piped.returncode, piped.stdout.decode()) == (expected.status, expected.out)
    assert expected.out


def test_an_endless_input_is_refused(pstep):
    assert "file-size" in pstep("run", "/dev/zero", "--limit", "file-size=1000").err
    assert "not a pstep trace" in pstep("show", "/dev/zero").err


@pytest.mark.parametrize(
    ("command", "status"),
    [
        ("export long", 0),
        ("export long -o /dev/stdout", 141),
        ("watch long 'count(b)'", 0),
        ("--help", 0),
        ("run fails.psys", 1),
        ("diff long T", 1),
        ("run nothing.psys", 2),
    ],
)
def test_the_status_survives_the_loss_of_the_reader(command, status):
    record(load("m.psys"), "long", steps=500)
    Path("fails.psys").write_text(COUNTER + "assert count(b) < 3")
    read, write = os.pipe()
    os.close(read)
    words = [word.strip("'") for word in command.split()]
    done = subprocess.run([*PSTEP, *words], stdout=write, stderr=write)
    os.close(write)
    assert done.returncode == status


def test_a_full_output_is_an_error():
    done = shell("pstep run multiply > /dev/full")
    assert (done.returncode, done.stderr) == (
        2,
        b"error: cannot write the output: no space left on device\n",
    )


@pytest.mark.parametrize("closed", [">&-", "<&- >&- 2>&-"])
def test_closed_streams_do_no_harm(closed):
    done = shell(f"pstep run multiply -o U {closed}")
    assert (done.returncode, done.stderr) == (0, b"")
    assert Path("U").read_bytes() == Path("T").read_bytes()


def test_an_ignored_hangup_stays_ignored():
    with subprocess.Popen(
        [*PSTEP, "run", "m.psys", "-o", "U"],
        preexec_fn=lambda: signal.signal(signal.SIGHUP, signal.SIG_IGN),
    ) as process:
        while process.poll() is None and not os.path.exists("U"):
            time.sleep(0.02)
        process.send_signal(signal.SIGHUP)
        size = os.path.getsize("U")
        while process.poll() is None and os.path.getsize("U") == size:
            time.sleep(0.02)
        process.terminate()
        assert process.wait() == 128 + signal.SIGTERM


def test_exports_are_utf_8_and_plots_use_what_the_terminal_has():
    Path("m.psys").write_text("init [α]_1\n[α -> α^2]_1", encoding="utf-8")
    record(load("m.psys"), "U", steps=5)
    assert (
        ",α,32\n" in shell("pstep export U --format csv", PYTHONIOENCODING="cp1252").stdout.decode()
    )
    plot = shell("pstep watch T 'count(d)'", PYTHONIOENCODING="cp1252").stdout.decode("cp1252")
    assert "***" in plot and "+---" in plot and "\\u" not in plot


@pytest.mark.parametrize("encoding", ["cp1251", "gbk"])
def test_a_guessed_encoding_is_named_once(pstep, encoding):
    Path("m.psys").write_bytes(f"{COUNTER}# Привет\n".encode(encoding))
    done = pstep("run", "m.psys", "--steps", 1, "--json")
    assert (
        done.err.count("warning: m.psys:3: this is not UTF-8, so it is read as Windows-1252") == 1
    )
    assert json.loads(done.out)["step"] == 1


def test_the_help_lists_every_command_whole_under_a_task(pstep):
    text = pstep("--help").out
    files = sorted(path.stem for path in (PROJECT / "tui" / "cli" / "commands").glob("[a-z]*.py"))
    assert sorted(re.findall(r"^  ([a-z]+)  ", text, re.MULTILINE)) == files
    assert "\nFind out why:\n  why " in text
    assert "..." not in text.partition("\n")[2]
