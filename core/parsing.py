"""Running a Lark grammar, and turning its complaints into pstep's errors."""

import os
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, cast

from lark import Lark, Token, Tree, UnexpectedCharacters, UnexpectedInput, UnexpectedToken
from platformdirs import user_cache_dir

from pstep.core import limits
from pstep.core.errors import Position, PstepError, Source

if TYPE_CHECKING:

    class Node(Tree[Any]):
        """Only the grammar knows which children are tokens, trees or None."""

        children: list[Any]

else:
    Node = Tree

_BRACKETS = re.compile(r"[][(){}]")
_CLOSERS = {"[": "]", "(": ")", "{": "}"}


class Grammar:
    """`words` says what to call the terminals that are patterns; those not in it go unmentioned."""

    def __init__(
        self, path: str, words: Mapping[str, str], comments: str = "$^", **options: Any
    ) -> None:
        self._words = words
        self._not_code = re.compile(rf'{comments}|"[^"\n]*"')
        with open(path, encoding="utf-8") as file:
            self._lark = Lark(file.read(), parser="lalr", cache=_cache_for(path), **options)

    def parse(self, source: Source, text: str, start: str = "start") -> Node:
        """Parse `text`, which is `source` with every column where it was."""
        try:
            tree = self._lark.parse(text, start)
        except UnexpectedInput as error:
            raise self._explained(error, source, text) from None
        self._open_brackets(source, text)
        return cast("Node", tree)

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
        hint = f"Expected {', '.join(options[:12])}." if options else ""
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


def _cache_for(grammar: str) -> str | bool:
    """Lark's tables are pickled, so they are kept only where no one else can write."""
    folder = user_cache_dir("pstep")
    try:
        os.makedirs(folder, mode=0o700, exist_ok=True)
    except OSError:
        return False
    name = os.path.basename(os.path.dirname(grammar))
    return os.path.join(folder, f"{name}.tables") if os.access(folder, os.W_OK) else False


def position_at(source: Source, offset: int) -> Position:
    before = source.text[:offset]
    return Position(source, before.count("\n") + 1, offset - before.rfind("\n"))


def position_of(source: Source, node: Tree[Any] | Token) -> Position:
    """Where a node starts: at its first token that the tree has kept."""
    pending = [node]
    while pending:
        first = pending.pop()
        if isinstance(first, Token):
            return Position(source, first.line or 1, first.column or 1)
        if first is not None:
            pending.extend(reversed(first.children))
    return Position(source, 1)


@contextmanager
def bounded_recursion(source: Source) -> Iterator[None]:
    try:
        yield
    except RecursionError:
        raise limits.LimitError("nesting").at(Position(source, 1)) from None


def toml_error(source: Source, error: Exception) -> PstepError:
    """tomllib gives the place only inside its message."""
    message, _, place = str(error).partition(" (at ")
    numbers = [int(number) for number in re.findall(r"\d+", place)]
    end = position_at(source, len(source.text.rstrip()) if place else 0)
    return PstepError(
        message[:1].lower() + message[1:], Position(source, *numbers) if numbers else end
    )
