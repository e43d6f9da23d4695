"""Brackets as they are written, with a blank for each label and for each list of objects.

All the members of a family of rules share one form, and differ in what fills its blanks.
"""

from collections.abc import Callable, Iterator
from itertools import chain, groupby, repeat
from operator import itemgetter
from typing import Any

from pstep.core import limits
from pstep.core.errors import PstepError
from pstep.core.languages import sides
from pstep.core.languages.brackets import Box
from pstep.core.languages.plingua import values
from pstep.core.languages.plingua.expressions import Expression, Expressions, Scope
from pstep.core.languages.plingua.families import Column, Family
from pstep.core.languages.plingua.values import Value
from pstep.core.languages.sides import Filler, Side
from pstep.core.model.multiset import Bag, Multiset, add
from pstep.core.model.numbers import abbreviated
from pstep.core.parsing.trees import Node, Token

ENVIRONMENT_MARK = "|"
"""In a box's label, stands between the label proper and that of its environment."""
Entries = tuple[Any, ...]
"""What fills each blank: a label, a `Bag`, or for `&{…}` a list with the entries of each turn."""


class Form:
    def __init__(self, expressions: Expressions, family: Family | None = None) -> None:
        self._expressions = expressions
        self._family = family or Family()
        self._blanks: list[Column] = []
        """In the order in which they are calculated."""
        self._labels: list[int] = []
        self._has_repeats = False

    def side(self, node: Node) -> Side:
        """Add a side to the form. The result builds its box from the entries."""
        return sides.side_of(list(self._fillers(node)))

    def entries(self, scope: Scope) -> Iterator[Entries]:
        """Each `next` fills the blanks from the scope as it then is."""
        columns = [blank(scope) for blank in self._blanks]
        return zip(*columns, strict=False) if columns else repeat(())

    def labels_picker(self) -> Callable[[Entries], object] | None:
        """Picks the labels from the entries, if there are some, and all the rest are bags."""
        return itemgetter(*self._labels) if self._labels and not self._has_repeats else None

    def _blank(self, expression: Expression, *nodes: Node) -> int:
        self._blanks.append(self._family.column(expression, *nodes))
        return len(self._blanks) - 1

    def _fillers(self, side: Node) -> Iterator[Filler]:
        parts = (part.children if part.data == "multiset" else [part] for part in side.children)
        items = (item for item in chain(*parts) if getattr(item, "type", "") != "EMPTY")
        for kind, run in groupby(items, lambda item: getattr(item, "data", "dissolution")):
            if kind == "object":
                yield self._objects(*run)
            elif kind == "dissolution":
                yield sides.dissolution
            else:
                yield from (getattr(self, f"_{kind}")(*item.children) for item in run)

    def _objects(self, *nodes: Node) -> Filler:
        at = self._blank(_bag(self._expressions, nodes), *nodes)
        return lambda entries, box: add(box.objects, entries[at])

    def _repeated(self, side: Node, ranges: Node) -> Filler:
        inner = Form(self._expressions)
        fillers, turns = list(inner._fillers(side)), self._expressions.ranges(ranges)
        has_membranes = any(part.data == "membrane" for part in side.children)

        def each_turn(scope: Scope) -> list[Entries]:
            found, entries = [], inner.entries(scope)
            for _ in turns(scope):
                found.append(next(entries))
                limits.check("membranes", len(found) * has_membranes)
            return found

        self._has_repeats = True
        return sides.repeated(fillers, itemgetter(self._blank(each_turn)))

    def _membrane(
        self, sign: Token | None, _: Token, side: Node, becomes: Node | None, labels: Node | None
    ) -> Filler:
        inside, label = self.side(side), None
        if labels:  # It is calculated before what follows an arrow inside, but read after that.
            label = itemgetter(at := self._blank(lambda scope: spell(scope), labels))
            self._labels.append(at)
        after = self.side(becomes.children[1]) if becomes else None
        if labels:
            spell = label_of(self._expressions, labels)
        if becomes and is_exchange(becomes):
            message = "<--> stands between two membranes, and not inside one"
            raise PstepError(message, self._expressions.position(becomes))
        return sides.membrane(inside, after, label, str(sign or "0")[0])


def box_of(expressions: Expressions, side: Node) -> Side:
    """A side that stands alone, as a function of the scope."""
    form = Form(expressions)
    build = form.side(side)
    return lambda scope: build(next(form.entries(scope)))


def label_of(expressions: Expressions, labels: Node) -> Expression:
    parts = [_label_part(expressions, node) for node in labels.children]
    if len(parts) > 2:
        message = "a membrane has one label, and at most one more for its environment"
        raise PstepError(message, expressions.position(labels))
    if len(parts) == 1:
        return parts[0]
    return lambda scope: ENVIRONMENT_MARK.join([part(scope) for part in parts])


def _label_part(expressions: Expressions, node: Node) -> Expression:
    if node.data == "name":
        return expressions.spelled(node)
    if node.data == "number" and not expressions.runtime.is_version_5:
        spelling = str(node.children[0])  # Version 4 tells '01 from '1.
        return lambda scope: spelling
    nodes = [node] if node.data == "number" else node.children
    parts = [expressions.compile(each) for each in nodes]
    if len(parts) == 1:
        return lambda scope: values.written(parts[0](scope))
    return lambda scope: ",".join([values.written(part(scope)) for part in parts])


def _bag(expressions: Expressions, nodes: tuple[Node, ...]) -> Expression:
    objects = [
        (expressions.spelled(name), factor and _count(expressions, factor))
        for name, factor in (node.children for node in nodes)
    ]
    first, has_count = objects[0]
    if len(objects) == 1 and not has_count:
        return lambda scope: ((first(scope), 1),)

    def bag(scope: Scope) -> Bag:
        found: Multiset = {}
        for name, count in objects:
            if copies := count(scope) if count else 1:
                key = name(scope)
                found[key] = found.get(key, 0) + copies
        return tuple(found.items())

    return bag


def _count(expressions: Expressions, factor: Node) -> Expression:
    amount = expressions.compile(factor)
    return expressions.checked(factor, lambda scope: _multiplicity(amount(scope)))


def _multiplicity(value: Value) -> int:
    if (count := values.whole(value)) < 0:
        raise PstepError(f"a multiplicity cannot be negative, and this is {abbreviated(count)}")
    return count


def is_exchange(becomes: Node) -> bool:
    return str(becomes.children[0])[0] in "<↔⟷"


def labelled(left: Box, right: Box) -> Box:
    """The right side, where a membrane with no label has that of the one on the left."""
    if left.boxes and any(box.label is None for box in right.boxes):
        for at, box in enumerate(right.boxes):
            box.label = box.label or left.boxes[min(at, len(left.boxes) - 1)].label
    return right
