"""A step as a record: what changed and which rules fired. It can be applied, and undone."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from pstep.core.model.configuration import Configuration, Membrane, Shape
from pstep.core.model.multiset import Multiset, difference, each_once, merge, remove


class Firing(NamedTuple):
    """One rule instance that fired."""

    rule: str
    """The rule's key."""
    membrane: int
    partners: tuple[int, ...]
    """The membranes of the rule's other regions, but for those that the anchor implies."""
    times: int

    @property
    def key(self) -> str:
        return instance_key(self.rule, list(self.partners))


def firing_of(instance: str, anchor: int, times: int) -> Firing:
    rule, _, partners = instance.partition("@")
    return Firing(rule, anchor, tuple(map(int, partners.split(","))) if partners else (), times)


def instance_key(rule: str, partners: list[int]) -> str:
    return f"{rule}@{','.join(map(str, partners))}" if partners else rule


def rule_key(instance: str) -> str:
    return instance.partition("@")[0]


def rule_number(instance: str) -> str:
    """The rule's place in its model, whatever the values of its variables."""
    return instance.partition("@")[0].partition(":")[0]


@dataclass(repr=False)
class Step:
    """Every table is keyed by membrane id. Steps share their multisets: never change one.

    A new membrane starts empty and is given its objects; one that goes has all its own taken.
    """

    taken: dict[int, Multiset] = field(default_factory=dict)
    given: dict[int, Multiset] = field(default_factory=dict)
    fired: dict[int, dict[str, int]] = field(default_factory=dict)
    """At each anchor, the number of applications by instance key."""
    charges: dict[int, tuple[str, str]] = field(default_factory=dict)
    shapes: dict[int, tuple[Shape | None, Shape | None]] = field(default_factory=dict)
    """Before and after, for membranes that come, go, move or change label or properties."""
    heirs: dict[int, int] = field(default_factory=dict)
    """For a dissolved membrane, the one that received its contents."""
    originals: dict[int, int] = field(default_factory=dict)
    """For a membrane made by division, the one that it is a copy of."""
    sent: dict[int, int] = field(default_factory=dict)
    """The spikes that each neuron emitted, before any weights."""
    lost: dict[int, int] = field(default_factory=dict)
    """The spikes that came to each closed neuron."""
    output: dict[int, int] = field(default_factory=dict)
    """What each output adds to its train."""
    new_ids: int = 0
    choice: bool = False
    """Another legal step would have led to a different configuration."""
    halted: bool = False
    edited: bool = False
    # Asked for in every step, and in Python 3.11 cached_property takes a lock.
    _names: set[str] | None = field(default=None, init=False, compare=False)
    _instances: set[str] | None = field(default=None, init=False, compare=False)

    @classmethod
    def into_being(cls, configuration: Configuration) -> "Step":
        """Step 0, in which all of the initial configuration appears."""
        by_id = configuration.by_id
        return cls(given={id: dict(m.objects) for id, m in by_id.items() if m.objects})

    @property
    def names(self) -> set[str]:
        """The objects that were taken or given anywhere."""
        if self._names is None:
            self._names = set().union(*each_once(self.taken), *each_once(self.given))
        return self._names

    @property
    def instances(self) -> set[str]:
        if self._instances is None:
            self._instances = set().union(*each_once(self.fired))
        return self._instances

    @cached_property
    def changed(self) -> set[int]:
        """The membranes that differ from a step earlier."""
        taken, given = self.taken, self.given
        found = {id for id in taken.keys() | given.keys() if taken.get(id) != given.get(id)}
        return found.union(self.charges, self.shapes)

    def change(self, membrane: int) -> Multiset:
        """The signed change of each count in one membrane."""
        return difference(self.given.get(membrane, {}), self.taken.get(membrane, {}))

    def membrane(self, after: Configuration, id: int) -> Membrane:
        """A membrane as it is after this step, or as it was before, if the step removed it."""
        if id in after.by_id:
            return after.by_id[id]
        shape = self.shapes[id][0]
        assert shape is not None and shape.parent is not None
        gone = Membrane(id, shape, {})
        gone.parent = self.membrane(after, shape.parent)
        return gone

    def firings(self, membrane: int | None = None) -> Iterator[Firing]:
        """What fired, at one anchor or at all, in the order of the model's rules."""
        for anchor in sorted(self.fired) if membrane is None else [membrane]:
            fired = self.fired.get(anchor, {})
            for key in sorted(fired, key=rule_order):
                yield firing_of(key, anchor, fired[key])

    def apply(self, configuration: Configuration) -> None:
        self._move(configuration, self.taken, self.given, side=1)
        configuration.step += 1
        configuration.next_id += self.new_ids
        for id in self.output:
            earlier = configuration.first_spikes.get(id, ())
            configuration.first_spikes[id] = (*earlier, configuration.step)[:2]

    def undo(self, configuration: Configuration) -> None:
        self._move(configuration, self.given, self.taken, side=0)
        for id in self.output:
            steps = configuration.first_spikes.pop(id, ())
            if earlier := tuple(step for step in steps if step < configuration.step):
                configuration.first_spikes[id] = earlier
        configuration.step -= 1
        configuration.next_id -= self.new_ids

    def _move(
        self,
        configuration: Configuration,
        leaving: dict[int, Multiset],
        arriving: dict[int, Multiset],
        side: int,
    ) -> None:
        by_id = configuration.by_id
        for id, objects in leaving.items():
            membrane = by_id[id]
            if membrane.objects == objects:
                membrane.objects = {}
            else:
                remove(membrane.objects, objects)
        if self.shapes:
            configuration.reshape({id: shapes[side] for id, shapes in self.shapes.items()})
        for id, objects in arriving.items():
            membrane = by_id[id]
            if membrane.objects:
                merge(membrane.objects, objects)
            else:
                membrane.objects = objects.copy()
        for id, charges in self.charges.items():
            by_id[id].charge = charges[side]


def rule_order(instance: str) -> tuple[int, str]:
    return len(rule_number(instance)), instance
