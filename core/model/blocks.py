"""Blocks: rules with one left side, which split its applications by their probabilities."""

from collections import defaultdict
from collections.abc import Iterable
from operator import itemgetter

from pstep.core.model.rules import Region, Rule

TOLERANCE = 1e-9
"""Probabilities that miss 1 by less than this add up to 1."""
_ASKED = "relation", "via", "label", "charge", "takes", "promoters", "inhibitors", "needs", "claims"
_asked_by = itemgetter(*map(Region._fields.index, _ASKED))


def form_blocks(rules: Iterable[Rule]) -> list[tuple[Rule, ...]]:
    """Tell each rule with a probability its block."""
    blocks = by_left_side(rules)
    for block in blocks:
        for rule in block:
            rule.block = block
    return blocks


def by_left_side(rules: Iterable[Rule]) -> list[tuple[Rule, ...]]:
    """The rules with a probability, grouped by their home, their left side and their claims."""
    groups: defaultdict[object, list[Rule]] = defaultdict(list)
    for rule in rules:
        if rule.probability is not None:
            groups[rule.home, left_side(rule)].append(rule)
    return list(map(tuple, groups.values()))


def left_side(rule: Rule) -> object:
    regions = rule.regions
    if len(regions) == 1 and len(regions[0].takes) == 1:
        return _asked_by(regions[0])
    others = frozenset([_left(r) for r in regions[1:] if r.takes or r.claims])
    return (_left(regions[0]), others) if others else _left(regions[0])


def _left(region: Region) -> object:
    if len(region.takes) > 1:
        region = region._replace(takes=tuple(sorted(region.takes)))
    return _asked_by(region)


def outcomes(block: tuple[Rule, ...]) -> list[Rule | None]:
    """What can become of one application of a block. None is nothing at all."""
    idle = sum(member.probability or 0 for member in block) < 1 - TOLERANCE
    return [*(member for member in block if member.probability), *[None] * idle]
