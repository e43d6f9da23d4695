"""The debugger in a pseudo-terminal: from a key to its first answer, and to the step on show."""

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
from pathlib import Path
from statistics import median
from typing import NamedTuple

from tests.benchmarks.recording import large_game
from tests.benchmarks.timing import ENVIRONMENT, PSTEP, YARDSTICK, cost, heading, row

QUIET = 0.15
_TICKS_WHEN_IDLE = 5
_MEASURES = "answered", "shown", "UI CPU"
_WAITING = b"Loading ", b"Working"
_ESCAPE, _UP, _DOWN, _HOME = "\x1b", "\x1b[A", "\x1b[B", "\x1b[H"
_OTHER_KEYS = [_DOWN, _DOWN, _UP, "\t", *"vvllGGRRWWzztt)('NP][r", _HOME]
_KEYS_THAT_ASK = "oy>K?IMabgw/"
"""Each is followed by Esc, which is not timed: Textual waits 0.1 s for the rest of a sequence."""


class Wait(NamedTuple):
    """Seconds until the end of a paint."""

    answered: float
    """The paint says that work is under way, or else has the step's number in the header."""
    shown: float
    """The last paint before the screen is quiet, so every pane shows the step."""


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
        self.opening = self.wait_for(0, start)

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

    def wait_for(self, step, start):
        # In the header a change of style follows the number, which it does not in a message.
        seen, answered, header = b"", None, f"step {step}\x1b".encode()
        while header not in seen:
            seen += self._read(120) or sys.exit(f"never painted: step {step}")
            if answered is None and any(text in seen for text in _WAITING):
                answered = time.perf_counter()
        painted = numbered = time.perf_counter()
        while self._read(QUIET):
            painted = time.perf_counter()
        return Wait((answered or numbered) - start, painted - start)

    def press(self, key, step):
        """Also gives the CPU seconds of the UI thread, until the screen has been quiet a while."""
        before, start = self._cpu_seconds(), time.perf_counter()
        os.write(self._master, key.encode())
        return *self.wait_for(step, start), self._cpu_seconds() - before

    def _paints_until_idle(self):
        """Long work paints nothing meanwhile, but takes CPU time."""
        while True:
            ticks = self._ticks()
            if painted := self._read(3 * QUIET):
                yield painted
            elif self._ticks() - ticks < _TICKS_WHEN_IDLE:
                return

    def _ticks(self):
        """The CPU time of all threads, in hundredths of a second. Only Linux tells."""
        path = Path(f"/proc/{self._process.pid}/stat")
        return int(path.read_text().rpartition(")")[2].split()[11]) if path.exists() else 0

    def press_other(self, key):
        """Unless the screen says that work is under way, a key is answered when it is shown."""
        seen, answered, painted, start = b"", None, None, time.perf_counter()
        os.write(self._master, key.encode())
        for more in self._paints_until_idle():
            seen, painted = seen + more, time.perf_counter()
            if answered is None and b"Working" in seen:
                answered = painted
        if painted is None:
            sys.exit(f"never painted: the answer to {key!r}")
        return Wait((answered or painted) - start, painted - start)

    def tour(self):
        waits, _ = [], list(self._paints_until_idle())
        for key in _KEYS_THAT_ASK:
            waits.append(self.press_other(key))
            self.press_other(_ESCAPE)
        return [*waits, *map(self.press_other, _OTHER_KEYS)]

    def _cpu_seconds(self):
        """Only Linux tells."""
        path = Path(f"/proc/{self._process.pid}/schedstat")
        return int(path.read_text().split()[0]) / 1e9 if path.exists() else float("nan")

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


def _milliseconds(times):
    return f"{1000 * median(times):.0f}, {1000 * max(times):.0f}"


def keys_and_screens(options):
    cost([*PSTEP, "run", large_game(), "-p", "L=1", "-o", "large.ptrace"])
    cost([*PSTEP, "run", "energy-market", "--steps", 0])
    heading(
        f"The debugger, beside a yardstick of {cost(YARDSTICK).seconds:.2f} s",
        "First screen",
        "Step 0 shown",
        *(f"`{key}` {what}, ms (median, worst)" for key in "np" for what in _MEASURES),
        "After a held key",
        *(f"Other keys {what}, ms (median, worst)" for what in _MEASURES[:2]),
    )
    for title, arguments, size in [
        ("`energy-market`, 80×24", ["energy-market"], (80, 24)),
        ("`energy-market`, 200×50", ["energy-market"], (200, 50)),
        ("100 players, live", ["large.toml", "-p", "L=1"], (120, 40)),
        ("100 players, replay", ["large.ptrace"], (120, 40)),
    ]:
        with closing(Terminal(arguments, *size)) as terminal:
            forwards = [terminal.press("n", step) for step in range(1, 61)]
            back = [terminal.press("p", step) for step in reversed(range(60))]
            lag, others = terminal.hold("n", 80), terminal.tour()
            row(
                title,
                *(f"{seconds:.2f} s" for seconds in terminal.opening),
                *(_milliseconds(t) for each in (forwards, back) for t in zip(*each, strict=True)),
                f"{1000 * lag:.0f} ms",
                *map(_milliseconds, zip(*others, strict=True)),
            )
