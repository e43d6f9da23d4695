"""A configuration: the tree of membranes at one step."""

from collections.abc import Iterator
from typing import NamedTuple

from pstep.core import limits
from pstep.core.errors import PstepError, suggest
from pstep.core.model.multiset import Multiset, written
from pstep.core.model.network import NETWORK_KIND
from pstep.core.model.places import ENVIRONMENT, Place
from pstep.core.model.rules import Properties, Seed


class Shape(NamedTuple):
    """All that there is to a membrane besides its id and its objects."""

    parent: int | None
    label: str
    kind: str
    charge: str
    properties: Properties


class Membrane:
    """One membrane. The environment is the root of the tree, and the only one with no parent."""

    __slots__ = ("charge", "groups", "id", "kind", "label", "objects", "parent", "properties")

    def __init__(self, id: int, shape: Shape, objects: Multiset) -> None:
        self.id = id
        _, self.label, self.kind, self.charge, self.properties = shape
        self.objects = objects
        self.parent: Membrane | None = None
        self.groups: dict[str, dict[int, Membrane]] = {}
        """The children, by label and then by id."""

    @property
    def shape(self) -> Shape:
        parent = self.parent.id if self.parent else None
        return Shape(parent, self.label, self.kind, self.charge, self.properties)

    @property
    def children(self) -> list["Membrane"]:
        found = {id: child for group in self.groups.values() for id, child in group.items()}
        return [found[id] for id in sorted(found)]

    @property
    def path(self) -> str:
        return "/".join(reversed([above.label for above in self.lineage()])) or self.label

    @property
    def is_neuron(self) -> bool:
        return self.parent is not None and self.parent.kind == NETWORK_KIND

    @property
    def has_namesakes(self) -> bool:
        """Whether a sibling has the same label."""
        return self.parent is not None and len(self.parent.groups.get(self.label, ())) > 1

    @property
    def title(self) -> str:
        """The path, and where that repeats also the id."""
        repeats = any(membrane.has_namesakes for membrane in self.lineage())
        return f"{self.path} @{self.id}" if repeats else self.path

    @property
    def address(self) -> str:
        """What a user would type to name this membrane and no other."""
        return f"@{self.id}" if self.parent else "environment"

    def is_at(self, place: Place) -> bool:
        if place.id is not None:
            return self.id == place.id
        membrane = self
        for label in reversed(place.path):
            if membrane.parent is None or not label.matches(membrane.label):
                return False
            membrane = membrane.parent
        return len(place.path) == 1 or membrane.parent is None

    def lineage(self) -> Iterator["Membrane"]:
        """This membrane and those around it, from the inside out, without the environment."""
        membrane = self
        while membrane.parent is not None:
            yield membrane
            membrane = membrane.parent

    def walk(self) -> Iterator["Membrane"]:
        """This membrane and all inside it, each before its children."""
        stack = [self]
        while stack:
            membrane = stack.pop()
            yield membrane
            if membrane.groups:
                stack.extend(reversed(membrane.children))

    def attach(self, parent: "Membrane") -> None:
        self.parent = parent
        parent.groups.setdefault(self.label, {})[self.id] = self

    def detach(self) -> None:
        if self.parent is not None:
            group = self.parent.groups[self.label]
            del group[self.id]
            if not group:
                del self.parent.groups[self.label]

    def __repr__(self) -> str:
        return f"<Membrane @{self.id} {self.path} {self.charge}: {written(self.objects) or 'λ'}>"


