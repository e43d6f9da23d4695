"""The one kind of error that bad input raises, and the places that it points at."""

import os
from collections.abc import Iterable
from typing import NamedTuple

_CONTROLS = dict.fromkeys((*range(32), *range(127, 160)), "�") | {9: " "}
_EXCERPT_WIDTH = 100


def printable(text: str) -> str:
    """One line of foreign text, with nothing left in it that a terminal would obey."""
    return text.translate(_CONTROLS)


class Source(NamedTuple):
    """The text of one file, under the name that messages call it by."""

    name: str
    text: str


class Position(NamedTuple):
    source: Source
    line: int
    column: int = 1

    def __str__(self) -> str:
        return f"{self.source.name}:{self.line}:{self.column}"

    def short(self) -> str:
        """The file's own name and the line: what a rule with no name is called."""
        return f"{os.path.basename(self.source.name)}:{self.line}"

    def excerpt(self) -> str:
        """The line, with a caret under the column."""
        lines = self.source.text.split("\n")
        line = lines[self.line - 1] if self.line <= len(lines) else ""
        start = max(0, self.column - _EXCERPT_WIDTH + 20)
        shown = line[start : start + _EXCERPT_WIDTH]
        return f"    {shown}\n    {' ' * (self.column - 1 - start)}^"


class PstepError(Exception):
    """Bad input, or a limit passed. Its text names the cause, the place and the likely fix."""

    def __init__(self, message: str, position: Position | None = None, hint: str = "") -> None:
        super().__init__(message)
        self.message = message
        self.position = position
        self.hint = hint

    def at(self, position: Position | None) -> "PstepError":
        """This error, placed at `position` unless it knows a place already."""
        self.position = self.position or position
        return self

    def __str__(self) -> str:
        text = self.message
        if self.position:
            text = f"{self.position}: {text}\n{self.position.excerpt()}"
        if self.hint:
            text += f"\n{self.hint}"
        return "\n".join(map(printable, text.split("\n")))


def suggest(name: str, known: Iterable[str]) -> str:
    """A hint that lists the known names nearest to a wrong one."""
    from difflib import SequenceMatcher, get_close_matches

    names = sorted(set(known))
    nearest = [other for other in names if other.lower() == name.lower()]
    if not nearest and (best := get_close_matches(name[:200], names, n=1, cutoff=0.5)):
        likeness = SequenceMatcher(None, best[0], name[:200]).ratio()
        nearest = get_close_matches(name[:200], names, n=3, cutoff=max(0.5, likeness - 0.3))
    if nearest:
        return f"Did you mean {' or '.join(nearest)}?"
    if not names:
        return "There are none."
    return f"Known: {', '.join(names[:8])}{', …' if len(names) > 8 else '.'}"


def file_error(action: str, path: object, error: OSError) -> PstepError:
    return PstepError(f"cannot {action} {path}: {(error.strerror or str(error)).lower()}")


def position_at(source: Source, offset: int) -> Position:
    before = source.text[:offset]
    return Position(source, before.count("\n") + 1, offset - before.rfind("\n"))
