"""From `.psys` text to a tree."""

from pstep.core.errors import Source
from pstep.core.parsing.grammar import Grammar
from pstep.core.parsing.trees import Node
from pstep.core.text import plain

_WORDS = {
    "WORD": "a name",
    "INTEGER": "a number",
    "STRING": "a text in quotes",
    "CONDITION": "a condition",
    "SIGN": "'+', '-'",
    "_ARROW": "'->'",
    "_NEWLINE": "end of the line",
    "_INDENT": "indentation",
}
_GRAMMAR = Grammar(__file__, _WORDS, ("start", "value"), has_indented_blocks=True)


def parse(source: Source, start: str = "start") -> Node:
    return _GRAMMAR.parse(source, plain(source.text) + "\n", start, keep=start == "value")
