"""The index from an object to the rules that read it. It depends on the model alone."""

from collections import defaultdict

from pstep.core import limits
from pstep.core.engine.instances import (
    Instance,
    Placement,
    instances_at,
    is_home,
    placements,
    placements_through,
    suits,
)
from pstep.core.model.configuration import Configuration, Membrane
from pstep.core.model.model import Model
from pstep.core.model.names import Template, family, split
from pstep.core.model.rules import Region, Relation, Rule

Reader = tuple[Rule, int]
"""A rule that takes an object or needs it as a promoter, and the region in which it does."""
Site = tuple[Relation, str | None]
"""A part that a membrane can play in a rule: its home, around its home, or another by label."""
_AT_HOME = Relation.ANCHOR, Relation.OUTSIDE


class RuleIndex:
    def __init__(self, model: Model) -> None:
        self.model = model
        self._readers: defaultdict[object, list[Reader]] = defaultdict(list)
        """By an object, or by the family of a template."""
        self._index: dict[object, dict[Site, list[Reader]]] = {}
        """The same, and then by site, for the keys that were asked for. Most never are."""
        self._used_sites: set[Site] = set()
        for rule in model.rules:
            if rule.block and rule is not rule.block[0]:
                continue
            for number, region in enumerate(rule.regions):
                if read := region.takes + region.promoters:
                    self._used_sites.add(_site(rule, region))
                    for name, _ in dict(read).items() if len(read) > 1 else read:
                        key = family(name) if isinstance(name, Template) else name
                        self._readers[key].append((rule, number))
        self._has_templates = any(rule.schema for rule in model.rules)
        self._unfed = [
            rule
            for rule in model.rules
            if (model.inexhaustible or not rule.regions[0].takes) and _may_need_nothing(model, rule)
        ]

    def allowed(self, configuration: Configuration) -> list[Instance]:
        """Every instance that is allowed at the start of the next step. A block counts as one."""
        placed_rules: dict[tuple[Rule, Placement], None] = {}
        for membrane in configuration.by_id.values():
            sites = self.sites(membrane) if membrane.objects else frozenset()
            for name in membrane.objects:
                for rule, number in self.readers(sites, name):
                    if suits(rule.regions[number], membrane):
                        for placed in placements_through(self.model, rule, number, membrane):
                            placed_rules[rule, placed] = None
            limits.check("rules", len(placed_rules))
        found = (each for pair in placed_rules for each in instances_at(self.model, *pair))
        fed = [instance for instance in found if instance.demands and instance.obstacle() is None]
        return fed + self.unprompted(configuration)

    def unprompted(self, configuration: Configuration) -> list[Instance]:
        """The allowed instances that take nothing that can run out. No arrival announces them."""
        if not self._unfed:
            return []
        model, root = self.model, configuration.root
        return [
            instance
            for rule in self._unfed
            for anchor in (
                (root, *root.children) if rule.takes_objects else configuration.by_id.values()
            )
            if is_home(model, rule, anchor)
            for placed in placements(model, rule, anchor)
            for instance in instances_at(model, rule, placed)
            if not instance.demands and instance.obstacle() is None
        ]

    def readers(self, sites: frozenset[Site], name: str) -> list[Reader]:
        found = self._indexed(sites, name)
        if self._has_templates and (patterned := self._indexed(sites, family(name))):
            base, indices = split(name)
            found += {
                (rule, number): None
                for rule, number in patterned
                for at, template in rule.templates
                if at == number and template.admits(base, indices)
            }
        return found

    def members(self, sites: frozenset[Site], name: str) -> list[Reader]:
        """The readers, with every rule of a block and not just its first."""
        return [
            (rule, at if rule.home == first.home else [*map(_takes, rule.regions)].index(True))
            for first, at in self.readers(sites, name)
            for rule in first.block or (first,)
            if at < len(rule.regions) or rule.home != first.home
        ]

    def _indexed(self, sites: frozenset[Site], key: object) -> list[Reader]:
        if (by_site := self._index.get(key)) is None:
            if key not in self._readers:
                return []
            by_site = {}
            for rule, number in self._readers[key]:
                by_site.setdefault(_site(rule, rule.regions[number]), []).append((rule, number))
            self._index[key] = by_site
        fewer, more = (sites, by_site) if len(sites) < len(by_site) else (by_site, sites)
        shared = list(filter(more.__contains__, fewer))
        if len(shared) < 2:
            return list(by_site[shared[0]]) if shared else []
        found = [reader for site in shared for reader in by_site[site]]
        return sorted(found, key=lambda reader: (reader[0].order, reader[1]))

    def sites(self, membrane: Membrane) -> frozenset[Site]:
        """The parts that the membrane can play in rules, while the structure stays as it is."""
        kind = self.model.kind
        sites: list[Site] = [(Relation.ANCHOR, home) for home in kind(membrane.kind).homes]
        if membrane.parent is not None:
            sites += (
                (Relation.ANCHOR, None),
                (Relation.CHILD, membrane.label),
                (Relation.CHILD, None),
            )
        if membrane.groups:
            kinds = {c.kind for c in membrane.children} if self.model.kinds else membrane.groups
            homes = {home for name in kinds for home in kind(name).homes}
            sites += [(Relation.OUTSIDE, home) for home in (*sorted(homes), None)]
        return frozenset(self._used_sites.intersection(sites))


def _may_need_nothing(model: Model, rule: Rule) -> bool:
    if not model.inexhaustible:
        return not rule.takes_objects
    is_outside = rule.home in model.kind(model.environment.kind).homes
    return all(
        region.relation is (Relation.ANCHOR if is_outside else Relation.OUTSIDE)
        and (name in model.inexhaustible or isinstance(name, Template))
        for region in rule.regions
        for name, _ in region.takes
    )


def _takes(region: Region) -> bool:
    return bool(region.takes)


def _site(rule: Rule, region: Region) -> Site:
    if region.relation in _AT_HOME:
        return region.relation, rule.home
    return Relation.CHILD, None if isinstance(region.label, Template) else region.label
