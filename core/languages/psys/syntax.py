"""From `.psys` text to a tree."""

from contextlib import suppress

from pstep.core.errors import PstepError, Source
from pstep.core.files.text import plain
from pstep.core.languages.psys.keywords import with_result_keywords, with_spiking_keywords
from pstep.core.languages.psys.paper_habits import explained
from pstep.core.parsing.grammar import Grammar
from pstep.core.parsing.trees import Node

_WORDS = {
    "WORD": "a name",
    "INTEGER": "a number",
    "STRING": "a text in quotes",
    "CONDITION": "a condition",
    "SIGN": "'+', '-'",
    "_ARROW": "'->'",
    "_HOME": "'in'",
    "_RESULT": "'result'",
    "_NEWLINE": "end of the line",
    "_INDENT": "indentation",
}
_GRAMMAR = Grammar(__file__, _WORDS, ("start", "value"), has_indented_blocks=True)


def parse(source: Source, start: str = "start") -> Node:
    text = with_result_keywords(plain(source.text) + "\n")
    if start == "start" and (marked := with_spiking_keywords(text)) != text:
        tree = _spiking_tree(source, text, marked)
    else:
        tree = _membrane_tree(source, text, start)
    if "δ" in text:
        from pstep.core.languages.psys.glued_deltas import part_deltas

        part_deltas(tree)
    return tree


def _spiking_tree(source: Source, text: str, marked: str) -> Node:
    from pstep.core.languages.psys.spiking import syntax

    try:
        return syntax.parse(_GRAMMAR, source, marked)
    except PstepError:
        # A rule that is never reached needs no arrow, so the words may be objects after all.
        with suppress(PstepError):
            return _GRAMMAR.parse(source, text)
        raise


def _membrane_tree(source: Source, text: str, start: str) -> Node:
    try:
        return _GRAMMAR.parse(source, text, start, keep=start == "value")
    except PstepError as error:
        raise explained(error, source) from None
