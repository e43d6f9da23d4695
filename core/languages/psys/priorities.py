"""The partial order that `priority` lines declare."""

from collections.abc import Collection
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise

from pstep.core import limits
from pstep.core.errors import Position, PstepError, suggest
from pstep.core.model.model import Priorities

Declared = dict[tuple[str, str], tuple[Position, Position]]
"""Pairs of a higher and a lower rule name, with the places where they are written."""


def transitive_closure(declared: Declared, rules: Collection[str]) -> Priorities:
    lower: dict[str, list[str]] = {}
    for pair, positions in declared.items():
        for name, position in zip(pair, positions, strict=True):
            if name not in rules:
                raise PstepError(f"there is no rule {name}", position, suggest(name, rules))
        lower.setdefault(pair[0], []).append(pair[1])
    below: dict[str | None, frozenset[str]] = {}
    pairs = limits.Allowance("expansion")
    try:
        for name in TopologicalSorter(lower).static_order():
            direct = lower.get(name, [])
            below[name] = frozenset(direct).union(*(below[other] for other in direct))
            pairs.spend(len(below[name]))
    except CycleError as error:
        cycle = error.args[1][::-1]
        message = f"these priorities form a cycle: {' > '.join(cycle)}"
        latest = max((declared[pair][0] for pair in pairwise(cycle)), key=lambda p: p.line)
        raise PstepError(message, latest, "Remove one of them.") from None
    return below
