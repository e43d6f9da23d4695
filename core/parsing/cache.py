"""Syntax trees and parser tables kept on disk, like bytecode. Losing them only costs time."""

import marshal
import os
import sys
import zlib
from contextlib import suppress
from functools import cache
from typing import Any

from pstep.core.errors import PstepError
from pstep.core.files.output import write_file

_MOST_OF_A_KIND = 200


@cache
def folder() -> str | None:
    """What is read back from here is trusted, so no one else may write here."""
    try:
        os.makedirs(path := usual_folder(), mode=0o700, exist_ok=True)
    except (OSError, RuntimeError):  # The second is for a user with no home.
        return None
    return path if os.access(path, os.W_OK) else None


def usual_folder() -> str:
    """Where the rule is plain, this spares platformdirs, whose import is 5% of a short run."""
    caches = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    if sys.platform == "linux" and os.path.isabs(caches):
        return os.path.join(caches, "pstep")
    from platformdirs import user_cache_dir

    return user_cache_dir("pstep")


def _path(key: bytes, kind: str) -> str:
    return os.path.join(folder() or os.devnull, f"{zlib.crc32(key):08x}.{kind}")


def recall(key: bytes, kind: str = "tree") -> Any:
    """The whole key is stored and compared, and a checksum covers the rest."""
    with suppress(OSError, ValueError, EOFError), open(_path(key, kind), "rb") as file:
        stored, data, checksum = file.read(len(key)), (rest := file.read())[:-4], rest[-4:]
        if stored == key and zlib.crc32(data).to_bytes(4, "big") == checksum:
            return marshal.loads(data)
    return None


def keep(key: bytes, value: Any, kind: str = "tree") -> None:
    with suppress(OSError, ValueError, PstepError):
        data = marshal.dumps(value)
        write_file(_path(key, kind), key + data + zlib.crc32(data).to_bytes(4, "big"))
        with os.scandir(folder()) as entries:
            kept = [entry for entry in entries if entry.name.endswith(f".{kind}")]
        if len(kept) > _MOST_OF_A_KIND:
            kept.sort(key=lambda entry: entry.stat().st_mtime)
            for entry in kept[: _MOST_OF_A_KIND // 2]:
                os.remove(entry.path)
