"""From `.psys` text to a tree."""

import os
from collections.abc import Iterator
from functools import cache

from lark import Token
from lark.indenter import DedentError, Indenter

from pstep.core.errors import Position, PstepError, Source
from pstep.core.parsing import Grammar, Node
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


class _Blocks(Indenter):
    NL_type = "_NEWLINE"
    OPEN_PAREN_types = ["LPAR", "OPEN", "LBRACE"]  # noqa: RUF012 (Lark asks for lists)
    CLOSE_PAREN_types = ["RPAR", "RSQB", "RBRACE"]  # noqa: RUF012
    INDENT_type = "_INDENT"
    DEDENT_type = "_DEDENT"
    tab_len = 4

    def handle_NL(self, token: Token) -> Iterator[Token]:
        try:
            yield from super().handle_NL(token)
        except DedentError:
            raise DedentError(token.end_line) from None


@cache
def _grammar() -> Grammar:
    path = os.path.join(os.path.dirname(__file__), "grammar.lark")
    return Grammar(path, _WORDS, "#.*", postlex=_Blocks(), start=["start", "value"])


def parse(source: Source, start: str = "start") -> Node:
    try:
        return _grammar().parse(source, plain(source.text) + "\n", start)
    except DedentError as error:
        position = Position(source, error.args[0])
        raise PstepError("this line lines up with no block above it", position) from None
