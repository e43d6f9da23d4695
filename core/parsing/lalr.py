"""Running a Lark grammar, and turning its complaints into pstep's errors."""

import io
import re
import sys
from collections.abc import Iterator, Mapping
from typing import Any

import lark
from lark import Lark, Token, Tree, UnexpectedCharacters, UnexpectedInput, UnexpectedToken
from lark.indenter import DedentError, Indenter

from pstep.core import limits
from pstep.core.errors import Position, PstepError, Source, position_at
from pstep.core.model.names import listed
from pstep.core.parsing import cache
from pstep.core.parsing.trees import Packed
from pstep.core.version import RELEASE

_BRACKETS = re.compile(r"[][(){}]")
_CLOSERS = {"[": "]", "(": ")", "{": "}"}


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


def _packed(node: Tree[Any] | Token | None) -> Packed:
    if isinstance(node, Token):
        return str(node), str(node.type), node.line, node.column, node.start_pos
    return None if node is None else (str(node.data), tuple(map(_packed, node.children)))


def _lark_for(grammar: str, starts: tuple[str, ...], has_blocks: bool) -> Lark:
    """Lark's own cache has no checksum, so its tables are kept in pstep's."""
    versions = RELEASE, lark.__version__, sys.version_info[:2]
    key = repr((versions, grammar, starts, has_blocks)).encode()
    if tables := cache.recall(key, "tables"):
        return Lark.load(io.BytesIO(tables))
    postlex = _Blocks() if has_blocks else None
    parser = Lark(grammar, parser="lalr", start=list(starts), postlex=postlex)
    parser.save(saved := io.BytesIO())
    cache.keep(key, saved.getvalue(), "tables")
    return parser


class Parser:
    def __init__(
        self, grammar: str, words: Mapping[str, str], starts: tuple[str, ...], has_blocks: bool
    ) -> None:
        self._words = words
        self._not_code = re.compile(r'"[^"\n]*"' + "|#.*" * has_blocks)
        self._lark = _lark_for(grammar, starts, has_blocks)

    def parse(self, source: Source, text: str, start: str) -> Packed:
        self._open_brackets(source, text)
        try:
            return _packed(self._lark.parse(text, start))
        except UnexpectedInput as error:
            raise self._explained(error, source, text) from None
        except DedentError as error:
            position = Position(source, error.args[0])
            raise PstepError("this line lines up with no block above it", position) from None

    def _open_brackets(self, source: Source, text: str) -> list[int]:
        """The offsets of the brackets left open. Refuses brackets that nest too deeply."""
        code = self._not_code.sub(lambda found: " " * len(found[0]), text)
        opened: list[int] = []
        deepest = limits.limit("nesting")
        for bracket in _BRACKETS.finditer(code):
            if bracket[0] in _CLOSERS:
                opened.append(bracket.start())
                if len(opened) > deepest:
                    raise limits.LimitError("nesting").at(position_at(source, bracket.start()))
            elif opened and _CLOSERS[code[opened[-1]]] == bracket[0]:
                opened.pop()
        return opened

    def _explained(self, error: UnexpectedInput, source: Source, text: str) -> PstepError:
        offset = len(text.rstrip())
        found, expected = "end of the text", getattr(error, "expected", None)
        if isinstance(error, UnexpectedCharacters):
            offset, found, expected = error.pos_in_stream or 0, repr(error.char), error.allowed
        elif isinstance(error, UnexpectedToken) and error.token.type != "$END":
            token = error.token
            offset = min(offset, token.end_pos if token.type == "_INDENT" else token.start_pos)
            found = self._words.get(token.type, "") if token.type.startswith("_") else ""
            found = found or repr(str(token).split()[0][:30] if token.strip() else str(token))
            if token.type == "CONDITION":
                found = repr(text[offset:].split(None, 1)[0][:30])
            expected = error.accepts or expected
        position = position_at(source, offset)
        options = sorted(filter(None, {self._described(name) for name in expected or ()}))
        hint = f"Expected {listed(options, 12)}." if options else ""
        unclosed = set(self._open_brackets(source, text)) & set(
            self._open_brackets(source, text[:offset])
        )
        if unclosed:
            opener = position_at(source, max(unclosed))
            sign = text[max(unclosed)]
            hint += f"\nThe '{sign}' at line {opener.line}, column {opener.column} is never closed."
        return PstepError(f"unexpected {found}", position, hint.strip())

    def _described(self, terminal: str) -> str | None:
        if terminal in self._words or terminal == "$END":
            return self._words.get(terminal)
        try:
            pattern = self._lark.get_terminal(terminal).pattern
        except KeyError:
            return None
        return f"'{pattern.value}'" if pattern.type == "str" else None
