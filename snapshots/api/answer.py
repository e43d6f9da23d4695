"""`Answer`: what a command prints as JSON, as an object."""

from collections.abc import Iterable
from typing import Any

from pstep.core.errors import printable
from pstep.snapshots.exports.json_forms import Json

_MOST_LINES = 60


class Answer(dict[str, Any]):
    """A dictionary whose keys are also attributes, and which shows itself in words."""

    def __init__(self, fields: Json, lines: Iterable[str]) -> None:
        super().__init__(fields)
        self._lines = list(lines)

    def __getattr__(self, name: str) -> Any:
        if name not in self:
            raise AttributeError(f"this answer has no {name}; its fields are {', '.join(self)}")
        return self[name]

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self]

    def __repr__(self) -> str:
        hidden = len(self._lines) - _MOST_LINES
        more = [f"(and {hidden:,} more lines)"] if hidden > 0 else []
        shown = *self._lines[:_MOST_LINES], *more, f"(fields: {', '.join(self)})"
        return "\n".join(map(printable, shown))
