"""The bundled models. Each one's first line is a comment with its title."""

import os
from functools import cache

FOLDER = os.path.dirname(__file__)


@cache
def paths() -> dict[str, str]:
    """The file of each example, by name."""
    files = (os.path.splitext(name) for name in sorted(os.listdir(FOLDER)))
    return {
        s: os.path.join(FOLDER, s + ending) for s, ending in files if ending in (".psys", ".toml")
    }


def title(name: str) -> str:
    with open(paths()[name], encoding="utf-8") as file:
        return file.readline().strip("# \n")
