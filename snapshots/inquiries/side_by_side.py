"""One step of two runs, in rows that set like against like."""

from collections.abc import Hashable, Iterator, Mapping
from itertools import zip_longest
from typing import NamedTuple

from pstep.core.model.configuration import Membrane
from pstep.core.model.equal_membranes import signature
from pstep.core.model.multiset import in_order
from pstep.core.model.network import Timers
from pstep.core.model.numbers import abbreviated, digits
from pstep.snapshots.inquiries.diff import fired_by_name
from pstep.snapshots.runs.cursor import Cursor

_MOST_SHOWN_WHOLE = 12
"""Of more membranes than this, only those that differ are listed."""
_Pair = tuple[Membrane | None, Membrane | None]


class Row(NamedTuple):
    a: str
    b: str
    is_heading: bool = False
    ids: tuple[str, str] = "", ""
    """Of membranes whose path repeats. They are no part of a difference."""

    @property
    def differs(self) -> bool:
        return self.a != self.b


def side_by_side(a: Cursor, b: Cursor, step: int) -> list[Row]:
    """Moves both cursors to the step. A run that ends before it stays at its end, and says so."""
    for cursor in a, b:
        cursor.seek(min(step, cursor.store.last(cursor.branch)))
    rows = [Row(_ending(a, step), _ending(b, step))] if min(a.number, b.number) < step else []
    pairs = list(_paired(a.configuration.root, b.configuration.root))
    is_whole = len(pairs) <= _MOST_SHOWN_WHOLE
    equal = 0
    for one, other in pairs:
        if is_whole or _own(one) != _own(other):
            rows.append(Row(_heading(one), _heading(other), True, (_id(one), _id(other))))
            rows += _counts(one.objects if one else {}, other.objects if other else {}, ", ")
        elif one and one.parent:  # The environment is no membrane.
            equal += 1
    if equal:
        rest = f"({equal:,} equal membranes)"
        rows.append(Row(rest, rest))
    fired = [
        {f"{rule} in {path}": times for (rule, path), times in fired_by_name(cursor).items()}
        if cursor.number == step
        else {}
        for cursor in (a, b)
    ]
    if any(fired):
        rows += Row("fired", "fired", is_heading=True), *_counts(fired[0], fired[1], "; ")
    return rows


def _ending(cursor: Cursor, step: int) -> str:
    if cursor.number == step:
        return ""
    return f"({'halted at' if cursor.step.halted else 'recorded to'} step {cursor.number})"


def _own(membrane: Membrane | None) -> object:
    return membrane and (membrane.charge, membrane.properties, membrane.objects)


def _heading(membrane: Membrane | None) -> str:
    if membrane is None:
        return ""
    state = [membrane.charge] * (membrane.charge != "0") + list(map("=".join, membrane.properties))
    state = Timers.of(membrane.properties).words if membrane.is_neuron else state
    return membrane.path + (f" ({', '.join(state)})" if state else "")


def _id(membrane: Membrane | None) -> str:
    return f" {membrane.address}" if membrane and membrane.title != membrane.path else ""


def _counts(a: Mapping[str, int], b: Mapping[str, int], between: str) -> Iterator[Row]:
    """A row for each count that differs, and then one for all the others."""
    equal = []
    for name in in_order({**a, **b}):
        one, other = (f"{name} ×{abbreviated(s[name])}" if name in s else "" for s in (a, b))
        if a.get(name) == b.get(name):
            equal.append(one)
        elif one == other:  # Long counts can differ in the digits that were left out.
            yield Row(f"{name} ×{digits(a[name])}", f"{name} ×{digits(b[name])}")
        else:
            yield Row(one, other)
    if equal:
        yield Row(between.join(equal), between.join(equal))


def _paired(a: Membrane | None, b: Membrane | None) -> Iterator[_Pair]:
    """Two membranes, and all inside them."""
    yield a, b
    ours, theirs = a.children if a else [], b.children if b else []
    labels: dict[str, tuple[list[Membrane], list[Membrane]]] = {}
    for side, children in enumerate((ours, theirs)):
        for child in children:
            labels.setdefault(child.label, ([], []))[side].append(child)
    for ones, others in labels.values():
        for one, other in _matched(ones, others):
            yield from _paired(one, other)


def _matched(ones: list[Membrane], others: list[Membrane]) -> Iterator[_Pair]:
    """Namesakes that are equal go together, whatever their ids, and the rest in their order."""
    if len(ones) > 1 or len(others) > 1:
        spare: dict[Hashable, dict[int, Membrane]] = {}
        for other in others:
            spare.setdefault(signature(other), {})[other.id] = other
        single = []
        for one in ones:
            if equals := spare.get(signature(one)):
                yield one, equals.pop(one.id, None) or equals.popitem()[1]
            else:
                single.append(one)
        ones = single
        others = sorted((m for left in spare.values() for m in left.values()), key=lambda m: m.id)
    yield from zip_longest(ones, others)
