"""The debugger in a pseudo-terminal: from a key to the last byte that it paints."""

import fcntl
import os
import pty
import select
import struct
import subprocess
import sys
import termios
import time
from contextlib import closing

from tests.benchmarks.recording import large_game
from tests.benchmarks.timing import ENVIRONMENT, PSTEP, YARDSTICK, cost, heading, row, spread

QUIET = 0.15


class Terminal:
    def __init__(self, arguments, columns, rows):
        self._master, slave = pty.openpty()
        fcntl.ioctl(slave, termios.TIOCSWINSZ, struct.pack("HHHH", rows, columns, 0, 0))
        environment = os.environ | ENVIRONMENT | {"TERM": "xterm-256color"}
        self._latest = b""
        start = time.perf_counter()
        self._process = subprocess.Popen(
            [*PSTEP, *arguments], stdin=slave, stdout=slave, stderr=slave, env=environment
        )
        os.close(slave)
        self.first_screen = self.wait_for("step 0") - start

    def close(self):
        self._process.kill()
        self._process.wait()
        os.close(self._master)

    def _read(self, patience):
        if not select.select([self._master], [], [], patience)[0]:
            return b""
        try:
            painted = os.read(self._master, 1 << 20)
        except OSError:
            sys.exit(f"the debugger has ended:\n{self._latest.decode(errors='replace')}")
        self._latest = (self._latest + painted)[-3000:]
        return painted

    def wait_for(self, text):
        """When the paint that has this text ended."""
        seen = b""
        while text.encode() not in seen:
            seen += self._read(120) or sys.exit(f"never painted: {text}")
        painted = time.perf_counter()
        while self._read(0.004):
            painted = time.perf_counter()
        while self._read(QUIET):
            pass
        return painted

    def press(self, keys, text):
        start = time.perf_counter()
        os.write(self._master, keys.encode())
        return self.wait_for(text) - start

    def hold(self, key, times):
        """Repeat a key 30 times a second. How long after the last is the screen still busy?"""
        for _ in range(times):
            os.write(self._master, key.encode())
            released = last = time.perf_counter()
            while (left := released + 1 / 30 - time.perf_counter()) > 0:
                last = time.perf_counter() if self._read(left) else last
        while self._read(0.5):
            last = time.perf_counter()
        return last - released


def keys_and_screens(options):
    cost([*PSTEP, "run", large_game(), "-p", "L=1", "-o", "large.ptrace"])
    cost([*PSTEP, "run", "energy-market", "--steps", 0])
    heading(
        f"The debugger, beside a yardstick of {cost(YARDSTICK).seconds:.2f} s",
        "First screen",
        "`n`",
        "`p`",
        "After a held key",
    )
    for title, arguments, size in [
        ("`energy-market`, 80×24", ["energy-market"], (80, 24)),
        ("`energy-market`, 200×50", ["energy-market"], (200, 50)),
        ("100 players, live", ["large.toml", "-p", "L=1"], (120, 40)),
        ("100 players, replay", ["large.ptrace"], (120, 40)),
    ]:
        with closing(Terminal(arguments, *size)) as terminal:
            forwards = [terminal.press("n", f"step {step}") for step in range(1, 61)]
            back = [terminal.press("p", f"step {step}") for step in reversed(range(60))]
            lag = terminal.hold("n", 80)
            row(
                title,
                f"{terminal.first_screen:.2f} s",
                spread(forwards),
                spread(back),
                f"{1000 * lag:.0f} ms",
            )
