"""Copying the rules of a large family that differ only in their labels from one that is built."""

from collections.abc import Callable, Iterable, Mapping
from typing import NamedTuple

from pstep.core.languages.psys.expressions import Expressions
from pstep.core.languages.psys.values import Scope
from pstep.core.model.rules import Region
from pstep.core.parsing.trees import Node, Token

Relabelling = Mapping[str | None, str]
_KEY_TYPES = {int, str, type(None)}
_MOST_KEPT = 4096


class Body(NamedTuple):
    name: str
    regions: tuple[Region, ...]
    write: Callable[[Relabelling], str]


def words_in(nodes: Iterable[Node]) -> list[str]:
    """Of their own tokens, all that could be names of variables: `neg_i` may read `i`."""
    words = {str(child) for node in nodes for child in node.children if type(child) is Token}
    words |= {word.partition("_")[2] for word in words if "_" in word}
    return sorted([word for word in words if word[:1].isalpha()])


def _spelling(node: Node | str | None) -> object:
    return (node.data, *map(_spelling, node.children)) if isinstance(node, Node) else node


class Prototypes:
    def __init__(self, expressions: Expressions, nodes: list[Node]) -> None:
        """`nodes` are all those of the written rule."""
        self._is_simple = not any(n.find("membrane") for n in nodes if n.data == "comprehension")
        found = [node for node in nodes if node.data == "label"]
        self._words = words_in(set(nodes).difference(*(node.find() for node in found)))
        labels = [node.children[0] for node in found if node.children[0] != "*"]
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
            if len(self._known) > _MOST_KEPT:  # A run can bind its variables without end.
                self._known.clear()
            self._known[key] = labels, body
            return body, {}
        firsts, body = self._known[key]
        new: Relabelling = dict(zip(firsts, labels, strict=True))
        regions = [
            Region._make((*r[:2], new[r.label], *r[3:])) if r.label else r for r in body.regions
        ]
        return Body(body.name, tuple(regions), body.write), new
