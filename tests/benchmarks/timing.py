"""Timing whole processes beside the yardstick, and printing rows."""

import os
import subprocess
import sys
import time
from statistics import median
from typing import NamedTuple

PSTEP = [sys.executable, "-m", "pstep.tui"]
YARDSTICK = [sys.executable, "-c", "d = {}\nfor i in range(5_000_000): d[i & 1023] = i"]
# An installed package has its bytecode, so a checkout is allowed to write it too.
ENVIRONMENT = {"PYTHONDONTWRITEBYTECODE": ""}
# A child's peak memory starts at that of its parent, so a small process launches each command.
_LAUNCHER = """
import os, sys, time
start = time.perf_counter()
silence = [(os.POSIX_SPAWN_OPEN, stream, os.devnull, os.O_WRONLY, 0) for stream in (1, 2)]
_, status, usage = os.wait4(os.posix_spawnp(sys.argv[1], sys.argv[1:], os.environ, file_actions=silence), 0)
print(time.perf_counter() - start, usage.ru_maxrss)
sys.exit(status != 0)
"""


class Cost(NamedTuple):
    seconds: float
    megabytes: float


def cost(command):
    done = subprocess.run(
        [sys.executable, "-S", "-c", _LAUNCHER, *map(str, command)],
        capture_output=True,
        check=False,
        env=os.environ | ENVIRONMENT,
    )
    if done.returncode:
        sys.exit(f"failed: {command}")
    took, peak = map(float, done.stdout.split())
    return Cost(took, peak / (1e6 if sys.platform == "darwin" else 1e3))


def interleaved(commands, rounds):
    """The median cost of each command, and of the yardstick under that name."""
    commands = {"yardstick": YARDSTICK, **commands}
    runs = [[cost(command) for command in commands.values()] for _ in range(rounds)]
    return {
        name: Cost(*map(median, zip(*each, strict=True)))
        for name, each in zip(commands, zip(*runs, strict=True), strict=True)
    }


def side_by_side(*processes):
    """The CPU time of each process, given as arguments of Popen.

    They run at once on one core, so that a swing in the machine's speed slows them alike.
    """
    silent = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    running = [subprocess.Popen(**each, **silent, preexec_fn=_pin) for each in processes]
    times = []
    for process in running:
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
        times.append(usage.ru_utime + usage.ru_stime)
    if failed := [process.args for process in running if process.returncode]:
        sys.exit(f"failed: {failed}")
    return times


def _pin():
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})


def seconds(action):
    start = time.perf_counter()
    action()
    return time.perf_counter() - start


def heading(*cells):
    row(*cells)
    print("|" + "---|" * len(cells))


def row(*cells):
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def spread(times):
    return f"{1000 * median(times):.0f} ms at the median, {1000 * max(times):.0f} ms at worst"
