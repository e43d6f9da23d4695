"""What pstep remembers between sittings. Losing it must never stop the work at hand."""

import json
import os
from contextlib import suppress
from typing import Any

import platformdirs

from pstep.core.errors import PstepError
from pstep.snapshots.output import Output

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
    stored = recall(topic).get(key)
    return [item for item in stored if isinstance(item, kind)] if isinstance(stored, list) else []


def remember(topic: str, key: str, value: object) -> bool:
    """Whether it could be stored. A file that cannot be understood is kept, as `.damaged`."""
    path, stored = _path(topic), recall(topic)
    with suppress(OSError, PstepError):
        os.makedirs(os.path.dirname(path), exist_ok=True)
        if not stored and os.path.isfile(path):
            os.replace(path, f"{path}.damaged")
        output = Output(path)
        try:
            output.write(json.dumps(stored | {key: value}, indent=1).encode())
            output.publish()
        finally:
            output.close()
        return True
    return False


def recent_files() -> list[str]:
    return [path for path in recall_list("recent", "files", str) if os.path.isfile(path)]


def note_recent(path: str) -> None:
    path = os.path.abspath(path)
    others = [other for other in recent_files() if other != path]
    remember("recent", "files", [path, *others][:_RECENT_FILES])
