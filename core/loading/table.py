"""The table of languages, and telling a model's language from its content or else its name."""

import os
import re
from collections.abc import Iterable
from typing import NamedTuple

from pstep.core.errors import PstepError, Source, position_at
from pstep.core.files.text import read_text


class Language(NamedTuple):
    package: str
    """Its module `compiler` has `compile_model`, and is imported when a model needs it."""
    ending: str
    sign: str
    """A pattern that its files have, and those of the other languages do not."""


_LINE = r"^[^\S\n]*"
_UPL_BLOCK = r"(?:\}\s*)?(Environment\s*[{/]|(Membrane|RuleSet)\s+\w[\w\s,]{0,200}\{)"
_PREAMBLE = r"\A(?:\s+|//.*|/\*[\s\S]*?\*/|(?:```|~~~).*)*+"
_SPIKING_JSON = r'\{[\s\S]*?["“]neurons["”]\s*:\s*[\[{]'
_SPIKING_XML = r"(?:\s+|<\?.*?\?>|<!--[\s\S]*?-->)*+(?:<![A-Za-z][\s\S]*?)?<content[\s/>]"
_NEURON = r"neuron[\t ][^\n:#]*:[\t $]*+(?:a+(?:\^.*)?|λ)?[\t $]*+(?:#.*)?$"
LANGUAGES = {
    "websnapse": Language(
        "languages.snapse", ".xmp", f"{_PREAMBLE}({_SPIKING_JSON}|{_SPIKING_XML})"
    ),
    "snapse": Language("languages.snapse", ".snapse", _PREAMBLE + r"neurons\s*=\s*\[\s*[NO\]]"),
    "psys": Language("languages.psys", ".psys", rf"^init\b(?!\s*\(.*\)\s*;)|{_LINE}{_NEURON}"),
    "upl": Language("languages.upl", ".upl", _LINE + _UPL_BLOCK),
    "plingua": Language(
        "languages.plingua", ".pli", _LINE + r"(@(model|variant|include|mu)\b|def\s+\w+\s*\()"
    ),
    "games": Language("games", ".toml", _LINE + r'(\[\[players\]\]|players\s*=)|"players"\s*:'),
}
DATA_FILES = "websnapse", "snapse"
"""The languages whose files a tool writes, and not a person."""
_ENDINGS = {language.ending: name for name, language in LANGUAGES.items()}
_FOREIGN = {
    _LINE + r'neurons\s*[=:]|"neurons"\s*:|<(?:neurons?|spikes)>|^neuron \w+: *\d+ *\{': (
        "pstep does not read spiking systems in this format\n"
        "It reads WebSnapse's JSON and XML, Snapse, P-Lingua and .psys."
    ),
    _LINE + r"(?:num_ps|var0)\s*=": "pstep does not run numerical P systems",
    _LINE + r"type\s+\w+\s*\{|<kPsystem\b": "pstep does not run kernel P systems",
    _LINE + r"(?:L?PPsystem|SPsystem|ruleSets?)\s+\w": "pstep does not run stochastic P systems",
    _LINE + r"(?:pi|xp_pi|pswarm)\s*=\s*\{": "pstep does not run P colonies",
    r"\A\s*<[?!a-zA-Z]": (
        "pstep reads no XML but WebSnapse's\n"
        "If P-Lingua compiled this file, open the .pli that it was made from."
    ),
    r'\A\s*\{[\s\S]{0,2000}?"psystem"\s*:': (
        "pstep reads no compiled P-Lingua\nOpen the .pli that it was made from."
    ),
}
"""The signs of other tools' files, each with its message, and on a second line any hint."""


def _by_content(text: str, among: Iterable[str] = LANGUAGES) -> str | None:
    return next((name for name in among if re.search(LANGUAGES[name].sign, text, re.M)), None)


def language_of(source: Source) -> str:
    ending = os.path.splitext(source.name)[1].lower()
    named = "games" if ending == ".json" else _ENDINGS.get(ending, "psys")
    # WebSnapse's sign is at the start, so its large files are spared the search for a game's.
    first = "websnapse" if ending == ".json" else named
    return _by_content(source.text, [first, named, *LANGUAGES]) or named


def refuse_foreign(source: Source) -> None:
    """For a file that could not be loaded: refuse it by what it is, if it is another tool's."""
    if _by_content(source.text) is None:
        for sign, refusal in _FOREIGN.items():
            if found := re.search(sign, source.text, re.MULTILINE):
                message, _, hint = refusal.partition("\n")
                start = found.end() - len(found[0].lstrip())
                raise PstepError(message, position_at(source, start), hint) from None


def is_model(path: str) -> bool:
    if os.path.splitext(path)[1].lower() in _ENDINGS:
        return True
    try:
        return _by_content(read_text(path)) is not None
    except PstepError:
        return False
