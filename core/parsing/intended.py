"""The comment `intended`, by which an author accepts a warning."""

import re
from functools import lru_cache

from pstep.core.errors import Position, Source

_INTENDED = re.compile(r"(?:#|//|/\*)\s*intended\b(.*)", re.IGNORECASE)
_KINDS = ("never-fires", "never-consumed", "typo", "competes", "note")


def is_intended(position: Position, kind: str) -> bool:
    """The comment silences the kinds of warning that it names, or all if it names none."""
    mark = _marks(position.source).get(position.line)
    return mark is not None and (kind in mark or not any(other in mark for other in _KINDS))


@lru_cache(maxsize=8)
def _marks(source: Source) -> dict[int, str]:
    lines = enumerate(source.text.split("\n"), 1)
    return {number: mark[1] for number, line in lines if (mark := _INTENDED.search(line))}
