"""Syntax trees kept on disk, as Python keeps its bytecode. Losing them only costs time."""

import marshal
import os
import zlib
from contextlib import suppress
from functools import cache
from typing import Any

from platformdirs import user_cache_dir

_MOST_TREES = 200


@cache
def folder() -> str | None:
    """What is read back from here is trusted, so no one else may write here."""
    path = user_cache_dir("pstep")
    try:
        os.makedirs(path, mode=0o700, exist_ok=True)
    except OSError:
        return None
    return path if os.access(path, os.W_OK) else None


def _path(key: bytes) -> str:
    return os.path.join(folder() or os.devnull, f"{zlib.crc32(key):08x}.tree")


def recall(key: bytes) -> Any:
    """The whole key is stored and compared, and a checksum covers the rest."""
    with suppress(OSError, ValueError, EOFError), open(_path(key), "rb") as file:
        stored, data, checksum = file.read(len(key)), (rest := file.read())[:-4], rest[-4:]
        if stored == key and zlib.crc32(data).to_bytes(4, "big") == checksum:
            return marshal.loads(data)
    return None


def keep(key: bytes, tree: Any) -> None:
    with suppress(OSError, ValueError):
        data = marshal.dumps(tree)
        with open(_path(key), "wb") as file:
            file.write(key + data + zlib.crc32(data).to_bytes(4, "big"))
        with os.scandir(folder()) as entries:
            trees = [entry for entry in entries if entry.name.endswith(".tree")]
        if len(trees) > _MOST_TREES:
            for entry in sorted(trees, key=lambda entry: entry.stat().st_mtime)[: _MOST_TREES // 2]:
                os.remove(entry.path)
