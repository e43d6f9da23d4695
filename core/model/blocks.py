"""Blocks: rules with one left side, which split its applications by their probabilities."""

from collections.abc import Iterable
from operator import itemgetter

from pstep.core.model.rules import Region, Rule

TOLERANCE = 1e-9
"""Probabilities that miss 1 by less than this add up to 1."""
_ASKED = "relation", "via", "label", "charge", "takes", "promoters", "inhibitors", "needs", "claims"
_asked_by = itemgetter(*map(Region._fields.index, _ASKED))


def form_blocks(rules: Iterable[Rule]) -> list[tuple[Rule, ...]]:
    """Group rules with a probability by their left side and their claims, and tell them so."""
    groups: dict[object, list[Rule]] = {}
    for rule in rules:
        if rule.probability is not None:
            groups.setdefault((rule.home, left_side(rule)), []).append(rule)
    blocks = [tuple(group) for group in groups.values()]
    for block in blocks:
        for rule in block:
            rule.block = block
    return blocks


def left_side(rule: Rule) -> object:
    regions = rule.regions
    if len(regions) > 1 and (others := [_left(r) for r in regions[1:] if r.takes or r.claims]):
        return _left(regions[0]), frozenset(others)
    return _left(regions[0])


def _left(region: Region) -> object:
    if len(region.takes) > 1:
        region = region._replace(takes=tuple(sorted(region.takes)))
    return _asked_by(region)


def outcomes(block: tuple[Rule, ...]) -> list[Rule | None]:
    """What can become of one application of a block. None is nothing at all."""
    idle = sum(member.probability or 0 for member in block) < 1 - TOLERANCE
    return [*(member for member in block if member.probability), *[None] * idle]
