"""A language's grammar, whose parser is only built when a text is not in the cache."""

import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import cached_property
from typing import TYPE_CHECKING

from pstep.core import limits
from pstep.core.errors import Position, Source
from pstep.core.parsing import cache
from pstep.core.parsing.trees import Node, unpack

if TYPE_CHECKING:
    from pstep.core.parsing.lalr import Parser

_SHORTEST_KEPT = 600
_CACHE_FORMAT = 1


class Grammar:
    """`grammar.lark` beside a module.

    `words` says what to call the terminals that are patterns; those not in it go unmentioned.
    """

    def __init__(
        self,
        beside: str,
        words: Mapping[str, str],
        starts: tuple[str, ...] = ("start",),
        has_indented_blocks: bool = False,
        continues: "Grammar | None" = None,
    ) -> None:
        self._base = continues
        self.path = os.path.join(os.path.dirname(beside), "grammar.lark")
        self.words = words
        self.starts = starts
        self.has_indented_blocks = has_indented_blocks

    @cached_property
    def text(self) -> str:
        with open(self.path, encoding="utf-8") as file:
            return (self._base.text if self._base else "") + file.read()

    @cached_property
    def _parser(self) -> "Parser":
        from pstep.core.parsing.lalr import Parser

        return Parser(self.text, self.words, self.starts, self.has_indented_blocks)

    def parse(self, source: Source, text: str, start: str = "start", keep: bool = False) -> Node:
        """Parse `text`, which is `source` with every column where it was.

        Long texts go into the cache. So do short ones with `keep`, or while the parser is not
        built: importing Lark is a third of a small model's run.
        """
        keep = keep or len(text) >= _SHORTEST_KEPT or "_parser" not in vars(self)
        key = repr((_CACHE_FORMAT, self.text, start, limits.limit("nesting"), text)).encode()
        packed = cache.recall(key) if keep else None
        if packed is None:
            packed = self._parser.parse(source, text, start)
            if keep:
                cache.keep(key, packed)
        tree: Node = unpack(packed)
        return tree


@contextmanager
def bounded_recursion(source: Source) -> Iterator[None]:
    try:
        yield
    except RecursionError:
        raise limits.TooDeep().at(Position(source, 1)) from None
