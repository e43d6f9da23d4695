"""Comments as in C, which P-Lingua and UPLanguage both have."""

import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager

from pstep.core.errors import PstepError, Source, position_at
from pstep.core.files.text import plain
from pstep.core.parsing.notes import Notes

_COMMENT = re.compile(r'"[^"\n]*"|(?://)|/\*(?s:.*?)(?:(\*/)|\Z)')
_CLOSED = re.compile(r'"[^"\n]*"|//.*|/\*((?s:.*?))\*/')
_CODE = re.compile(r"(?m)[;{}][ \t]*$|;\s*\Z|@model\b")
_INDISPENSABLE = re.compile(r"@model\s*<|@mu\b|\bdef\s+main\b|\bEnvironment\s*\{")


def code_of(source: Source, is_sign: Callable[[str, int], bool] = lambda text, at: False) -> str:
    """The text with its comments blanked out. A `//` that `is_sign` becomes `÷`."""
    text, pieces, at = plain(source.text), [], 0
    while found := _COMMENT.search(text, at):
        pieces.append(text[at : found.start()])
        at = found.end()
        if found[0] == "//" and is_sign(text, found.start()):
            pieces.append("÷ ")
        elif found[0] == "//":
            at = end if (end := text.find("\n", at)) >= 0 else len(text)
            pieces.append(" " * (at - found.start()))
        elif found[0][0] == '"':
            pieces.append(found[0])
        elif found[1]:
            pieces.append("\n".join(" " * len(line) for line in found[0].split("\n")))
        else:
            position = position_at(source, found.start())
            raise PstepError("this comment is never closed", position, "End it with */")
    return "".join(pieces) + text[at:]


@contextmanager
def watching_comments(source: Source, notes: Notes) -> Iterator[None]:
    """A comment that lacks its end runs on to the end of the next one. That is legal, so it is
    a note, unless the model cannot be read and the swallowed text shows why."""
    blame = None
    for found in _CLOSED.finditer(source.text):
        swallowed, opener, _ = (found[1] or "").rpartition("/*")
        if opener and _CODE.search(swallowed):
            position, end = (position_at(source, at) for at in found.span())
            text = f"this comment has no end of its own, and swallows all up to line {end.line}"
            notes.add(position, text)
            rest = source.text[: found.start()] + source.text[found.end() :]
            if swallowed.count("{") != swallowed.count("}") or any(
                word not in rest for word in _INDISPENSABLE.findall(swallowed)
            ):
                blame = blame or PstepError(text, position)
    try:
        yield
    except PstepError as error:
        if blame is None:
            raise
        blame.hint = f"End it with */\nWithout that text: {error.message}"
        raise blame from None


def refuse_features(source: Source, code: str, features: Mapping[str, str], hint: str = "") -> None:
    """Refuse the first of these features, by name, whose pattern is found in the code."""
    found = [(match, name) for name, sign in features.items() if (match := re.search(sign, code))]
    if found:
        match, name = min(found, key=lambda pair: pair[0].end(pair[0].lastindex or 0))
        raise unsupported(name, hint).at(position_at(source, match.start(match.lastindex or 0)))


def unsupported(feature: str, hint: str = "") -> PstepError:
    return PstepError(f"pstep does not run {feature}", hint=hint)