class Configuration:
    """The membranes at one step. Look one up by label, path or `@id`: `configuration["0/2"]`."""

    def __init__(self, step: int = 0, next_id: int = 0) -> None:
        self.step = step
        self.next_id = next_id
        self.by_id: dict[int, Membrane] = {}
        self.first_spikes: dict[int, tuple[int, ...]] = {}
        """For each output, the first two steps so far in which it spiked. No step depends on it."""
        self._selected: dict[Place, list[Membrane]] = {}

    @classmethod
    def initial(cls, environment: Seed) -> "Configuration":
        configuration = cls(next_id=ENVIRONMENT)
        configuration.plant(environment, None)
        return configuration

    @classmethod
    def of(
        cls, step: int, next_id: int, membranes: list[tuple[int, Shape, Multiset]]
    ) -> "Configuration":
        configuration = cls(step, next_id)
        by_id = configuration.by_id = {row[0]: Membrane(*row) for row in membranes}
        for id, shape, _ in membranes:
            if shape.parent is not None:
                by_id[id].attach(by_id[shape.parent])
        return configuration

    @property
    def root(self) -> Membrane:
        return self.by_id[ENVIRONMENT]

    @property
    def environment(self) -> Multiset:
        return self.root.objects

    @property
    def membranes(self) -> list[Membrane]:
        return list(self.root.walk())[1:]

    @property
    def is_spiking(self) -> bool:
        return self.root.kind == NETWORK_KIND

    def select(self, place: Place) -> list[Membrane]:
        if place not in self._selected:
            self._selected[place] = [m for m in self.root.walk() if m.is_at(place)]
        return self._selected[place]

    def __getitem__(self, place: str) -> Membrane:
        wanted = Place(place, {membrane.label for membrane in self.by_id.values()})
        found = [membrane for membrane in self.root.walk() if membrane.is_at(wanted)]
        if len(found) == 1:
            return found[0]
        if found:
            listed = ", ".join(f"@{membrane.id} ({membrane.path})" for membrane in found[:20])
            raise PstepError(
                f"{len(found)} membranes match {place}: {listed}{', …' if found[20:] else ''}",
                hint=f"Name one by its id, as in @{found[0].id}.",
            )
        if place.startswith("@"):
            hint = f"The ids so far are @0 to @{self.next_id - 1}."
        else:
            hint = suggest(place, (m.path if "/" in place else m.label for m in self.membranes))
        raise PstepError(f"there is no membrane {place} at step {self.step}", hint=hint)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Configuration) and self._state() == other._state()

    def _state(self) -> object:
        return self.step, {id: (m.shape, m.objects) for id, m in self.by_id.items()}

    def copy(self) -> "Configuration":
        copy = Configuration.of(self.step, self.next_id, self._rows())
        copy.first_spikes.update(self.first_spikes)
        return copy

    def __reduce__(self) -> tuple[object, ...]:
        """As rows, since pickling a deep tree would overflow the stack."""
        state = {"first_spikes": dict(self.first_spikes)}
        return Configuration.of, (self.step, self.next_id, self._rows()), state

    def _rows(self) -> list[tuple[int, Shape, Multiset]]:
        return [(id, m.shape, dict(m.objects)) for id, m in self.by_id.items()]

    def add(self, shape: Shape, objects: Multiset) -> Membrane:
        """Make a membrane with the next free id."""
        limits.check("membranes", len(self.by_id))
        membrane = self.by_id[self.next_id] = Membrane(self.next_id, shape, objects)
        self.next_id += 1
        if shape.parent is not None:
            membrane.attach(self.by_id[shape.parent])
        return membrane

    def plant(self, seed: Seed, parent: int | None) -> Membrane:
        shape = Shape(parent, seed.label, seed.kind, seed.charge, seed.properties)
        membrane = self.add(shape, dict(seed.objects))
        for child in seed.children:
            self.plant(child, membrane.id)
        return membrane

    def reshape(self, shapes: dict[int, Shape | None]) -> None:
        """Give these membranes new shapes. An unknown id is made empty, and None removes one."""
        by_id = self.by_id
        self._selected.clear()
        for id, shape in shapes.items():
            if id in by_id:
                by_id[id].detach()
            if shape is None:
                del by_id[id]
            elif id in by_id:
                changed = by_id[id]
                _, changed.label, changed.kind, changed.charge, changed.properties = shape
            else:
                by_id[id] = Membrane(id, shape, {})
        for id, shape in shapes.items():
            if shape is not None and shape.parent is not None:
                by_id[id].attach(by_id[shape.parent])
