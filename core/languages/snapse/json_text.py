"""JSON that is read at the standard library's speed, with places worked out only when asked for."""

import json
import re
from collections.abc import Iterator
from typing import Any

from pstep.core.errors import PstepError, Source, position_at
from pstep.core.model.numbers import read_integer

_BETWEEN = re.compile(r"[\s,:]*")
_CHARACTER = re.compile(r"\\u[dD][89abAB]..\\u[dD][c-fC-F]..|\\u....|\\.|.", re.DOTALL)


class JsonText:
    def __init__(self, source: Source) -> None:
        self.text = source.text
        self._decoder = json.JSONDecoder(object_pairs_hook=_distinct, parse_float=str)
        try:
            self.value = self._decoder.decode(self.text)
        except ValueError:
            self.value = self._repaired(source)
        if "\\ud" in self.text or "\\uD" in self.text:
            _refuse_half_characters(source)
        self.start = len(self.text) - len(self.text.lstrip())

    def _repaired(self, source: Source) -> Any:
        from pstep.core.parsing.toml_and_json import read_document, strict_json

        self.text = strict_json(source)
        self._decoder = json.JSONDecoder(
            object_pairs_hook=_distinct, parse_float=str, parse_int=read_integer
        )
        try:
            return self._decoder.decode(self.text)
        except ValueError:
            read_document(source, is_prose=False)  # Its errors have a place and a hint.
            raise PstepError("this is not JSON", position_at(source, 0)) from None

    def members(self, start: int) -> Iterator[tuple[str | int, int]]:
        """For the object or the list at `start`, each key or index, and where its value starts."""
        is_object, at, index = self.text[start] == "{", self._next(start + 1), 0
        while self.text[at] not in "]}":
            key = index
            if is_object:
                key, at = self._read(at)
            yield key, at
            at, index = self._read(at)[1], index + 1

    def find(self, start: int, *path: str | int) -> int:
        """Where the value at the end of the path starts, or else the last one on its way."""
        for key in path:
            if self.text[start] in "[{":
                start = next((at for each, at in self.members(start) if each == key), start)
        return start

    def inside(self, start: int, characters: int) -> int:
        """Where the text at `start` has a character, with escapes counting as one."""
        at = start + 1
        for _ in range(characters):
            at = found.end() if (found := _CHARACTER.match(self.text, at)) else at
        return at

    def _read(self, at: int) -> tuple[Any, int]:
        value, end = self._decoder.raw_decode(self.text, at)
        return value, self._next(end)

    def _next(self, at: int) -> int:
        return found.end() if (found := _BETWEEN.match(self.text, at)) else at


def _refuse_half_characters(source: Source) -> None:
    """JSON can escape half of a surrogate pair, which could be neither printed nor stored."""
    for found in _CHARACTER.finditer(source.text):
        if re.fullmatch(r"\\u[dD][89a-fA-F]..", found[0]):
            raise PstepError(f"{found[0]} is half a character", position_at(source, found.start()))


def _distinct(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(table := dict(pairs)) < len(pairs):
        raise ValueError("a key is given twice")
    return table
