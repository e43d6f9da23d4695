"""Building one side of a rule in bracket notation, for given values of its variables."""

from collections.abc import Callable, Iterable
from typing import Any

from pstep.core import limits
from pstep.core.languages.brackets import Box

Scope = Any
"""Whatever a language keeps the values in."""
Side = Callable[[Scope], Box]
Filler = Callable[[Scope, Box], None]
"""Writes an item into a box."""


def side_of(fillers: list[Filler]) -> Side:
    def build(scope: Scope) -> Box:
        box = Box(None, None, {}, [])
        for fill in fillers:
            fill(scope, box)
        return box

    return build


def objects(name: Callable[[Scope], str], count: Callable[[Scope], int] | None) -> Filler:
    def fill(scope: Scope, box: Box) -> None:
        if copies := count(scope) if count else 1:
            key = name(scope)
            box.objects[key] = box.objects.get(key, 0) + copies

    return fill


def dissolution(scope: Scope, box: Box) -> None:
    box.dissolves = True


def repeated(fillers: list[Filler], scopes: Callable[[Scope], Iterable[Scope]]) -> Filler:
    def fill(scope: Scope, box: Box) -> None:
        for inner in scopes(scope):
            for filler in fillers:
                filler(inner, box)

    return fill


def membrane(
    inside: Side,
    becomes: Side | None,
    label: Callable[[Scope], str] | None,
    charge: str | None,
    is_new: bool = False,
    allowance: limits.Allowance | None = None,
) -> Filler:
    def fill(scope: Scope, box: Box) -> None:
        made = inside(scope)
        made.label, made.charge = label(scope) if label else None, charge
        made.becomes, made.is_new = becomes(scope) if becomes else None, is_new
        made.objects_before = len(box.objects)
        box.boxes.append(made)
        if allowance:
            allowance.spend()
        elif len(box.boxes) > 99:
            limits.check("membranes", len(box.boxes))

    return fill
