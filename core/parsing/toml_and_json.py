"""TOML and JSON as people save them. No repair moves a line or a column."""

import json
import re
import tomllib
from decimal import Decimal
from typing import Any

from pstep.core.errors import Position, PstepError, Source, position_at
from pstep.core.files.text import plain

_FENCED = re.compile(r"^[ \t]*(```+|~~~+)[^\n]*\n(.*?)(?:\1|\Z)", re.MULTILINE | re.DOTALL)
_STRING = r'("(?:[^"\\\n]|\\.)*")'
_COMMENT = re.compile(rf"{_STRING}|(?://|#).*|/\*(?s:.*?)(?:\*/|\Z)")
_LAST_COMMA = re.compile(rf"{_STRING}|,(?=\s*[\]}}])")
_KEY_OR_BRACE = re.compile(rf"{_STRING}(\s*:)?|[{{}}]")
_JSON = re.compile(r"\s*(?:\{|\[\s*[{\]]|null\s*\Z)")
_CAUSES = {
    r"'": "JSON has texts and keys in double quotes.",
    r"(?:None|True|False)\b": "JSON spells these null, true and false.",
    r"\.[0-9]|\+": "A number in JSON starts with a digit or a minus, as in 0.5.",
    r"\\": "A backslash in a text is written twice.",
}


def read_document(source: Source, is_prose: bool) -> Any:
    """Of the readings that fail, the one that came furthest gives the error."""
    texts = [source.text.replace("\u00a0", " ")]
    if not is_prose:
        texts.insert(0, _plain(source.text))  # Curly quotes may also be inside a text.
    errors = []
    for text in texts:
        try:
            return _parsed(source, text if is_prose else _unfenced(source, text))
        except PstepError as error:
            errors.append(error)
    raise max(errors, key=lambda error: error.position[1:] if error.position else ())


def strict_json(source: Source) -> str:
    """The text with every repair made, for a caller that decodes it itself."""
    return _without_extras(_unfenced(source, _plain(source.text)))


def _plain(text: str) -> str:
    """An escaped backslash starts no LaTeX command."""
    return "\\\\".join(map(plain, text.split("\\\\")))


def _without_extras(text: str) -> str:
    """JSON has no comments, and no comma after the last item."""
    bare = _COMMENT.sub(lambda found: found[1] or _blank(found[0]), text)
    return _LAST_COMMA.sub(lambda found: found[1] or " ", bare)


def _blank(text: str) -> str:
    return re.sub(r"[^\n]", " ", text)


def _unfenced(source: Source, text: str) -> str:
    """What is inside a Markdown fence, if there is one outside any long text of TOML."""
    blocks = list(_FENCED.finditer(text))
    if not blocks or re.search("\"\"\"|'''", text[: blocks[0].start()]):
        return text
    if blocks[1:]:
        message = "this is a second block in a Markdown fence, and only one can be read"
        raise PstepError(message, position_at(source, blocks[1].start()), "Keep the one you mean.")
    return _blank(text[: blocks[0].start(2)]) + blocks[0][2]


def _parsed(source: Source, text: str) -> Any:
    bare = _without_extras(text)
    try:
        if not _JSON.match(bare):
            return tomllib.loads(text, parse_float=Decimal)
        value = json.loads(bare, parse_float=Decimal, parse_constant=Decimal)
    except json.JSONDecodeError as error:
        hints = (hint for sign, hint in _CAUSES.items() if re.match(sign, bare[error.pos :]))
        position = Position(source, error.lineno, error.colno)
        raise PstepError(error.msg.lower(), position, next(hints, "")) from None
    except (ValueError, ArithmeticError) as error:
        # tomllib gives the place only inside its message.
        message, _, place = str(error).partition(" (at ")
        numbers = [int(number) for number in re.findall(r"\d+", place)]
        end = position_at(source, len(source.text.rstrip()) if place else 0)
        position = Position(source, *numbers) if numbers else end
        raise PstepError(message[:1].lower() + message[1:], position) from None
    _refuse_repeated_keys(source, bare)
    return value


def _refuse_repeated_keys(source: Source, text: str) -> None:
    """The text is valid JSON, whose decoder tells no key's place."""
    open_objects: list[set[str]] = []
    for found in _KEY_OR_BRACE.finditer(text):
        if found[0] == "{":
            open_objects.append(set())
        elif found[0] == "}":
            open_objects.pop()
        elif found[2]:
            if (key := json.loads(found[1])) in open_objects[-1]:
                position = position_at(source, found.start())
                raise PstepError(f"the key {key} is given twice", position)
            open_objects[-1].add(key)
