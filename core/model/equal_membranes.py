"""Telling which membranes are equal, whatever their ids."""

from collections.abc import Hashable

from pstep.core.model.configuration import Membrane

_FEWEST_TO_FOLD = 3


def signature(membrane: Membrane) -> Hashable:
    """Equal for two membranes that hold the same, all the way down, with siblings in any order."""
    inside: dict[Hashable, int] = {}
    for group in membrane.groups.values():
        for child in group.values():
            key = signature(child)
            inside[key] = inside.get(key, 0) + 1
    own = membrane.label, membrane.kind, membrane.charge, membrane.properties
    return own, frozenset(membrane.objects.items()), frozenset(inside.items()) if inside else None


def folded_children(membrane: Membrane) -> list[list[Membrane]]:
    """The children in order, with equal ones together wherever a label has several."""
    folds: dict[Hashable, list[Membrane]] = {}
    for child in membrane.children:
        is_crowded = len(membrane.groups[child.label]) >= _FEWEST_TO_FOLD
        folds.setdefault(signature(child) if is_crowded else child.id, []).append(child)
    return list(folds.values())
