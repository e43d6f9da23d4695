"""The one writer of files: traces, exports, settings and caches all go through `Output`.

Windows neither renames nor removes a file that is open, so nothing here does.
"""

import errno
import os
import stat
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cached_property
from typing import IO, Self

from pstep.core.errors import PstepError, file_error

_MOST_LINKS = 40
_SECONDS_UNTIL_ABANDONED = 5.0
_SECONDS_BETWEEN_TRIES = 0.01
_TRIES_TO_REPLACE = 10


class ReaderGone(PstepError):
    """The output is a pipe, and the program at its other end has left."""


class Output:
    """Writes go straight to the system, so that a killed process loses none.

    A file is written as a draft beside its place, and appears there on `publish`, with the mode and
    the owner of the file that it replaces. A device or a pipe is written as it stands. With no
    path, the file is a temporary one, which the system removes however the process ends.
    """

    def __init__(self, path: str | None) -> None:
        self.name = path or "a temporary file"
        self.size = 0
        self._path: str | None = None
        self._draft: str | None = None
        self._is_stream = False
        if path is not None:
            require_writable(path)
            with self.reporting():
                self.file = self._open(path)

    @cached_property
    def file(self) -> IO[bytes]:
        """A temporary file is made when it is first needed."""
        import tempfile

        self.name = f"a temporary file in {tempfile.gettempdir()}"
        return tempfile.TemporaryFile(buffering=0, prefix="pstep-")

    def _open(self, path: str) -> IO[bytes]:
        if is_stream(path):
            self._is_stream = True
            # Opening /dev/stdout anew would empty the file that the shell is appending to.
            descriptor = descriptor_of(path)
            return open(path if descriptor is None else os.dup(descriptor), "wb", buffering=0)
        self._path = os.path.realpath(path)
        draft = os.path.join(os.path.dirname(self._path), f".pstep-{os.urandom(6).hex()}.part")
        old = os.stat(self._path) if os.path.exists(self._path) else None
        mode = 0o600 if old else 0o666
        file = open(draft, "x+b", 0, opener=lambda name, flags: os.open(name, flags, mode))  # noqa: SIM115
        self._draft = draft
        if old:
            _take_after(old, draft)
        return file

    @contextmanager
    def reporting(self) -> Iterator[None]:
        """Turns the system's complaints into errors that name this file."""
        try:
            yield
        except BrokenPipeError:
            raise ReaderGone(f"nothing reads {self.name} any more") from None
        except OSError as error:
            refusal = file_error("write", self.name, error)
            if not (self._path or self._is_stream):
                refusal.hint = "Make room there, or name another folder in TMPDIR."
            raise refusal from None

    def write(self, data: bytes) -> int:
        """Add to the end, over whatever an interrupted write left there. Returns the offset."""
        offset, rest = self.size, memoryview(data)
        with self.reporting():
            if not self._is_stream:
                self.file.seek(offset)
            while rest:
                rest = rest[self.file.write(rest) :]
        self.size = offset + len(data)
        return offset

    def read(self, offset: int, size: int) -> bytes:
        if self._is_stream:
            raise PstepError(f"{self.name} cannot be read back", hint="Write to a file instead.")
        if self.file.closed:
            raise PstepError(f"{self.name} is closed")
        try:
            self.file.seek(offset)
            return self.file.read(size)
        except OSError as error:
            raise file_error("read", self.name, error) from None

    def publish(self, stays_open: bool = False) -> None:
        if not (self._draft and self._path):
            return
        with self.reporting():
            if os.path.exists(self._path):
                os.fsync(self.file.fileno())  # Or a power cut could lose the old and the new.
            self.file.close()
            _replace(self._draft, self._path)
            self._draft = None
            if stays_open:
                self.file = open(self._path, "r+b", buffering=0)  # noqa: SIM115

    def require_in_place(self) -> None:
        """Refuse to call a published file saved if it has lost its name meanwhile."""
        if self._path is None:
            return
        with self.reporting():
            own = os.fstat(self.file.fileno())
            if own.st_nlink or (
                os.path.exists(self._path) and os.path.samestat(own, os.stat(self._path))
            ):
                return
        raise PstepError(f"another program removed or replaced {self.name} while it was written")

    def close(self) -> None:
        """A draft that was not published is dropped."""
        if "file" in vars(self):
            self.file.close()
        if self._draft:
            with suppress(OSError):
                os.remove(self._draft)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


def write_file(path: str, data: bytes) -> None:
    with Output(path) as output:
        output.write(data)
        output.publish()


def require_writable(path: str) -> None:
    """A rename would get past write protection, and so would the superuser. Neither may."""
    if not os.path.basename(path) or "\0" in path:
        raise PstepError(f"{path!r} is not a file name")
    if os.path.isdir(path):
        raise PstepError(f"cannot write {path}: {os.strerror(errno.EISDIR).lower()}")
    if is_stream(path):
        return
    if not os.path.isdir(os.path.dirname(os.path.realpath(path))):
        raise PstepError(f"cannot write {path}: {os.strerror(errno.ENOENT).lower()}")
    with suppress(OSError):
        if not (os.stat(path).st_mode & 0o222 and os.access(path, os.W_OK)):
            raise PstepError(
                f"{path} is write-protected, so it is left alone", hint="Choose another name."
            )


def is_stream(path: str) -> bool:
    """Whether it is a device, a pipe or an open descriptor, where writing replaces nothing."""
    return descriptor_of(path) is not None or (os.path.exists(path) and not os.path.isfile(path))


def descriptor_of(path: str) -> int | None:
    """1 for /dev/stdout, 63 for /dev/fd/63, and so for any link to them."""
    with suppress(OSError, ValueError):
        for _ in range(_MOST_LINKS):
            folder, name = os.path.split(path)
            if name.isdecimal() and os.path.realpath(folder) == os.path.realpath("/dev/fd"):
                return int(name)
            path = os.path.join(folder, os.readlink(path))
    return None


@contextmanager
def locked(path: str) -> Iterator[None]:
    """Keeps other psteps from replacing a file between a look at it and its replacement.

    The lock is a folder beside the file, since every system makes one atomically. It is held for
    an instant, so one that stays was left by a killed process, and is taken over.
    """
    lock = os.path.join(os.path.dirname(os.path.realpath(path)), ".pstep-lock")
    deadline = time.monotonic() + _SECONDS_UNTIL_ABANDONED
    while time.monotonic() < deadline:
        try:
            os.mkdir(lock)
            break
        except FileExistsError:
            time.sleep(_SECONDS_BETWEEN_TRIES)
        except OSError as error:
            raise file_error("write", path, error) from None
    try:
        yield
    finally:
        with suppress(OSError):
            os.rmdir(lock)


def _take_after(old: os.stat_result, draft: str) -> None:
    """As far as this user and this file system can."""
    if hasattr(os, "chown"):
        for owner, group in (-1, old.st_gid), (old.st_uid, -1):
            with suppress(OSError):
                os.chown(draft, owner, group)
    with suppress(OSError):
        os.chmod(draft, stat.S_IMODE(old.st_mode))


def _replace(draft: str, path: str) -> None:
    """On Windows, another process that is just reading the file is in the way for a moment."""
    for _ in range(_TRIES_TO_REPLACE - 1):
        with suppress(PermissionError):
            return os.replace(draft, path)
        time.sleep(_SECONDS_BETWEEN_TRIES)
    return os.replace(draft, path)
