"""Skipping the search for an object's rules: membranes that look alike to them share its result."""

from typing import NamedTuple

from pstep.core.engine.index import Reader, RuleIndex, Site
from pstep.core.engine.instances import suits
from pstep.core.model.configuration import Membrane
from pstep.core.model.modes import Mode
from pstep.core.model.multiset import Bag
from pstep.core.model.rules import Region, Relation, Rule
from pstep.core.pacing import give_way

_MOST_KEPT = 100_000


class Use(NamedTuple):
    """What can happen to one object in one sort of membrane."""

    readers: list[Reader]
    is_private: bool
    """Its fate depends on nothing but the membrane's own objects."""
    rewrite: str | None = None
    """The key of a rule that takes single copies with no rival, and so simply takes them all."""
    gives: Bag = ()
    sends: Bag = ()


class Rulebook(dict[str, Use]):
    """The uses of objects, for one set of sites, charge and properties, filled as they turn up.

    A use depends on nothing else, so none goes stale. The book is emptied only to bound its size.
    """

    def __init__(self, index: RuleIndex, sites: frozenset[Site], example: Membrane) -> None:
        self._index = index
        self._sites = sites
        self._example = Membrane(example.id, example.shape, {})
        self._can_move = bool(example.parent) and index.model.mode is Mode.MAXIMALLY_PARALLEL
        """Whether such a membrane can settle anything by itself."""

    def __missing__(self, name: str) -> Use:
        give_way()
        found = self._index.readers(self._sites, name)
        readers = [(rule, at) for rule, at in found if suits(rule.regions[at], self._example)]
        is_private = self._can_move and all(not at and self._is_private(r) for r, at in readers)
        if is_private and len(readers) == 1 and _takes_only(rule := readers[0][0], name):
            here, *outside = rule.regions
            use = Use(readers, True, rule.key, here.gives, outside[0].gives if outside else ())
        else:
            use = Use(readers, is_private)
        if len(self) > _MOST_KEPT:
            self.clear()
        self[name] = use
        return use

    def _is_private(self, rule: Rule) -> bool:
        """Whether it only rewrites its membrane's objects, and perhaps sends some out."""
        here, *others = rule.regions
        return (
            rule.probability is None
            and not (self._index.model.strong_priority and rule.rank is not None)
            and here.new_charge in (None, self._example.charge)
            and not (here.claims or here.inhibitors or here.creates or here.sets)
            and here.effect is None
            and all(map(_only_receives, others))
        )


def _takes_only(rule: Rule, name: str) -> bool:
    here = rule.regions[0]
    return here.takes == ((name, 1),) and not here.promoters and rule.schema is None


def _only_receives(region: Region) -> bool:
    return region == Region(Relation.OUTSIDE, gives=region.gives, may_coincide=region.may_coincide)
