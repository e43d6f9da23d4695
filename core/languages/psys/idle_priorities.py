"""Finding the priorities that change no step.

A priority only makes the lower rule wait until the higher is not allowed. When that happens depends
on the higher rule's rivals, on the rules above those, on their rivals, and so on. If the lower rule
and all below it are none of these, they can always go last, and waiting costs them nothing.
"""

from collections.abc import Hashable, Iterable, Iterator
from functools import cached_property
from typing import NamedTuple

from pstep.core.errors import Position
from pstep.core.languages.psys.priorities import Declared
from pstep.core.model.model import Model
from pstep.core.model.names import Template, family
from pstep.core.model.rules import Rule


class _Want(NamedTuple):
    """An object that a rule takes, or a slot that it claims."""

    thing: Hashable
    label: str | None
    """None if it could be in any membrane."""
    shared_as: str | None = None


def idle_priorities(model: Model, declared: Declared) -> Iterator[tuple[Position, str]]:
    """One for each line. Most are cleared by one instance of each rule, which is quick."""
    if not declared:
        return
    sample = _Rivalry(model, declared, {rule.name: rule for rule in model.rules}.values())
    whole = _Rivalry(model, declared, model.rules)
    told = set()
    for (higher, lower), (position, _) in declared.items():
        if position[:2] in told or sample.matters(higher, lower) or whole.matters(higher, lower):
            continue
        told.add(position[:2])
        message = (
            f"the priority {higher} > {lower} changes nothing: the rules compete for no object, so "
            "neither holds up the other. With option strong_priority, a rule waits while a higher "
            "one could fire in the same membrane."
        )
        yield position, message


class _Rivalry:
    def __init__(self, model: Model, declared: Declared, rules: Iterable[Rule]) -> None:
        self._model = model
        self._rules = rules
        self._above: dict[str, list[str]] = {}
        for higher, lower in declared:
            self._above.setdefault(lower, []).append(higher)

    @cached_property
    def _named(self) -> dict[str, list[Rule]]:
        named: dict[str, list[Rule]] = {}
        for rule in self._rules:
            named.setdefault(rule.name, []).append(rule)
        return named

    @cached_property
    def _wants(self) -> dict[str, set[_Want]]:
        patterned = {family(n) for rule in self._rules if rule.schema for _, n in rule.templates}
        wants: dict[str, set[_Want]] = {}
        for rule in self._rules:
            own = wants.setdefault(rule.name, set())
            for region in rule.regions:
                label = None if isinstance(region.label, Template) else region.label
                for name, _ in region.takes:
                    is_patterned = patterned and family(name) in patterned
                    own.add(_Want(family(name) if is_patterned else name, label))
                own.update(_Want((claim.slot,), label, claim.value) for claim in region.claims)
        return wants

    @cached_property
    def _wanters(self) -> dict[Hashable, dict[str | None, list[tuple[str, str | None]]]]:
        """By thing and by label: the rules that want it, and as what they would share it."""
        wanters: dict[Hashable, dict[str | None, list[tuple[str, str | None]]]] = {}
        for name, wants in self._wants.items():
            for thing, label, shared_as in wants:
                wanters.setdefault(thing, {}).setdefault(label, []).append((name, shared_as))
        return wanters

    def _rivals(self, want: _Want) -> Iterator[str]:
        by_label = self._wanters[want.thing]
        for label in by_label if want.label is None else (want.label, None):
            for name, shared_as in by_label.get(label, ()):
                if shared_as is None or shared_as != want.shared_as:
                    yield name

    def matters(self, higher: str, lower: str) -> bool:
        # Having any priority takes a block out of the sharing by DCBA.
        if any(rule.block for name in (higher, lower) for rule in self._named[name]):
            return True
        lowers = {lower, *self._model.below[lower]}
        awaited, seen, asked = [higher], {higher}, set[_Want]()
        for name in awaited:
            wants = self._wants[name] - asked
            asked |= wants
            rivals = {name, *(rival for want in wants for rival in self._rivals(want))}
            if rivals & lowers or (self._model.strong_priority and self._meets(name, lowers)):
                return True
            above = {each for rival in rivals for each in self._above.get(rival, ())} - seen
            awaited += above
            seen |= above
        return False

    def _meets(self, name: str, others: set[str]) -> bool:
        """Whether one membrane can have this rule and one of the others."""
        mine = {rule.home for rule in self._named[name]}
        theirs = {rule.home for other in others for rule in self._named[other]}
        return None in mine | theirs or bool(mine & theirs)
