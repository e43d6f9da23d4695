"""Whether what a student has typed is an answer, whatever its case and punctuation."""

import re
from collections.abc import Iterable

from pstep.core.files.text import plain
from pstep.core.model.names import split

_LONGEST = 1000
_WORD = re.compile(r"[^\W\d_]+")
_WRAPPED = re.compile(r"""["'`“‘„«(¿¡]+(.+?)[.!?]*["'`”’“»)]+""")
_THOUSANDS = re.compile(r"[+-]?[1-9][0-9]{0,2}([, ][0-9]{3})+")
_BETWEEN_NUMBERS = re.compile(r"(?<=[0-9])[,;\s]+(?=[0-9])")
_PUNCTUATION = re.compile(
    r"""
    [.,;:!?]+(?=\s|[^\W\d]|$)      # But not a decimal point, or the ! of !=
    | (?<=[^\W\d]{2})[-'](?=[^\W\d])  # Inside a word: neither a minus nor a prime
    | ["\s]
    """,
    re.VERBOSE,
)


def is_answer(typed: str, answers: Iterable[str], names: Iterable[str]) -> bool:
    """Case counts only in the words by whose case the model's `names` differ, as `a` and `A` do."""
    spellings: dict[str, set[str]] = {}
    for word in {word for name in names for word in _WORD.findall(name)}:
        spellings.setdefault(word.casefold(), set()).add(word)

    def folded(word: re.Match[str]) -> str:
        alike = spellings.get(word[0].casefold(), set())
        return word[0] if word[0] in alike and len(alike) > 1 else word[0].casefold()

    def essence(text: str) -> object:
        text = _WORD.sub(folded, _bare(plain(text[:_LONGEST])))
        base, indices = split(re.sub(r"\s+", "", text))
        if indices:
            return base, indices
        if _THOUSANDS.fullmatch(text):
            return re.sub("[, ]", "", text)
        return _PUNCTUATION.sub("", _BETWEEN_NUMBERS.sub(",", text)) or text

    return essence(typed) in map(essence, answers)


def _bare(text: str) -> str:
    """Without the end of a sentence, and the quotes around it."""
    text = text.strip().rstrip(" .,;:!?…。") or text.strip()
    return wrapped[1].strip() if (wrapped := _WRAPPED.fullmatch(text)) else text
