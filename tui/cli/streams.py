"""The standard streams, which may be closed, lose their reader, or lack most characters."""

import codecs
import errno
import io
import os
import sys
from typing import Any, TextIO

_STAND_INS = {
    **dict.fromkeys("┌┐└┘├┤┬┴┼", "+"),
    **dict(zip("─│•●◇×−–—’⟨⟩✓←", "-|***x---'<>v<", strict=True)),
    **dict(zip("░▒▓█≠·✗▲", ".:*#!.x^", strict=True)),
    **{"…": "...", "→": "->", "λ": "lambda", "≤": "<=", "≥": ">="},
    **{chr(0x2800 + dots): "*" if dots else " " for dots in range(256)},
}
"""For the signs that pstep prints by itself. The last are the Braille dots of plots."""


class _Outlet(io.FileIO):
    """Drops what nobody reads, so that the command goes on to the exit status that it deserves."""

    is_abandoned = False

    def write(self, data: Any) -> int:
        if not self.is_abandoned:
            try:
                return super().write(data)
            except OSError as error:
                self.is_abandoned = True
                # Windows calls a broken pipe invalid. Of standard error, there is nowhere to tell.
                if error.errno not in (errno.EPIPE, errno.EINVAL) and self.fileno() != 2:
                    raise
        return len(data)


def prepare() -> None:
    # A closed descriptor would go to the next file that is opened, and results into a trace.
    while (descriptor := os.open(os.devnull, os.O_RDWR)) <= 2:
        os.set_inheritable(descriptor, True)
    os.close(descriptor)
    codecs.register_error("pstep", _stand_in)
    sys.stdin = sys.stdin or open(0, closefd=False)  # noqa: SIM115
    sys.stdout, sys.stderr = _prepared(sys.stdout, 1), _prepared(sys.stderr, 2)


def _prepared(stream: TextIO | None, descriptor: int) -> TextIO:
    encoding = stream.encoding if stream else "utf-8"
    if encoding == "ascii" and not os.environ.get("PYTHONIOENCODING"):
        encoding = "utf-8"  # A locale that says ASCII is mostly one that was never set.
    if isinstance(stream, io.TextIOWrapper) and stream.isatty():
        stream.reconfigure(encoding=encoding, errors="pstep")
        return stream
    is_eager = descriptor == 2 or getattr(stream, "write_through", False)
    return _text_outlet(descriptor, encoding, is_eager)


def _text_outlet(descriptor: int, encoding: str, is_eager: bool = False) -> io.TextIOWrapper:
    outlet = io.BufferedWriter(_Outlet(descriptor, "w", closefd=False))
    return io.TextIOWrapper(outlet, encoding, "pstep", line_buffering=is_eager)


def outlive_the_terminal() -> None:
    """Textual paints to `sys.__stderr__` in a thread, and hangs if a failed write ends it."""
    sys.__stderr__ = _text_outlet(2, sys.stderr.encoding)  # type: ignore[misc]


def _stand_in(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    lacking = error.object[error.start : error.end]
    return "".join(_STAND_INS.get(sign) or ascii(sign)[1:-1] for sign in lacking), error.end


def has_reader(stream: TextIO) -> bool:
    outlet = getattr(getattr(stream, "buffer", None), "raw", None)
    return not (isinstance(outlet, _Outlet) and outlet.is_abandoned)
