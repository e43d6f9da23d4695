"""The model is a pipe, so it loads for just as long as a test wants."""

import os
import select
import subprocess
import sys
import time

import pytest

pty = pytest.importorskip("pty")
termios = pytest.importorskip("termios")


class Loading:
    def __init__(self):
        os.mkfifo("m.psys")
        self.master, self.slave = pty.openpty()
        self.settings = termios.tcgetattr(self.slave)
        streams = dict.fromkeys(("stdin", "stdout", "stderr"), self.slave)
        environment = os.environ | {"TERM": "xterm", "COLUMNS": "80", "LINES": "24"}
        command = [sys.executable, "-m", "pstep.tui", "m.psys"]
        self.process = subprocess.Popen(command, env=environment, **streams)
        self.model = open("m.psys", "wb", buffering=0)  # noqa: SIM115
        self.model.write(b"# Enough to tell that it is no trace.\n" * 3)

    def finish(self, text):
        self.model.write(text.encode())
        self.model.close()

    def sees(self, text):
        painted, deadline = b"", time.monotonic() + 60
        while text not in painted:
            assert time.monotonic() < deadline, painted[-500:]
            if select.select([self.master], [], [], 0.05)[0]:
                painted += os.read(self.master, 65536)
        return painted


@pytest.fixture
def loading():
    loading = Loading()
    with loading.process:
        try:
            loading.sees(b"Loading m.psys")
            yield loading
        finally:
            loading.process.kill()
    loading.model.close()
    os.close(loading.master)
    os.close(loading.slave)


def test_keys_typed_meanwhile_are_kept(loading):
    os.write(loading.master, b"g7\r\x1b[C")
    loading.sees(b"Your keys are kept")
    loading.finish("init [a]_1\n[a -> a b]_1")
    loading.sees(b"step 8")


@pytest.mark.parametrize(("keys", "status"), [(b"q", 0), (b"\x1b", 0), (b"nq\x03", 130)])
def test_loading_can_be_broken_off(loading, keys, status):
    os.write(loading.master, keys)
    loading.sees(b"\x1b[?1049l")
    assert loading.process.wait(60) == status
    assert termios.tcgetattr(loading.slave) == loading.settings


def test_a_model_that_fails_to_load_leaves_its_error_in_the_shell(loading):
    loading.finish("init [a]_1\n[a -> b]_2")
    assert b"\x1b[?1049lerror: m.psys:5:1" in loading.sees(b"no membrane has the label 2")
    assert loading.process.wait(60) == 2
    assert termios.tcgetattr(loading.slave) == loading.settings
