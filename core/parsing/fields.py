"""The tables of a game or a lesson, read with errors that name the owner, the key and the line."""

import re
from collections.abc import Collection
from decimal import Decimal
from fractions import Fraction
from typing import Any

from pstep.core.errors import PstepError, Source, position_at, suggest
from pstep.core.model.numbers import abbreviated
from pstep.core.parsing.toml_and_json import read_document

_LARGEST_EXPONENT = 100
_LONGEST_SHOWN = 40


class Table:
    def __init__(self, source: Source, content: Any, owner: str = "", start: int = 0) -> None:
        self._source = source
        self._owner = owner
        self._start = start
        if not isinstance(content, dict):
            message = f"{owner or 'the file'} must be a table of keys, not {shown(content)}"
            raise PstepError(message, position_at(source, start))
        self.content: dict[str, Any] = content

    @classmethod
    def read(cls, source: Source, is_prose: bool = False) -> "Table":
        """In prose, dashes and quotation marks are what they look like."""
        return cls(source, read_document(source, is_prose))

    def _offset(self, key: str) -> int:
        found = re.compile(rf"(?m)^[^#\n]*?(?<!\w)({re.escape(key)})(?=\"?\s*[=:\]])")
        match = found.search(self._source.text, self._source.text.rfind("\n", 0, self._start) + 1)
        return match.start(1) if match and key in self.content else self._start

    def error(self, key: str, complaint: str, hint: str = "") -> PstepError:
        owner = f"{self._owner}: " if self._owner else ""
        position = position_at(self._source, self._offset(key))
        return PstepError(f"{owner}{key} {complaint}", position, hint)

    def allow(self, keys: Collection[str]) -> None:
        for key in self.content:
            if key not in keys:
                raise self.error(key, "is not a key here", suggest(key, keys))

    def value(self, key: str) -> Any:
        if key not in self.content:
            raise self.error(key, "is missing")
        return self.content[key]

    def table(self, key: str) -> "Table":
        return Table(self._source, self.value(key), key, self._offset(key))

    def tables(self, key: str, noun: str) -> list["Table"]:
        if not (listed := self.items(key)):
            raise self.error(key, "is empty")
        headers = re.finditer(rf"(?m)^[ \t]*\[\[\s*{key}\s*\]\]", self._source.text)
        starts = [header.start() for header in headers]
        if len(starts) != len(listed):
            after = self._offset(key)
            starts = [after + m.start() for m in re.finditer(r"\{", self._source.text[after:])]
        tables = []
        for number, content in enumerate(listed):
            name = content.get("name") if isinstance(content, dict) else None
            owner = f"{noun} {number + 1}" + (f" ({name})" if isinstance(name, str) else "")
            start = starts[number] if starts[number:] else 0
            tables.append(Table(self._source, content, owner, start))
        return tables

    def text(self, key: str, default: str) -> str:
        if not isinstance(text := self.content.get(key, default), str):
            raise self.error(key, f"must be a text in quotes, not {shown(text)}")
        return text

    def items(self, key: str, size: int | None = None, like: str = "") -> list[Any]:
        if not isinstance(listed := self.value(key), list):
            raise self.error(key, f"must be a list, not {shown(listed)}")
        if size is not None and len(listed) != size:
            raise self.error(key, f"has {len(listed)} entries, but {like} has {size}")
        return listed

    def texts(self, key: str, size: int | None = None, like: str = "") -> list[str]:
        if not all(isinstance(item, str) for item in self.items(key, size, like)):
            raise self.error(key, "must be a list of texts in quotes")
        return self.items(key)

    def number(self, key: str, value: Any) -> Fraction:
        if type(value) not in (int, Decimal) or not Decimal(value).is_finite():
            raise self.error(key, f"needs finite numbers, not {shown(value)}")
        written = Decimal(value)
        size = max(abs(written.adjusted()), len(written.as_tuple().digits))
        if value and size > _LARGEST_EXPONENT:
            raise self.error(key, f"has a number of more than {_LARGEST_EXPONENT} digits")
        return Fraction(value or 0)

    def numbers(self, key: str, size: int | None = None, like: str = "") -> list[Fraction]:
        return [self.number(key, value) for value in self.items(key, size, like)]


def shown(value: Any) -> str:
    """A value in the words of the file, and not of Python."""
    if isinstance(value, list | dict):
        return "a list" if isinstance(value, list) else "a table"
    if value is None or isinstance(value, bool):
        return "null" if value is None else str(value).lower()
    text = abbreviated(value) if isinstance(value, int) else str(value)
    text = text[:_LONGEST_SHOWN] + "…" * (len(text) > _LONGEST_SHOWN)
    return f'the text "{text}"' if isinstance(value, str) else text
