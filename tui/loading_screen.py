"""What the terminal shows while a large model loads.

It is drawn by hand: beside a compiler that holds the GIL, Textual takes over a second to start.
"""

import os
import select
import shutil
import signal
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from threading import Event, Thread, main_thread

from pstep.core.errors import printable

_FRAME = 0.1
PATIENCE = 0.5
"""Seconds. What loads within them is never covered by this screen."""
_ENTER, _LEAVE = "\x1b[?1049h\x1b[?25l\x1b[2J", "\x1b[?25h\x1b[?1049l"
_SPINNER = "⠋⠙⠹⠸⠼⠴⠦⠧⠇⠏"
_CTRL_C, _CTRL_Q, _INTERRUPTED = b"\x03", b"\x11", 130


class LoadingScreen:
    def __init__(self, name: str) -> None:
        self._name = printable(os.path.basename(name))
        self._phases: list[str] = []
        self._typed = b""
        self._start = time.monotonic()
        self._is_over = Event()
        self.status: int | None = None
        """The exit status, if the user has broken the work off."""
        self.is_shown = False

    @property
    def typed(self) -> str:
        """The keys for the debugger. Until the screen is up, the terminal turns Enter into \\n."""
        return self._typed.decode(errors="ignore").replace("\n", "\r")

    def begin(self, phase: str) -> None:
        self._phases.append(phase)

    @contextmanager
    def if_slow(self, patience: float = PATIENCE) -> Iterator[None]:
        """Covers the work inside, which stays in the main thread and can be broken off by a key."""
        if sys.platform == "win32" or not (sys.stdin.isatty() and sys.stdout.isatty()):
            yield
            return
        earlier = signal.signal(signal.SIGUSR1, self._break_off)
        painter = Thread(target=self._show, args=[patience], daemon=True)
        painter.start()
        try:
            yield
        except KeyboardInterrupt:
            self.status = _INTERRUPTED if self.status is None else self.status
        finally:
            self._is_over.set()
            painter.join()
            signal.signal(signal.SIGUSR1, earlier)

    def _break_off(self, *_: object) -> None:
        if not self._is_over.is_set():
            raise KeyboardInterrupt

    def _show(self, patience: float) -> None:
        if self._is_over.wait(patience):
            return
        self.is_shown = True
        with _terminal_taken():
            while self.status is None and not self._is_over.is_set():
                self._paint(time.monotonic() - self._start)
                if select.select([sys.stdin], [], [], _FRAME)[0]:
                    self._take(os.read(sys.stdin.fileno(), 1024) or _CTRL_C)
        if self.status is not None:
            signal.pthread_kill(main_thread().ident or 0, signal.SIGUSR1)

    def _take(self, keys: bytes) -> None:
        """After other keys, `q` may be a letter of a name, and so it waits with them."""
        self._typed += keys
        if _CTRL_C in keys:
            self.status = _INTERRUPTED
        elif _CTRL_Q in keys or self._typed in (b"q", b"\x1b"):
            self.status = 0

    def _paint(self, seconds: float) -> None:
        phases, spinner = self._phases.copy(), _SPINNER[int(seconds / _FRAME) % len(_SPINNER)]
        lines = [
            f"Loading {self._name}: {seconds:.1f} s",
            "",
            *(f"{spinner if phase is phases[-1] else '✓'} {phase}" for phase in phases),
            "",
            "Your keys are kept. Ctrl+C quits." if self._typed else "q quits. Other keys are kept.",
        ]
        columns, rows = shutil.get_terminal_size()
        shown = (f"  {line}"[: columns - 1] for line in ["", *lines][:rows])
        _write("\x1b[H" + "\x1b[K\r\n".join(shown) + "\x1b[J")


@contextmanager
def _terminal_taken() -> Iterator[None]:
    assert sys.platform != "win32"
    import termios
    import tty

    settings = termios.tcgetattr(sys.stdin)
    tty.setraw(sys.stdin, termios.TCSANOW)  # By default it drops what has been typed.
    try:
        _write(_ENTER)
        yield
    finally:
        _write(_LEAVE)
        termios.tcsetattr(sys.stdin, termios.TCSANOW, settings)


def _write(text: str) -> None:
    sys.stdout.write(text)
    sys.stdout.flush()
