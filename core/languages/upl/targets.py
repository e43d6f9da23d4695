"""Warnings about rules that name a membrane which is not there, and so can never apply."""

from collections.abc import Mapping

from pstep.core.model.model import Kind
from pstep.core.model.names import Template
from pstep.core.model.rules import Region, Relation, Rule, Seed
from pstep.core.parsing.notes import Notes


def note_missing_targets(
    rules: list[Rule], environment: Seed, kinds: Mapping[str, Kind], notes: Notes
) -> None:
    regions = [region for rule in rules for region in rule.regions]
    made = [seed for region in regions for seed in region.creates]
    is_fixed = not made and all(region.effect is None for region in regions)
    tops = environment, *made
    nested = [(child, seed) for top in tops for seed in top.walk() for child in seed.children]
    labels = {seed.label for seed in made} | {child.label for child, _ in nested}
    # Where the structure changes, any membrane may come to be anywhere.
    anywhere = None if any(isinstance(label, Template) for label in labels) else labels
    reaching: dict[str | None, list[tuple[Rule, Region]]] = {}
    for rule in rules:
        for region in rule.regions[1:]:
            reaching.setdefault(rule.home, []).append((rule, region))
    for seed, parent in *((top, None) for top in tops), *nested:
        kind, children, siblings = kinds[seed.kind], anywhere, anywhere
        if is_fixed:
            children = {child.label for child in seed.children}
            beside = parent.children if parent and kind.tunnels else ()
            siblings = {other.label for other in beside if other is not seed}
        tunnels = set(kind.tunnels) if siblings is None else siblings.intersection(kind.tunnels)
        for rule, region in (each for home in kind.homes for each in reaching.get(home, ())):
            lack = None
            if region.relation is Relation.OUTSIDE and seed is environment:
                lack = "has nothing outside it"
            elif region.relation is Relation.TUNNEL and _lacks(region, tunnels):
                lack = f"has no tunnel to {region.label or 'any membrane'}"
                if region.label in kind.tunnels:
                    lack += ", since no membrane beside it has that name"
            elif region.relation is Relation.CHILD and _lacks(region, children):
                lack = f"has no {f'membrane {region.label}' if region.label else 'membrane'} inside"
            if lack:
                effect = "sends nothing" if region.every else "cannot use that target"
                text = f"{seed.label} {lack}, so {rule.name} {effect} there"
                notes.add(rule.position, text, (rule.position, lack))


def _lacks(region: Region, labels: set[str] | None) -> bool:
    if labels is None:
        return False
    is_any = region.label is None or isinstance(region.label, Template)
    return not labels if is_any else region.label not in labels
