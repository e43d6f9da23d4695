"""Comments as in C, which P-Lingua and UPLanguage both have."""

import re
from collections.abc import Callable, Mapping

from pstep.core.errors import PstepError, Source, position_at
from pstep.core.text import plain

_COMMENT = re.compile(r'"[^"\n]*"|(?://)|/\*(?s:.*?)(?:(\*/)|\Z)')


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


def refuse_features(source: Source, code: str, features: Mapping[str, str]) -> None:
    """Refuse the first of these features, by name, whose pattern is found in the code."""
    found = [(match, name) for name, sign in features.items() if (match := re.search(sign, code))]
    if found:
        match, name = min(found, key=lambda pair: pair[0].end(pair[0].lastindex or 0))
        raise unsupported(name).at(position_at(source, match.start(match.lastindex or 0)))


def unsupported(feature: str) -> PstepError:
    return PstepError(f"pstep does not run {feature}")
