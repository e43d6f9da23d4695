"""Splitting a product like `bδ`, which papers write with no space, into an object and δ."""

import re
from collections.abc import Iterator

from pstep.core.parsing.trees import Node, Token

_DELTA = re.compile(r"((?<!_)δ(?=[^\W\d_]|$))")
"""In `δ_1`, `δ1`, `δ'` and `x_δ`, it is part of a name."""


def part_deltas(tree: Node) -> None:
    """Split each product like `bδ` in two, unless the file also has it where δ cannot stand."""
    places = [items for body in tree.find("outer_arrow", "inner_arrow") for items in _places(body)]
    glued = {id(word): word for items in places for word in map(_glued, items.children) if word}
    if not glued:
        return
    others = [token for token in tree.tokens() if "δ" in token and id(token) not in glued]
    names = {word for token in others for word in re.findall(r"[\w']+", token)}
    for items in places:
        parted = []
        for item in items.children:
            if (word := _glued(item)) and word not in names:
                *firsts, last = filter(None, _DELTA.split(word))
                parted += [Node("object", [Node("word", [word.reading(w)])]) for w in firsts]
                item.children[0].children[0] = word.reading(last)
            parted.append(item)
        items.children = parted


def _glued(item: Node) -> Token | None:
    if item.data != "object" or item.children[0].data not in ("word", "indexed"):
        return None
    word: Token = item.children[0].children[0]
    has_indices = item.children[0].data == "indexed"
    if word == "δ" or (has_indices and word.endswith("δ")):
        return None
    return word if _DELTA.search(word) else None


def _places(body: Node) -> Iterator[Node]:
    """The insides of the membranes that a rule could dissolve."""
    if body.data == "outer_arrow":
        if not body.find("membrane"):
            yield body.children[1]
        yield from _kept(*body.children[:2])
    for membrane in body.find("membrane"):
        if becomes := membrane.children[3]:
            yield becomes.children[0]
            yield from _kept(membrane.children[2], becomes.children[0])


def _kept(left: Node, right: Node) -> Iterator[Node]:
    """Those on the right side that are neither new nor the results of a division."""
    before, after = (
        [item for item in side.children if item.data == "membrane" and not item.children[0]]
        for side in (left, right)
    )
    if len(after) <= len(before):
        for old, new in zip(before, after, strict=False):
            yield new.children[2]
            yield from _kept(old.children[2], new.children[2])
