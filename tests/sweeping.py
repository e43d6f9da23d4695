"""What the tests of sweeps share: models, and a sweep in a process of its own."""

import os
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil

COINS = """
param n = 10
param p = 0.5
init [coin^n]_1
toss: [coin -> heads]_1 probability p
toss: [coin -> tails]_1 probability 1 - p
"""
# In the first step a run halts, or with forever = 1 may begin to go round for ever.
FATE = """
param forever = 1
init [coin]_1
toss: [coin -> done]_1 probability 0.8
toss: [coin -> loop^forever done]_1 probability 0.2
[loop -> loop]_1
"""
WALK = """
param lives = 3
init [walker life^lives]_1
up:   [walker life -> walker life^2 bell]_1 probability 0.4
down: [walker life -> walker]_1 probability 0.6
[bell -> λ]_1
assert count(life) < 7
"""


def written(text, name="m.psys"):
    Path(name).write_text(text, encoding="utf-8")
    return name


def wait_until(condition, seconds=90):
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, "it did not happen in time"
        time.sleep(0.05)
    return found


def is_gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@contextmanager
def started(*command, **options):
    """Python in a process group of its own, which is ended afterwards."""
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True} | options
    with psutil.Popen(
        [sys.executable, *map(str, command)],
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        **options,
    ) as process:
        try:
            yield process
        finally:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)
