"""Following a run to see when each rule came nearest to firing, after it had last fired."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from pstep.core.analyses.warnings.reachability import could_be_equal
from pstep.core.engine.index import Reader, RuleIndex, Site
from pstep.core.engine.instances import Placement, instances_at, placements_through
from pstep.core.model.configuration import Configuration, Membrane
from pstep.core.model.names import Template
from pstep.core.model.network import SPIKE, Timers
from pstep.core.model.rules import Rule
from pstep.core.model.step import Step

_GUARD = 0.3
"""How far a wrong charge is from firing, where 1 is to lack every object."""


class Need(NamedTuple):
    """An `object`, a `charge` or a `property` in the membranes with one label, or with None in any.

    The need for an `absence` is that of a rule which an object inhibits.
    """

    label: str | None
    kind: str
    name: str


class Miss(NamedTuple):
    distance: float
    step: int
    membranes: tuple[int, ...]
    needs: tuple[Need, ...]
    """With none, it was allowed, and something else got there first."""


@dataclass
class Stay:
    """When an object or a charge was in the membranes with one label."""

    first: int
    last: int
    arrived: int
    """The last step that brought more of it."""
    was_taken: bool = False
    is_unbroken: bool = True


class Misses:
    """Is shown each configuration of a run in turn, with the step that led to it."""

    def __init__(
        self,
        index: RuleIndex,
        last_fired: dict[Rule, int],
        counts: Callable[[Rule, Membrane], bool],
    ) -> None:
        self._index = index
        self._counts = counts
        """Whether a rule's instances in a membrane are of interest."""
        self._readers: dict[tuple[frozenset[Site], str], list[Reader]] = {}
        self.last_fired = last_fired
        self.nearest: dict[Rule, Miss] = {}
        """Only for the rules that have had at least one of their objects."""
        self.stays: dict[Need, Stay] = {}
        self.losses: dict[str | None, int] = {}
        """For each neuron that lost a spike while it was closed, the first such step."""
        self.end = 0

    def note(self, now: Configuration, step: Step, has_next: bool) -> None:
        self.end = now.step
        for id in step.lost:
            self.losses.setdefault(now.by_id[id].label, now.step)
        for id, taken in step.taken.items():
            label = step.membrane(now, id).label
            for name in taken:
                if stay := self.stays.get(Need(label, "object", name)):
                    stay.was_taken = True
        for membrane in now.by_id.values():
            given = step.given.get(membrane.id, ())
            self._stay(Need(membrane.label, "charge", membrane.charge), membrane.id in step.charges)
            for name in membrane.objects:
                self._stay(Need(membrane.label, "object", name), name in given)
            if has_next and membrane.objects:
                self._measure(membrane, step)

    def _stay(self, need: Need, has_arrived: bool) -> None:
        if not (stay := self.stays.get(need)):
            stay = self.stays[need] = Stay(self.end, self.end, self.end)
        elif stay.last < self.end - 1:
            stay.is_unbroken = False
        stay.last = self.end
        if has_arrived:
            stay.arrived = self.end

    def stay(self, need: Need) -> Stay | None:
        """Over all the names and labels that the need stands for."""
        found = [self.stays[need]] if need in self.stays else []
        if need.label is None or isinstance(need.name, Template):
            found = [
                stay
                for (label, kind, name), stay in self.stays.items()
                if kind == need.kind
                and need.label in (None, label)
                and could_be_equal(need.name, name)
            ]
        if not found:
            return None
        first, last = min(stay.first for stay in found), max(stay.last for stay in found)
        is_unbroken = any((s.first, s.last, s.is_unbroken) == (first, last, True) for s in found)
        return Stay(first, last, max(stay.arrived for stay in found), is_unbroken=is_unbroken)

    def is_left(self, need: Need) -> bool:
        """Whether it is there at the end of the run."""
        return need in self.stays and self.stays[need].last == self.end

    def readers(self, membrane: Membrane) -> Iterator[Reader]:
        """The rules that read the membrane's objects, with every rule of a block."""
        sites = self._index.sites(membrane)
        for name in membrane.objects:
            if (sites, name) not in self._readers:
                self._readers[sites, name] = self._index.members(sites, name)
            yield from self._readers[sites, name]

    def _measure(self, membrane: Membrane, step: Step) -> None:
        model, changed = self._index.model, step.changed
        for rule, number in dict.fromkeys(self.readers(membrane)):
            best, since = self.nearest.get(rule), self.last_fired.get(rule, 0)
            if since > self.end or (best and not best.distance):
                continue
            for placed in placements_through(model, rule, number, membrane):
                is_new = since == self.end or step.shapes or any(m.id in changed for m in placed)
                if is_new and self._counts(rule, placed[0]):
                    found = instances_at(model, rule, placed) if rule.schema else ()
                    for plain in [instance.rule for instance in found] or [rule]:
                        miss = self._miss(plain, placed)
                        if best is None or miss.distance < best.distance:
                            best = self.nearest[rule] = miss

    def _miss(self, rule: Rule, placed: Placement) -> Miss:
        needs, guards, lacking, size = [], 0, 0, 0
        for region, membrane in zip(rule.regions, placed, strict=True):
            if region.every:
                continue
            label, objects = membrane.label, membrane.objects
            endless = () if membrane.parent else self._index.model.inexhaustible
            failed = [Need(label, "charge", region.charge)] if region.charge else []
            failed = [need for need in failed if need.name != membrane.charge]
            for name, value in set(region.needs).difference(membrane.properties):
                failed.append(Need(label, "property", f"{name}={value}"))
            for name, count in region.inhibitors:
                if objects.get(name, 0) >= count or name in endless:
                    failed.append(Need(label, "absence", name))
            if region.guard:
                guards += bool(Timers.of(membrane.properties).delay)
                has = objects.get(SPIKE, 0)
                if has >= region.takes[0][1] and has not in region.guard.counts:
                    are_too_few = region.guard.counts.least_from(has)
                    failed.append(Need(label, "object" if are_too_few else "absence", SPIKE))
            guards += len(failed)
            needs += failed
            for name, count in region.takes + region.promoters:
                size += count
                if isinstance(name, Template):
                    has = count * any(map(name.stands_for, [*objects, *endless]))
                else:
                    has = count if name in endless else objects.get(name, 0)
                if has < count:
                    lacking += count - has
                    needs.append(Need(label, "object", name))
        is_unmatched = rule.schema is not None and not needs
        distance = (guards + is_unmatched) * _GUARD + lacking / (size or 1)
        return Miss(distance, self.end + 1, tuple(m.id for m in placed), tuple(needs))
