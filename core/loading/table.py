"""Telling a model's language from its content, and failing that from its name."""

import os
import re

from pstep.core.errors import PstepError, Source, position_at
from pstep.core.files.text import read_text

_ENDINGS = {".psys": "psys", ".pli": "plingua", ".upl": "upl", ".toml": "games", ".json": "games"}
_SIGNS = {
    "psys": re.compile(r"^init\b(?!\s*\(.*\)\s*;)", re.MULTILINE),
    "upl": re.compile(
        r"^[^\S\n]*(?:\}\s*)?(Environment\s*[{/]|(Membrane|RuleSet)\s+\w[\w\s,]{0,200}\{)",
        re.MULTILINE,
    ),
    "plingua": re.compile(r"^[^\S\n]*(@(model|variant|include|mu)\b|def\s+\w+\s*\()", re.MULTILINE),
    "games": re.compile(r'^[^\S\n]*(\[\[players\]\]|players\s*=)|"players"\s*:', re.MULTILINE),
}
_SPIKING = "pstep does not run spiking systems"
_FOREIGN = (
    (r"<(?:content|neurons?|spikes)>", _SPIKING, ""),
    (r"""^[^\S\n]*neurons\s*[=:]|"neurons"\s*:""", _SPIKING, ""),
    (r"^[^\S\n]*num_ps\s*=|^[^\S\n]*var0\s*=", "pstep does not run numerical P systems", ""),
    (r"^[^\S\n]*type\s+\w+\s*\{|<kPsystem\b", "pstep does not run kernel P systems", ""),
    (
        r"^[^\S\n]*(?:L?PPsystem|SPsystem|ruleSets?)\s+\w",
        "pstep does not run stochastic P systems",
        "",
    ),
    (r"^[^\S\n]*(?:pi|xp_pi|pswarm)\s*=\s*\{", "pstep does not run P colonies", ""),
    (
        r"\A\s*<[?!a-zA-Z]",
        "pstep reads no XML",
        "If P-Lingua compiled this file, open the .pli that it was made from.",
    ),
    (
        r'\A\s*\{[\s\S]{0,2000}?"psystem"\s*:',
        "pstep reads no compiled P-Lingua",
        "Open the .pli that it was made from.",
    ),
)
"""The signs of other tools' files, each with its message and hint."""


def _by_content(text: str) -> str | None:
    return next((language for language, sign in _SIGNS.items() if sign.search(text)), None)


def language_of(source: Source) -> str:
    """The name of the package that compiles it."""
    ending = os.path.splitext(source.name)[1].lower()
    named = _ENDINGS.get(ending)
    if named and _SIGNS[named].search(source.text):
        return named
    return _by_content(source.text) or named or "psys"


def refuse_foreign(source: Source) -> None:
    """For a file that could not be loaded: refuse it by what it is, if it is another tool's."""
    if _by_content(source.text) is None:
        for sign, message, hint in _FOREIGN:
            if found := re.search(sign, source.text, re.MULTILINE):
                start = found.end() - len(found[0].lstrip())
                raise PstepError(message, position_at(source, start), hint) from None


def is_model(path: str) -> bool:
    if os.path.splitext(path)[1].lower() in (".psys", ".pli", ".upl", ".toml"):
        return True
    try:
        return _by_content(read_text(path)) is not None
    except PstepError:
        return False
