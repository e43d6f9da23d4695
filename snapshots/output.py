"""The file that a trace is written to."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import IO, TextIO

from pstep.core.errors import PstepError, file_error
from pstep.core.languages import is_model
from pstep.snapshots import records


class Output:
    """Writes go straight to the system, so that a killed process loses none.

    A file that is already there is replaced only by `publish`, and whoever has it open keeps it.
    With no path, the file is a temporary one, which the system removes however the process ends.
    """

    def __init__(self, path: str | None) -> None:
        self.name = path or "a temporary file"
        self.size = 0
        self._draft: str | None = None
        self._path = path and os.path.realpath(path)
        self.file: IO[bytes]
        try:
            if self._path is None:
                import tempfile

                self.file = tempfile.TemporaryFile(buffering=0, prefix="pstep-")  # noqa: SIM115
            elif os.path.exists(self._path) and not os.path.isfile(self._path):
                self.file = open(self._path, "wb", buffering=0)  # noqa: SIM115
            else:
                self._draft = f"{self._path}.{os.getpid()}.part"
                self.file = open(self._draft, "x+b", buffering=0)  # noqa: SIM115
        except OSError as error:
            raise file_error("write", self.name, error) from None

    def write(self, data: bytes) -> int:
        """Add to the end, over whatever an interrupted write left there. Returns the offset."""
        offset, rest = self.size, memoryview(data)
        try:
            if self.file.seekable():
                self.file.seek(offset)
            while rest:
                rest = rest[self.file.write(rest) :]
        except OSError as error:
            raise file_error("write", self.name, error) from None
        self.size = offset + len(data)
        return offset

    def publish(self) -> None:
        if self._draft and self._path:
            try:
                os.replace(self._draft, self._path)
            except OSError as error:
                raise file_error("write", self.name, error) from None
            self._draft = None

    def close(self) -> None:
        self.file.close()
        if self._draft:
            with suppress(OSError):
                os.remove(self._draft)


def refuse_to_replace_other_files(path: str) -> None:
    """A trace may take the place of a trace, or of an empty file. It never replaces a model."""
    if os.path.isfile(path) and os.path.getsize(path) and not records.is_trace(path):
        raise PstepError(
            f"{path} exists and is not a trace, so it is left alone",
            hint="Choose another name, such as run.ptrace.",
        )


def refuse_to_replace_work(path: str) -> None:
    """An export may take the place of another. It never replaces a model, a game or a trace."""
    if (
        os.path.isfile(path)
        and os.path.getsize(path)
        and (records.is_trace(path) or is_model(path))
    ):
        raise PstepError(
            f"{path} is a model or a trace, so it is left alone", hint="Choose another name."
        )


@contextmanager
def text_file(path: str) -> Iterator[TextIO]:
    """A file for an export, which appears only once it is whole."""
    refuse_to_replace_work(path)
    output = Output(path)
    try:
        with open(output.file.fileno(), "w", encoding="utf-8", newline="", closefd=False) as file:
            yield file
        output.publish()
    except OSError as error:
        raise file_error("write", path, error) from None
    finally:
        output.close()
