"""What leads to what: from a missing thing to the rules that make it, and on to what they lack."""

from collections.abc import Iterator
from itertools import product

from pstep.core.analyses.never.misses import Misses, Need
from pstep.core.analyses.warnings.reachability import Reachability, Site, could_be_equal
from pstep.core.model.model import Model
from pstep.core.model.network import SPIKE
from pstep.core.model.rules import Dissolve, Divide, Region, Rule


class Leads:
    def __init__(self, model: Model, misses: Misses) -> None:
        self._misses = misses
        self._network = model.network
        self._reach = Reachability(model)
        self._givers: dict[tuple[str, object], list[tuple[Rule, Need]]] = {}
        self._read: set[tuple[str | None, object]] = set()
        self._objects_seen: dict[str | None, list[str]] = {}
        for need in misses.stays:
            if need.kind == "object":
                self._objects_seen.setdefault(need.label, []).append(need.name)
        for rule in model.rules:
            for region, sites in zip(rule.regions, self._sites(rule), strict=True):
                for site, (name, _) in product(
                    sites, region.takes + region.promoters + region.inhibitors
                ):
                    self._read.add((site.label, self._reach.topic(name)))
                for gift in dict.fromkeys(g for site in sites for g in self._gifts(region, site)):
                    self._givers.setdefault(self._topic(gift), []).append((rule, gift))

    def _topic(self, need: Need) -> tuple[str, object]:
        return need.kind, self._reach.topic(need.name)

    def _sites(self, rule: Rule) -> list[list[Site]]:
        """For each region, where it could ever be."""
        found = [self._reach.candidates(rule, site, False) for site in self._reach.homes(rule)]
        regions = range(len(rule.regions))
        return [list({site: None for each in found for site in each[at]}) for at in regions]

    def _gifts(self, region: Region, site: Site) -> Iterator[Need]:
        """All that a rule can bring about through one region."""
        takes, gives, effect = dict(region.takes), dict(region.gives), region.effect
        made = [name for name, count in gives.items() if count > takes.get(name, 0)]
        yield from (Need(site.label, "object", name) for name in made)
        yield from (Need(site.label, "absence", name) for name in takes.keys() - gives.keys())
        yield from (Need(site.label, "property", f"{key}={value}") for key, value in region.sets)
        if region.emits and (network := self._network):
            for id in network.links[network.ids[site.label]]:
                yield Need("environment" if id < 0 else network.labels[id], "object", SPIKE)
        if region.new_charge:
            yield Need(site.label, "charge", region.new_charge)
        for seed in (each for created in region.creates for each in created.walk()):
            yield Need(seed.label, "charge", seed.charge)
            yield from (Need(seed.label, "object", name) for name, _ in seed.objects)
        held = [*self._objects_seen.get(site.label, ()), *gives]
        if isinstance(effect, Dissolve):
            yield from (Need(up.label, "object", name) for up in site.parents for name in held)
        for daughter in effect.daughters if isinstance(effect, Divide) else ():
            label, inherited = daughter.label or site.label, held * bool(daughter.label)
            yield from (Need(label, "object", name) for name in (*dict(daughter.gives), *inherited))
            yield from (Need(label, "property", f"{key}={value}") for key, value in daughter.sets)
            if daughter.charge not in (None, region.charge):
                yield Need(label, "charge", str(daughter.charge))
        for heir in site.successors.keys() - {site}:
            yield from (Need(heir.label, "object", name) for name in made)

    def makers(self, need: Need) -> list[Rule]:
        givers = self._givers.get(self._topic(need), ())
        found = (
            rule
            for rule, gift in givers
            if need.label in (None, gift.label) and could_be_equal(need.name, gift.name)
        )
        return list(dict.fromkeys(found))

    def is_read(self, need: Need) -> bool:
        return (need.label, self._reach.topic(need.name)) in self._read

    def needs(self, rule: Rule) -> list[Need]:
        """What it lacked at its nearest, its objects that are gone, and any charge never set."""
        miss = self._misses.nearest.get(rule)
        gone = (need for need in self.objects(rule) if not self._misses.is_left(need))
        charges = () if miss else self._charges(rule)
        never_set = (need for need in charges if not self._misses.stay(need))
        return list(dict.fromkeys([*(miss.needs if miss else ()), *gone, *never_set]))

    def _charges(self, rule: Rule) -> Iterator[Need]:
        for region, sites in zip(rule.regions, self._sites(rule), strict=True):
            yield from (
                Need(site.label, "charge", region.charge) for site in sites if region.charge
            )

    def objects(self, rule: Rule) -> list[Need]:
        return [
            Need(site.label, "object", name)
            for region, sites in zip(rule.regions, self._sites(rule), strict=True)
            for name, _ in region.takes + region.promoters
            for site in sites
        ]
