"""Text with true subscripts and superscripts, and the names and counts of a model as such text."""

import re
import unicodedata
from collections.abc import Iterable
from enum import Enum, auto
from typing import NamedTuple

from pstep.core.model.names import split
from pstep.core.model.numbers import abbreviated, digits

_DEEPEST_INDEX = 8
_GREEK_NAMES = {
    letter: unicodedata.name(letter).split()[-1].replace("LAMDA", "LAMBDA")
    for letter in "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ"
}
GREEK = {
    letter: f"\\{word.title() if letter.isupper() else word.lower()}"
    for letter, word in _GREEK_NAMES.items()
}
"""The letters that TeX has, with their commands."""
_LETTERS = {command: letter for letter, command in GREEK.items()}


class Face(Enum):
    NAME = auto()
    """Its letters are italic."""
    PROSE = auto()
    SIGN = auto()
    """Digits and punctuation."""


class Span(NamedTuple):
    characters: str
    face: Face = Face.SIGN
    below: "Text" = ()
    above: "Text" = ()


Text = tuple[Span, ...]


def sign(characters: str) -> Text:
    return (Span(characters),)


def prose(characters: str) -> Text:
    return (Span(characters, Face.PROSE),)


def joined(texts: Iterable[Text], separator: str = " ") -> Text:
    return tuple(span for text in texts for span in (Span(separator), *text))[1:]


def name(spelled: str, depth: int = 0) -> Text:
    """The indices become a subscript, in whichever language they are spelled."""
    # WebSnapse's ids are LaTeX, and a neuron's rules are numbered after its id.
    spelled = re.sub(r"\\[a-zA-Z]+", lambda found: _LETTERS.get(found[0], found[0]), spelled)
    if numbered := re.fullmatch(r"(.*\})(\.[0-9]+)", spelled):
        return name(numbered[1], depth) + sign(numbered[2])
    base, indices = split(spelled)
    if not indices or depth > _DEEPEST_INDEX:
        return (Span(spelled, Face.NAME),)
    each = (sign(digits(i)) if isinstance(i, int) else name(i, depth + 1) for i in indices)
    inside = joined(each, ",")
    return (Span(base, Face.NAME, inside),) if base else (Span("⟨"), *inside, Span("⟩"))


def raised(text: Text, above: Text) -> Text:
    return (*text[:-1], text[-1]._replace(above=above))


def power(spelled: str, count: int) -> Text:
    return name(spelled) if count == 1 else raised(name(spelled), prose(abbreviated(count)))
