"""The index from an object to the rules that wait for it.

Membranes that look alike to the rules share one `Rulebook`, which is filled as objects turn up.
"""

from itertools import starmap
from typing import NamedTuple

from pstep.core.engine.instances import Instance, instances_at, is_home, placements, suits
from pstep.core.model.configuration import Configuration, Membrane
from pstep.core.model.model import Model
from pstep.core.model.multiset import Bag, Multiset
from pstep.core.model.names import Template, family
from pstep.core.model.rules import Properties, Region, Relation, Rule

Reader = tuple[Rule, int]
"""A rule that waits for an object, and the number of the region in which it does."""
Site = tuple[Relation, str | None]


class Use(NamedTuple):
    """What can happen to one object in one sort of membrane."""

    rewrite: str | None
    """The key of a rule that takes single copies with no rival, and so simply takes them all."""
    gives: Bag
    sends: Bag
    readers: list[Reader]
    is_private: bool
    """Its fate depends on nothing but the membrane's own objects."""


class Move(NamedTuple):
    """What a membrane does in a step by rules that concern no one else."""

    taken: Multiset
    given: Multiset
    sent: Multiset
    fired: dict[str, int]
    undecided: list[str]
    """The objects whose fate depends on other membranes, or on a choice."""


class Rulebook(dict[str, Use]):
    """Shared by the membranes with the same sites, charge and properties. Nothing in it depends
    on anything else, so nothing in it goes stale; it is emptied only to bound its size."""

    def __init__(self, library: "Library", sites: frozenset[Site], example: Membrane) -> None:
        self._library = library
        self._sites = sites
        self._example = Membrane(example.id, example.shape, {})
        self._is_root = example.parent is None
        self.moves: dict[tuple[tuple[str, int], ...], Move] = {}
        """The moves already worked out, by the whole multiset that made them."""

    def __missing__(self, name: str) -> Use:
        readers = [
            (rule, number)
            for rule, number in self._library.readers(self._sites, name)
            if suits(rule.regions[number], self._example)
        ]
        is_private = not self._is_root and all(starmap(self._is_private, readers))
        use = Use(None, (), (), readers, is_private)
        if is_private and len(readers) == 1:
            rule = readers[0][0]
            here, *outside = rule.regions
            if here.takes == ((name, 1),) and not here.promoters and rule.schema is None:
                use = Use(rule.key, here.gives, outside[0].gives if outside else (), readers, True)
        if len(self) > 100_000:
            self.clear()
        self[name] = use
        return use

    def _is_private(self, rule: Rule, number: int) -> bool:
        here = rule.regions[0]
        return (
            number == 0
            and (len(rule.regions) == 1 or _only_sends_out(rule))
            and rule.probability is None
            and not (self._library.model.strong_priority and rule.rank is not None)
            and here.new_charge in (None, self._example.charge)
            and not (here.claims or here.inhibitors or here.creates or here.sets)
            and here.effect is None
        )


class Library:
    """All the rulebooks of a model."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self._index: dict[object, dict[Site, list[Reader]]] = {}
        """By an object, or by the family of a template, and then by site."""
        self._used_sites: set[Site] = set()
        self._books: dict[tuple[tuple[Site, ...], str, Properties, bool], Rulebook] = {}
        for rule in model.rules:
            if rule.block and rule is not rule.block[0]:
                continue
            for number, region in enumerate(rule.regions):
                if region.takes or region.promoters:
                    self._used_sites.add(site := _site(rule, region))
                    for name in dict(region.takes + region.promoters):
                        key = family(name) if isinstance(name, Template) else name
                        self._index.setdefault(key, {}).setdefault(site, []).append((rule, number))
        self._has_templates = any(rule.schema for rule in model.rules)
        self._unfed = [
            r for r in model.rules if model.inexhaustible and _may_need_nothing(model, r)
        ]

    def endless(self, configuration: Configuration) -> list[Instance]:
        """The enabled instances that take only what never runs out. No arrival announces them."""
        model, root = self.model, configuration.root
        return [
            instance
            for rule in self._unfed
            for anchor in (root, *root.children)
            if is_home(model, rule, anchor)
            for placed in placements(model, rule, anchor)
            for instance in instances_at(model, rule, placed)
            if not instance.demands and instance.obstacle() is None
        ]

    def readers(self, sites: frozenset[Site], name: str) -> list[Reader]:
        found = self._indexed(sites, name)
        if self._has_templates and (patterned := self._indexed(sites, family(name))):
            found += [
                (rule, number)
                for rule, number in dict.fromkeys(patterned)
                if any(at == number and t.stands_for(name) for at, t in rule.templates)
            ]
        return found

    def _indexed(self, sites: frozenset[Site], key: object) -> list[Reader]:
        if (by_site := self._index.get(key)) is None:
            return []
        fewer, more = (sites, by_site) if len(sites) < len(by_site) else (by_site, sites)
        shared = list(filter(more.__contains__, fewer))
        if len(shared) < 2:
            return list(by_site[shared[0]]) if shared else []
        found = [reader for site in shared for reader in by_site[site]]
        return sorted(found, key=lambda reader: (reader[0].order, reader[1]))

    def sites(self, membrane: Membrane) -> tuple[Site, ...]:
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
        return tuple(site for site in sites if site in self._used_sites)

    def book(self, sites: tuple[Site, ...], membrane: Membrane) -> Rulebook:
        key = sites, membrane.charge, membrane.properties, membrane.parent is None
        if key not in self._books:
            self._books[key] = Rulebook(self, frozenset(sites), membrane)
        return self._books[key]

    def forget_moves(self) -> None:
        for book in self._books.values():
            book.moves.clear()


def _only_sends_out(rule: Rule) -> bool:
    other = rule.regions[1]
    asks_nothing = Region(Relation.OUTSIDE, gives=other.gives, may_coincide=other.may_coincide)
    return len(rule.regions) == 2 and other == asks_nothing


def _may_need_nothing(model: Model, rule: Rule) -> bool:
    is_outside = rule.home in model.kind(model.environment.kind).homes
    return all(
        region.relation is (Relation.ANCHOR if is_outside else Relation.OUTSIDE)
        and (name in model.inexhaustible or isinstance(name, Template))
        for region in rule.regions
        for name, _ in region.takes
    )


def _site(rule: Rule, region: Region) -> Site:
    """Where a region can be: at a home, around one, or in any other membrane with a label."""
    if region.relation in (Relation.ANCHOR, Relation.OUTSIDE):
        return region.relation, rule.home
    return Relation.CHILD, None if isinstance(region.label, Template) else region.label
