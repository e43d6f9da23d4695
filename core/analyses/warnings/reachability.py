"""What could ever be where, without running the model.

All membranes of one label and kind are taken as one *site*, which keeps every object and charge
that it has ever had. So whatever is impossible here is impossible in every run.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field

from pstep.core.model.model import Model
from pstep.core.model.names import Template, family, parts
from pstep.core.model.rules import Dissolve, Divide, Region, Relation, Rule, Seed


def could_be_equal(one: str, other: str) -> bool:
    if isinstance(one, Template):
        return one.admits(*parts(other))
    return other.admits(*parts(one)) if isinstance(other, Template) else one == other


class Names:
    """A set of names, of which some may be templates."""

    def __init__(self, names: Iterable[str] = ()) -> None:
        self.all: dict[str, None] = {}
        self._templates: dict[tuple[str, int], list[str]] = {}
        for name in names:
            self.add(name)

    def add(self, name: str) -> bool:
        if name in self.all:
            return False
        self.all[name] = None
        if isinstance(name, Template):
            self._templates.setdefault(family(name), []).append(name)
        return True

    def __contains__(self, name: str) -> bool:
        if name in self.all:
            return True
        if isinstance(name, Template):
            kin = (other for other in self.all if other.startswith(name.base))
            return any(could_be_equal(name, other) for other in kin)
        others = self._templates and self._templates.get(family(name))
        return bool(others and any(could_be_equal(name, other) for other in others))


@dataclass(eq=False, repr=False)
class Site:
    label: str
    kind: str
    objects: Names = field(default_factory=Names)
    charges: set[str] = field(default_factory=set)
    parents: dict["Site", None] = field(default_factory=dict)
    children: dict["Site", None] = field(default_factory=dict)
    successors: dict["Site", None] = field(default_factory=dict)
    """Where its contents can end up by a dissolution, or by a division that changes the label."""


class Reachability:
    def __init__(self, model: Model) -> None:
        self._model = model
        self._sites: dict[tuple[str, str], Site] = {}
        self._at_home: dict[str | None, list[Site]] = {}
        self._waiting: dict[object, set[Rule]] = {}
        self._news: set[object] = set()
        self.live: dict[Rule, list[dict[Site, None]]] = {}
        """For each rule that might fire, the sites that each of its regions can be."""
        self._patterned = {
            family(name)
            for rule in model.rules
            if rule.schema
            for region in rule.regions
            for name, _ in (*region.takes, *region.promoters, *region.products())
            if isinstance(name, Template)
        }
        for rule in model.rules:
            for region in rule.regions:
                for name, _ in region.takes + region.promoters:
                    self._waiting.setdefault(self.topic(name), set()).add(rule)
                if region.charge:
                    self._waiting.setdefault(("charge", region.charge), set()).add(rule)
        self._waiting["structure"] = set(model.rules)
        self.environment = self._plant(model.environment, None)
        self._put(self.environment, model.inexhaustible)
        while self._news:
            news, self._news = self._news, set()
            woken = set().union(*(self._waiting.get(key, ()) for key in news))
            for rule in sorted(woken, key=lambda rule: rule.order):
                for anchor in list(self._at_home.get(rule.home, ())):
                    self._try(rule, anchor)

    def topic(self, name: str) -> object:
        """Equal for two names that could be the same object."""
        return family(name) if self._patterned and family(name) in self._patterned else name

    def candidates(self, rule: Rule, anchor: Site, is_strict: bool = True) -> list[list[Site]]:
        """The sites for each region. Unless strict, whatever their objects and charges."""
        found: list[list[Site]] = []
        for region in rule.regions:
            sites = _related(region, found[region.via]) if found else [anchor]
            found.append([site for site in sites if not (is_strict and lacks(region, site))])
        return found

    def homes(self, rule: Rule) -> list[Site]:
        return self._at_home.get(rule.home, [])

    def _try(self, rule: Rule, anchor: Site) -> None:
        if lacks(rule.regions[0], anchor):
            return
        found = self.candidates(rule, anchor) if rule.regions[1:] else [[anchor]]
        if any(not (sites or r.every) for r, sites in zip(rule.regions, found, strict=True)):
            return
        known = self.live.setdefault(rule, [{} for _ in found])
        for region, sites, seen in zip(rule.regions, found, known, strict=True):
            seen.update(dict.fromkeys(sites))
            for site in sites:
                self._apply(region, site)

    def _apply(self, region: Region, site: Site) -> None:
        self._put(site, dict(region.gives))
        self._charge(site, region.new_charge)
        for seed in region.creates:
            self._plant(seed, site)
        if isinstance(region.effect, Dissolve):
            for parent in list(site.parents):
                self._pass_on(site, parent)
        elif isinstance(region.effect, Divide):
            for daughter in region.effect.daughters:
                result = self._site(daughter.label, daughter.label) if daughter.label else site
                for parent in list(site.parents):
                    self._nest(result, parent)
                self._pass_on(site, result)
                self._put(result, dict(daughter.gives))
                for charge in daughter.charge or "0+-" * (result is not site):
                    self._charge(result, charge)

    def _site(self, label: str, kind: str) -> Site:
        if (label, kind) not in self._sites:
            site = self._sites[label, kind] = Site(label, kind)
            for home in (*self._model.kind(kind).homes, *[None] * (len(self._sites) > 1)):
                self._at_home.setdefault(home, []).append(site)
            self._news.add("structure")
        return self._sites[label, kind]

    def _plant(self, seed: Seed, parent: Site | None) -> Site:
        site = self._site(seed.label, seed.kind)
        self._put(site, dict(seed.objects))
        self._charge(site, seed.charge)
        if parent:
            self._nest(site, parent)
        for child in seed.children:
            self._plant(child, site)
        return site

    def _nest(self, child: Site, parent: Site) -> None:
        if parent not in child.parents:
            child.parents[parent] = parent.children[child] = None
            self._news.add("structure")
            for successor in list(parent.successors):
                self._nest(child, successor)

    def _pass_on(self, site: Site, successor: Site) -> None:
        if successor not in site.successors:
            site.successors[successor] = None
            self._put(successor, list(site.objects.all))
            for child in list(site.children):
                self._nest(child, successor)

    def _put(self, site: Site, names: Iterable[str]) -> None:
        if fresh := [name for name in names if site.objects.add(name)]:
            self._news.update(map(self.topic, fresh))
            for successor in site.successors:
                self._put(successor, fresh)

    def _charge(self, site: Site, charge: str | None) -> None:
        if charge and charge not in site.charges:
            site.charges.add(charge)
            self._news.add(("charge", charge))


def lacks(region: Region, site: Site) -> tuple[str, str] | None:
    """Something that the region needs and the site never has: an `object` or a `charge`."""
    for name, _ in region.takes + region.promoters:
        if name not in site.objects:
            return "object", name
    if region.charge and region.charge not in site.charges:
        return "charge", region.charge
    return None


def _related(region: Region, bases: list[Site]) -> list[Site]:
    if region.relation is not Relation.CHILD:
        bases = list({parent: None for base in bases for parent in base.parents})
    if region.relation is Relation.OUTSIDE:
        return bases
    inside = {child: None for base in bases for child in base.children}
    return [s for s in inside if region.label is None or could_be_equal(region.label, s.label)]
