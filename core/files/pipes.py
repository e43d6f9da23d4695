"""Reading a file that may be a pipe, which gives each of its bytes only once."""

import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from pstep.core.errors import PstepError, file_error


class _Pipe:
    def __init__(self, path: str) -> None:
        self.file = open(path, "rb")  # noqa: SIM115
        self._seen = b""

    def start(self, size: int | None) -> bytes:
        if not self.file.closed and (size is None or size > len(self._seen)):
            self._seen += self.file.read(-1 if size is None else size - len(self._seen))
            if size is None or len(self._seen) < size:
                self.file.close()
        return self._seen[:size]


_Pipes = dict[tuple[int, int], _Pipe]
_kept: ContextVar[_Pipes] = ContextVar("pipes")


@contextmanager
def rereadable() -> Iterator[_Pipes]:
    """Within this, what a pipe has given is kept, and every reader gets it from its start."""
    if (pipes := _kept.get(None)) is not None:
        yield pipes
        return
    token = _kept.set(pipes := {})
    try:
        yield pipes
    finally:
        _kept.reset(token)
        for pipe in pipes.values():
            pipe.file.close()


def read_start(path: str, size: int | None = None) -> bytes:
    """The first bytes of a file, or all of them."""
    try:
        status = os.stat(path)
        if stat.S_ISREG(status.st_mode):
            with open(path, "rb") as file:
                file.seek(0)  # On macOS, all who open /dev/stdin share one position.
                return file.read(size)
        with rereadable() as pipes:
            if (identity := (status.st_dev, status.st_ino)) not in pipes:
                pipes[identity] = _Pipe(path)
            return pipes[identity].start(size)
    except OSError as error:
        raise file_error("read", path, error) from None
    except ValueError:
        raise PstepError(f"{path!r} is not a file name") from None
