"""What differs between two configurations, whatever ids their membranes have."""

from collections import Counter
from collections.abc import Iterator
from itertools import zip_longest
from typing import NamedTuple

from pstep.core.model.configuration import Configuration, Membrane
from pstep.core.model.equal_membranes import signature
from pstep.core.model.multiset import difference, in_order
from pstep.core.model.numbers import abbreviated


class Difference(NamedTuple):
    path: str
    kind: str
    """`count`, `charge`, `property` or `membrane`."""
    name: str
    a: int | str | None
    b: int | str | None

    def told(self, first: str, second: str) -> str:
        """`first` and `second` are what to call the two runs."""
        if self.kind == "membrane":
            return f"{self.path}: a membrane that only {first if self.a else second} has"
        a, b = (abbreviated(v) if isinstance(v, int) else v or "none" for v in (self.a, self.b))
        return f"{self.path}: {self.name or self.kind} is {a} in {first}, {b} in {second}"


def differences(a: Configuration, b: Configuration) -> list[Difference]:
    return list(_between(a.root, b.root))


def _between(a: Membrane, b: Membrane) -> Iterator[Difference]:
    if a.charge != b.charge:
        yield Difference(a.path, "charge", "", a.charge, b.charge)
    mine, theirs = dict(a.properties), dict(b.properties)
    for name in sorted(mine.keys() | theirs):
        if mine.get(name) != theirs.get(name):
            yield Difference(a.path, "property", name, mine.get(name), theirs.get(name))
    for name in in_order(difference(a.objects, b.objects)):
        yield Difference(a.path, "count", name, a.objects.get(name, 0), b.objects.get(name, 0))
    for label in dict.fromkeys([*a.groups, *b.groups]):
        ones, others = (
            [m.groups[label][id] for id in sorted(m.groups.get(label, ()))] for m in (a, b)
        )
        if len(ones) > 1 or len(others) > 1:
            ones, others = _without(ones, others), _without(others, ones)
        for one, other in zip_longest(ones, others):
            if one and other:
                yield from _between(one, other)
            else:
                path = (one or other).path
                yield Difference(path, "membrane", "", int(bool(one)), int(bool(other)))


def _without(membranes: list[Membrane], others: list[Membrane]) -> list[Membrane]:
    """Those that have no equal among the others."""
    spare, left = Counter(map(signature, others)), []
    for membrane in membranes:
        spare[key := signature(membrane)] -= 1
        if spare[key] < 0:
            left.append(membrane)
    return left
