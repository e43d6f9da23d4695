"""Multisets: dictionaries from an object's name to its count, never zero."""

from collections.abc import Collection, Iterable, Mapping
from operator import countOf

from pstep.core.model.names import natural_key
from pstep.core.model.numbers import abbreviated

Multiset = dict[str, int]
Bag = tuple[tuple[str, int], ...]
"""A multiset that cannot change, as rules hold them."""


def add(multiset: Multiset, items: Iterable[tuple[str, int]], times: int = 1) -> None:
    """Add `items`, `times` over; with negative `times`, remove them."""
    for name, count in items:
        if total := multiset.get(name, 0) + count * times:
            multiset[name] = total
        else:
            multiset.pop(name, None)


def difference(left: Mapping[str, int], right: Mapping[str, int]) -> Multiset:
    """The signed counts by which `left` exceeds `right`."""
    result = dict(left)
    add(result, right.items(), -1)
    return result


def in_order(multiset: Mapping[str, int]) -> Multiset:
    return {name: multiset[name] for name in sorted(multiset, key=natural_key)}


def power(name: str, count: int) -> str:
    return name if count == 1 else f"{name}^{abbreviated(count)}"


def written(multiset: Mapping[str, int]) -> str:
    """`a^2 b`, in natural order."""
    return " ".join(power(name, count) for name, count in in_order(multiset).items())


def merge(multiset: Multiset, more: Multiset) -> None:
    """Like `add`, and much faster for objects that are not there yet."""
    if multiset.keys().isdisjoint(more):
        multiset.update(more)
    else:
        for name, count in more.items():
            multiset[name] = multiset.get(name, 0) + count


def remove(multiset: Multiset, less: Multiset) -> None:
    for name, count in less.items():
        if left := multiset.pop(name, 0) - count:
            multiset[name] = left


def each_once(table: dict[int, Multiset]) -> Collection[Multiset]:
    """The multisets of many membranes, or just one of them if they are all the same."""
    counts = table.values()
    if len(table) > 16 and (first := next(iter(counts))) is next(reversed(counts)):
        return (first,) if countOf(counts, first) == len(table) else counts
    return counts
