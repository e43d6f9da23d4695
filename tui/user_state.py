"""What pstep remembers between sittings. Losing it must never stop the work at hand."""

import json
import os
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import platformdirs

from pstep.core.errors import PstepError
from pstep.core.files.output import locked, write_file

_RECENT_FILES = 8


def config_folder() -> str:
    return os.environ.get("PSTEP_HOME") or platformdirs.user_config_dir("pstep")


def _path(topic: str) -> str:
    folder = os.environ.get("PSTEP_HOME") or platformdirs.user_state_dir("pstep")
    return os.path.join(folder, f"{topic}.json")


def recall(topic: str) -> dict[str, Any]:
    try:
        with open(_path(topic), encoding="utf-8-sig") as file:
            stored = json.load(file)
    except (OSError, ValueError, RecursionError):
        return {}
    return stored if isinstance(stored, dict) else {}


def recall_list(topic: str, key: str, kind: type) -> list[Any]:
    return items_of(recall(topic).get(key), kind)


def items_of(stored: object, kind: type) -> list[Any]:
    return [item for item in stored if isinstance(item, kind)] if isinstance(stored, list) else []


def remember(topic: str, key: str, value: object) -> bool:
    return revise(topic, key, lambda _: value)


def revise(topic: str, key: str, change: Callable[[object], object]) -> bool:
    """Change what is stored at this instant, which another debugger may just have written.

    Returns whether it could be stored. A file that cannot be understood is kept, as `.damaged`.
    """
    path = _path(topic)
    with suppress(OSError, PstepError):
        os.makedirs(os.path.dirname(path), exist_ok=True)
        with locked(path):
            stored = recall(topic)
            if not stored and os.path.isfile(path):
                os.replace(path, f"{path}.damaged")
            stored[key] = change(stored.get(key))
            write_file(path, json.dumps(stored, indent=1).encode())
        return True
    return False


def recent_files() -> list[str]:
    return [path for path in recall_list("recent", "files", str) if os.path.isfile(path)]


def note_recent(path: str) -> None:
    path = os.path.abspath(path)

    def put_first(stored: object) -> list[str]:
        others = (other for other in items_of(stored, str) if other != path)
        return [path, *filter(os.path.isfile, others)][:_RECENT_FILES]

    revise("recent", "files", put_first)
