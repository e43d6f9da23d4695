"""Telling a model's language from its content, and failing that from its name."""

import os
import re

from pstep.core.errors import PstepError, Source
from pstep.core.text import read_text

_ENDINGS = {".psys": "psys", ".pli": "plingua", ".upl": "upl", ".toml": "games", ".json": "games"}
_SIGNS = {
    "psys": re.compile(r"^init\b", re.MULTILINE),
    "upl": re.compile(
        r"^[^\S\n]*(?:\}\s*)?(Environment\s*[{/]|(Membrane|RuleSet)\s+\w[\w\s,]{0,200}\{)",
        re.MULTILINE,
    ),
    "plingua": re.compile(r"^[^\S\n]*(@(model|variant|include|mu)\b|def\s+\w+\s*\()", re.MULTILINE),
    "games": re.compile(r'^[^\S\n]*(\[\[players\]\]|players\s*=)|"players"\s*:', re.MULTILINE),
}


def _by_content(text: str) -> str | None:
    return next((language for language, sign in _SIGNS.items() if sign.search(text)), None)


def language_of(source: Source) -> str:
    """The name of the package that compiles it."""
    ending = os.path.splitext(source.name)[1].lower()
    named = _ENDINGS.get(ending)
    if named and _SIGNS[named].search(source.text):
        return named
    return _by_content(source.text) or named or "psys"


def is_model(path: str) -> bool:
    if os.path.splitext(path)[1].lower() in (".psys", ".pli", ".upl", ".toml"):
        return True
    try:
        return _by_content(read_text(path)) is not None
    except PstepError:
        return False
