"""Telling statements like `result` and `neuron` from rules that start with an object of that name.

The grammar has a private character in place of each such keyword, padded so that no column moves.
"""

import re
from collections.abc import Iterator

_MARKS = {
    "result": "\ue000",
    "neuron": "\ue001",
    "synapse": "\ue002",
    "synapses": "\ue002",
    "input": "\ue003",
    "output": "\ue004",
}
NEURON = _MARKS["neuron"]
_RESULT = re.compile(r"^[\t ]*(result)(?![\w']|[\t ]*[:=≡{])", re.MULTILINE)
_SPIKING = re.compile(
    r'^[\t ]*(neuron|synapses?|input|output)(?:[\t ]+([^\W_]|["<{])|[\t ]*\()', re.MULTILINE
)
_SIGNS = re.compile(r'"[^"\n]*"|#.*|\\\\|\\\n|->|[][(){}\n→⟶:]')
_ARROWS = {"->", "→", "⟶"}
_NAMED_PAIR = r"[^:=≡]*[:=≡][\s\\$]*\("
"""A rule of the classic notation, which needs no arrow."""


def _statements(text: str) -> Iterator[tuple[int, set[str]]]:
    """Where each one starts, and the signs that it has."""
    start, depth, signs = 0, 0, set()
    for sign in _SIGNS.finditer(text):
        depth += (sign[0] in "([{") - (sign[0] in ")]}")
        signs.add(sign[0])
        if sign[0] == "\n" and depth == 0:
            yield start, signs
            start, signs = sign.end(), set()
    if depth:
        yield start, signs


def _marked(text: str, words: list[re.Match[str]]) -> str:
    marked = list(text)
    for word in words:
        marked[word.start(1) : word.end(1)] = _MARKS[word[1]].ljust(len(word[1]))
    return "".join(marked)


def with_result_keywords(text: str) -> str:
    """The word is a keyword where it starts a statement that has no arrow, and names no rule."""
    if not _RESULT.search(text):
        return text
    starts = (start for start, signs in _statements(text) if not signs & _ARROWS)
    return _marked(text, [word for start in starts if (word := _RESULT.match(text, start))])


def with_spiking_keywords(text: str) -> str:
    """These words are keywords where they start a statement that could be no rule."""
    if not _SPIKING.search(text):
        return text
    words = ((_SPIKING.match(text, start), signs) for start, signs in _statements(text))
    return _marked(text, [word for word, signs in words if word and _is_keyword(word, signs)])


def _is_keyword(word: re.Match[str], signs: set[str]) -> bool:
    has_arrow, following = bool(signs & _ARROWS), word[2] or "("
    if following == "{":  # `input {1}` can be the name of a rule.
        end = word.string.find("\n", word.end())
        return not (has_arrow or re.match(_NAMED_PAIR, word.string[word.end() : end]))
    return not has_arrow or ":" in signs or following.isdecimal()
