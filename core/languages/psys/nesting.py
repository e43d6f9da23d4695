"""Which labels can lie directly inside which, at some time of some run."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable

from pstep.core.errors import PstepError, suggest
from pstep.core.model.names import Template, family, listed
from pstep.core.model.rules import Dissolve, Divide, Region, Relation, Rule, Seed


class Nesting:
    """It errs towards what can happen, so that what it rules out can be refused.

    None stands for the environment, and one label with a run-time index for its whole family.
    """

    def __init__(self, environment: Seed, rules: Iterable[Rule]) -> None:
        changes = [
            (rule.regions, region)
            for rule in rules
            for region in rule.regions
            if region.effect is not None or region.creates
        ]
        made = [label for _, region in changes for label in region.new_labels()]
        self._patterned = {family(label) for label in made if isinstance(label, Template)}
        seeds = [seed.label for seed in environment.walk()][1:]
        self._labels = {*seeds, *made}
        self._copies = Counter(map(self._key, seeds + made))
        self._grows = any(not isinstance(r.effect, Dissolve) or r.creates for _, r in changes)
        self.at_start = Nesting(environment, ()) if changes else self
        self._parents: dict[Hashable, set[Hashable]] = defaultdict(set)
        self._plant(environment.children, {None})
        size = -1
        while size < (size := sum(map(len, self._parents.values()))):
            for regions, region in changes:
                self._follow(regions[0], region)

    def _key(self, label: str) -> Hashable:
        return family(label) if self._patterned and family(label) in self._patterned else label

    def _keys(self, label: str | None) -> set[Hashable]:
        if label is None:
            return set(self._copies)
        if isinstance(label, Template):
            return {self._key(known) for known in self._labels if family(known) == family(label)}
        return {self._key(label)}

    def _plant(self, seeds: Iterable[Seed], parents: set[Hashable]) -> None:
        for seed in seeds:
            self._parents[self._key(seed.label)] |= parents
            self._plant(seed.children, {self._key(seed.label)})

    def _follow(self, anchor: Region, region: Region) -> None:
        is_outside = region.relation is Relation.OUTSIDE
        places = self.parents(anchor.label) if is_outside else self._keys(region.label)
        self._plant(region.creates, places)
        if region.effect is None:
            return
        heirs = around = self.parents(region.label)
        if isinstance(region.effect, Divide):
            heirs = {self._key(each.label) for each in region.effect.daughters if each.label}
            for heir in heirs:
                self._parents[heir] |= around
        for parents in self._parents.values() if heirs else ():
            if not parents.isdisjoint(places):
                parents |= heirs

    def has(self, label: str) -> bool:
        return any(key in self._copies for key in self._keys(label))

    def parents(self, label: str | None) -> set[Hashable]:
        return {parent for key in self._keys(label) for parent in self._parents.get(key, ())}

    def can_hold(self, parent: str | None, child: str) -> bool:
        return not self.parents(child).isdisjoint(self._keys(parent))

    def can_be_siblings(self, first: str, second: str) -> bool:
        if first == second and not self._grows and self._copies[first] == 1:
            return False
        return not self.parents(first).isdisjoint(self.parents(second))

    def require(self, label: str, noun: str = "membrane") -> None:
        if not self.has(label):
            raise PstepError(f"no {noun} has the label {label}", hint=suggest(label, self._labels))

    def require_child(self, home: str | None, child: str | None) -> None:
        """Refuse a target of a rule of `home`. With no label, it is any child."""
        if child is not None and self.can_hold(home, child):
            return
        children = (label for label in sorted(self._labels) if self.can_hold(home, label))
        if child is None and next(children, None):
            return
        target, names = "in" if child is None else f"in_{child}", list(children)
        raise PstepError(
            f"the target {target} names no child of membrane {home or '*'}",
            hint=f"Its children can be {listed(names)}." if names else "It never has a child.",
        )
