"""Syntax trees. They are pstep's own, so that one from the cache needs no parser to be imported."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, Self

from pstep.core.errors import Position, PstepError, Source

Packed = tuple[Any, ...] | None
"""A node as its name and its children, or a token as its text, type, line, column and offset."""


class Token(str):
    __slots__ = ("column", "line", "offset", "type")
    type: str
    line: int
    column: int
    offset: int

    def __new__(
        cls, text: str, type: str = "", line: int = 1, column: int = 1, offset: int = 0
    ) -> Self:
        token = str.__new__(cls, text)
        token.type, token.line, token.column, token.offset = type, line, column, offset
        return token

    def reading(self, text: str) -> "Token":
        """Another text in this token's place."""
        return Token(text, self.type, self.line, self.column, self.offset)


class Node:
    """Only the grammar knows which children are tokens, nodes or None."""

    __slots__ = ("children", "data")

    def __init__(self, data: str, children: list[Any]) -> None:
        self.data = data
        self.children = children

    def find(self, *kinds: str) -> list["Node"]:
        """This node and those below it, of some kinds or of all."""
        nodes = [self]
        for node in nodes:
            for child in node.children:
                if type(child) is Node:
                    nodes.append(child)
        return [node for node in nodes if node.data in kinds] if kinds else nodes

    def tokens(self) -> Iterator[Token]:
        return (child for node in self.find() for child in node.children if type(child) is Token)


def unpack(packed: Packed) -> Any:
    if packed is None:
        return None
    return Node(packed[0], list(map(unpack, packed[1]))) if len(packed) == 2 else Token(*packed)


def position_of(source: Source, node: Node | Token) -> Position:
    """Where a node starts: at its first token that the tree has kept."""
    pending = [node]
    while pending:
        first = pending.pop()
        if isinstance(first, Token):
            return Position(source, first.line, first.column)
        if first is not None:
            pending.extend(reversed(first.children))
    return Position(source, 1)


def last_line(node: Node) -> int:
    """The line of a node's last token that the tree has kept."""
    pending: list[Node | Token | None] = [node]
    while pending:
        if isinstance(last := pending.pop(), Token):
            return last.line
        if last is not None:
            pending += last.children
    return 1


@contextmanager
def errors_at(source: Source, node: Node | Token) -> Iterator[None]:
    """Errors that know no place point at this node. Too slow for what runs for every rule."""
    try:
        yield
    except PstepError as error:
        raise error.at(position_of(source, node)) from None
