"""Copying the rules of a large family that differ only in their labels from one that is built."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

from pstep.core.languages.psys.expressions import Expressions
from pstep.core.languages.psys.values import Scope
from pstep.core.model.rules import Region
from pstep.core.parsing.trees import Node

Relabelling = Mapping[str | None, str]
_KEY_TYPES = {int, str, type(None)}


class Body(NamedTuple):
    name: str
    regions: tuple[Region, ...]
    write: Callable[[Relabelling], str]


def words_in(node: Node, skipping: str = "") -> list[str]:
    """All that could be names of variables: `neg_i` may read `i`."""
    nodes = [node]
    words: set[str] = set()
    for each in nodes:
        for child in each.children:
            if isinstance(child, str):
                words.add(str(child))
            elif child is not None and child.data != skipping:
                nodes.append(child)
    words |= {word.partition("_")[2] for word in words}
    return sorted(word for word in words if word[:1].isalpha())


def _spelling(node: Node | str | None) -> object:
    return (node.data, *map(_spelling, node.children)) if isinstance(node, Node) else node


class Prototypes:
    def __init__(self, expressions: Expressions, node: Node) -> None:
        found = node.find("comprehension", "label")
        self._is_simple = not any(n.find("membrane") for n in found if n.data == "comprehension")
        self._words = words_in(node, skipping="label")
        labels = [n.children[0] for n in found if n.data == "label" and n.children[0] != "*"]
        distinct = {_spelling(label): label for label in labels}
        self._labels = [expressions.label(label) for label in distinct.values()]
        self._known: dict[tuple[object, ...], tuple[list[str], Body]] = {}

    def body(self, scope: Scope, build: Callable[[Scope], Body]) -> tuple[Body, Relabelling]:
        """The body of the scope's instance, and how its labels differ from those that it writes."""
        read = list(map(scope.get, self._words))
        if not (self._is_simple and _KEY_TYPES.issuperset(map(type, read))):
            return build(scope), {}
        labels = [label(scope) for label in self._labels]
        key = (*read, *map(labels.index, labels))
        if key not in self._known:
            body = build(scope)
            self._is_simple = not any(r.creates or r.effect is not None for r in body.regions)
            self._known[key] = labels, body
            return body, {}
        firsts, body = self._known[key]
        new: Relabelling = dict(zip(firsts, labels, strict=True))
        regions = [
            Region._make((*r[:2], new[r.label], *r[3:])) if r.label else r for r in body.regions
        ]
        return Body(body.name, tuple(regions), body.write), new
