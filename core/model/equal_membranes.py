"""Telling which membranes are equal, whatever their ids."""

from collections.abc import Hashable, Iterator

from pstep.core.model.configuration import Membrane
from pstep.core.model.rules import Properties

_FEWEST_TO_FOLD = 3


def signature(membrane: Membrane) -> Hashable:
    """Equal for two membranes that hold the same, all the way down, with siblings in any order."""
    if not membrane.groups:
        return _own(membrane), frozenset(membrane.objects.items())
    levels = [[membrane]]
    while below := [child for above in levels[-1] for child in _children(above)]:
        levels.append(below)
    # Nested keys would overflow the stack. So a membrane names its children by their ranks among
    # the different membranes of their level.
    ranks: dict[int, int] = {}
    kinds = []
    for level in reversed(levels):
        keys = {
            each.id: (
                _own(each),
                tuple(sorted(each.objects.items())),
                tuple(sorted(ranks[child.id] for child in _children(each))),
            )
            for each in level
        }
        different = {key: rank for rank, key in enumerate(sorted(set(keys.values())))}
        ranks = {id: different[key] for id, key in keys.items()}
        kinds.append(tuple(different))
    return tuple(kinds)


def _own(membrane: Membrane) -> tuple[str, str, str, Properties]:
    return membrane.label, membrane.kind, membrane.charge, membrane.properties


def _children(membrane: Membrane) -> Iterator[Membrane]:
    """In any order."""
    return (child for group in membrane.groups.values() for child in group.values())


def folded_children(membrane: Membrane) -> list[list[Membrane]]:
    """The children in order, with equal ones together wherever a label has several."""
    folds: dict[Hashable, list[Membrane]] = {}
    for child in membrane.children:
        is_crowded = len(membrane.groups[child.label]) >= _FEWEST_TO_FOLD
        folds.setdefault(signature(child) if is_crowded else child.id, []).append(child)
    return list(folds.values())
