"""Priorities as P-Lingua and UPLanguage have them: numbers that order the rules of one membrane.

The model has one order for all its rules. Where rules of two membranes with different numbers
cannot compete, ordering all rules by number allows the same maximal steps as ordering each
membrane's. Otherwise each home gets ranks of its own, which are ordered only against the homes that
share a membrane with it.
"""

from collections.abc import Iterator, Mapping
from itertools import product
from typing import NamedTuple

from pstep.core import limits
from pstep.core.model.model import Kind, Priorities, numbered_priorities
from pstep.core.model.modes import Mode
from pstep.core.model.names import Template, split
from pstep.core.model.rules import Dissolve, Divide, Region, Relation, Rule, Seed
from pstep.core.parsing.notes import Notes


def local_priorities(
    rules: list[Rule], environment: Seed, kinds: Mapping[str, Kind], notes: Notes, mode: Mode | None
) -> Priorities:
    """The order of rules whose ranks are numbers. It may give them other ranks."""
    numbers = {float(rule.rank) for rule in rules if rule.rank}
    if len(numbers) < 2:
        return {}
    homes, needs_own_ranks = _Homes(rules, environment, kinds), bool(mode and mode.can_end_early)
    for one, other in _rivals_across_membranes(rules, homes):
        if homes.meet(one.home, other.home):
            text = (
                f"where this rule and {other.name} of another membrane compete, pstep lets the "
                "smaller priority win, since both membranes may have both rules"
            )
            notes.add(one.position, text, ("priority", one.position))
        else:
            needs_own_ranks = True
    if not needs_own_ranks:
        return numbered_priorities(numbers)
    ranks: dict[str, tuple[str | None, float]] = {}
    for rule in rules:
        number, rule.rank = float(rule.rank or 0), f"{rule.rank} in {rule.home}"
        ranks[rule.rank] = rule.home, number
    limits.check("expansion", len(ranks) ** 2 // 2)
    return {
        rank: frozenset(r for r, (h, n) in ranks.items() if n > number and homes.meet(home, h))
        for rank, (home, number) in ranks.items()
    }


class _Homes:
    """Which membranes have the rules of each home. Where a run may change that, it errs on the
    side of more."""

    def __init__(self, rules: list[Rule], environment: Seed, kinds: Mapping[str, Kind]) -> None:
        regions = [region for rule in rules for region in rule.regions]
        self._grows = any(r.creates or isinstance(r.effect, Divide) for r in regions)
        self._moves = any(isinstance(r.effect, Dissolve) or any(r.new_labels()) for r in regions)
        self._together = {pair for kind in kinds.values() for pair in product(kind.homes, repeat=2)}
        self._holders: dict[str | None, list[tuple[Seed, str]]] = {}
        """The initial membranes of a home, each with the label of its parent."""
        nested = ((child, seed.label) for seed in environment.walk() for child in seed.children)
        for seed, parent in (environment, ""), *nested:
            for home in kinds[seed.kind].homes if seed.kind in kinds else (seed.kind,):
                self._holders.setdefault(home, []).append((seed, parent))

    def meet(self, one: str | None, other: str | None) -> bool:
        """Whether some membrane has the rules of both."""
        return one == other or (one, other) in self._together

    def can_be_apart(self, one: str | None, other: str | None) -> bool:
        """Whether one membrane can have the rules of the first, and another those of the second."""
        first, second = self._holders.get(one, []), self._holders.get(other, [])
        is_one = len(first) == len(second) == 1 and first[0][0] is second[0][0]
        return self._grows or not is_one

    def labels(self, rule: Rule, region: Region) -> frozenset[str] | None:
        """The labels that the region's membrane can have, or None for any."""
        if region.label and not isinstance(region.label, Template):
            return frozenset([region.label])
        holders = self._holders.get(rule.home, [])
        if self._moves or region.relation not in (Relation.ANCHOR, Relation.OUTSIDE):
            return None
        is_anchor = region.relation is Relation.ANCHOR
        return frozenset(seed.label if is_anchor else parent for seed, parent in holders)


class _Use(NamedTuple):
    home: str | None
    rank: str | None
    labels: frozenset[str] | None
    is_remote: bool


def _rivals_across_membranes(rules: list[Rule], homes: _Homes) -> Iterator[tuple[Rule, Rule]]:
    """Rules with different numbers that may want one object or slot from two membranes."""
    if not any(r.takes or r.claims for rule in rules for r in rule.regions[1:]):
        return
    taken = (name for rule in rules for region in rule.regions for name, _ in region.takes)
    patterned = {name.base for name in taken if isinstance(name, Template)}
    uses: dict[object, dict[_Use, Rule]] = {}
    for rule in rules:
        for number, region in enumerate(rule.regions):
            use = _Use(rule.home, rule.rank, homes.labels(rule, region), number > 0)
            for name, _ in region.takes:
                base = name.base if isinstance(name, Template) else split(name)[0]
                uses.setdefault(base if base in patterned else name, {}).setdefault(use, rule)
            for claim in region.claims:
                uses.setdefault((claim.slot,), {}).setdefault(use, rule)
    for users in uses.values():
        for one, other in product([use for use in users if use.is_remote], users):
            if (
                one.rank != other.rank
                and (one.labels is None or other.labels is None or one.labels & other.labels)
                and homes.can_be_apart(one.home, other.home)
            ):
                yield users[one], users[other]
