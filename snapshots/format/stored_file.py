"""The file that a saved trace is read from, and whether it has changed since it was opened."""

import io
import os
from contextlib import suppress
from typing import IO

from pstep.core.errors import PstepError, file_error
from pstep.core.files.pipes import read_start, rereadable
from pstep.snapshots.format import records


class StoredFile:
    """A pipe cannot seek, so a trace that comes through one is held in memory."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.file: IO[bytes]
        self._path: str | None = None
        with rereadable():
            if not records.begins_as_trace(name):
                raise PstepError(
                    f"{name} is not a pstep trace", hint="Record one with: pstep run MODEL -o FILE"
                )
            if os.path.isfile(name):
                self.open(name)
            else:
                self.file = io.BytesIO(read_start(name))

    def open(self, path: str) -> None:
        """Read from now on the file that is there now."""
        self._path = os.path.realpath(path)
        try:
            self.file = open(path, "rb")  # noqa: SIM115
            self._stamp = _stamp(os.fstat(self.file.fileno()))
        except OSError as error:
            raise file_error("read", self.name, error) from None

    def is_at(self, path: str) -> bool:
        """Whether this was opened from that place, whatever is there by now."""
        with suppress(OSError):  # A disk that ignores case has two spellings of a name.
            if self._path is not None and os.path.samefile(self._path, path):
                return True
        return self._path == os.path.realpath(path)

    def require_unchanged(self, path: str) -> None:
        """Saving over a trace that has changed since it was opened would lose that change."""
        if os.path.exists(path) and _stamp(os.stat(path)) != self._stamp:
            raise PstepError(
                f"{path} has changed since it was opened, so it is left alone",
                hint="Save under another name, or open it again.",
            )

    def require_open(self) -> None:
        if self.file.closed:
            raise PstepError(f"the trace {self.name} is closed")

    def read(self, offset: int, size: int) -> bytes:
        self.require_open()
        try:
            self.file.seek(offset)
            return self.file.read(size)
        except OSError as error:
            raise file_error("read", self.name, error) from None

    def close(self) -> None:
        self.file.close()


def _stamp(status: os.stat_result) -> tuple[int, int, int]:
    return status.st_ino, status.st_size, status.st_mtime_ns
