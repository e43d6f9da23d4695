"""The rule model that every language translates to.

A rule touches regions around an anchor membrane. Region 0 is the anchor, and each later region is
found from an earlier one.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping
from enum import StrEnum
from functools import cached_property
from operator import attrgetter
from typing import NamedTuple

from pstep.core.errors import Position, PstepError
from pstep.core.model.counts import Counts
from pstep.core.model.multiset import Bag
from pstep.core.model.names import Index, Template
from pstep.core.model.numbers import digits

Properties = tuple[tuple[str, str], ...]
_TAKES = attrgetter("takes")
_NO_BINDINGS: Mapping[str, Index] = {}


class Relation(StrEnum):
    ANCHOR = "anchor"
    OUTSIDE = "outside"
    CHILD = "child"
    SIBLING = "sibling"
    TUNNEL = "tunnel"


class Claim(NamedTuple):
    """A hold on one of a membrane's slots for the length of a step.

    Applications that claim a slot with the same value share it. With no value, one application
    takes the slot for itself.
    """

    slot: str
    value: str | None = None


CHARGE_CHANGE = Claim("charge")
ONE_RULE = Claim("neuron")


class Guard(NamedTuple):
    """The numbers of spikes that a neuron may hold for a rule to apply."""

    counts: Counts
    text: str
    """As a regular expression, such as `a(aa)*`."""


class Seed(NamedTuple):
    """A membrane that does not exist yet, with all that it will hold."""

    label: str
    kind: str
    charge: str = "0"
    objects: Bag = ()
    children: tuple["Seed", ...] = ()
    properties: Properties = ()

    def walk(self) -> Iterator["Seed"]:
        yield self
        for child in self.children:
            yield from child.walk()


class Daughter(NamedTuple):
    """How one result of a division differs from the membrane that divided."""

    label: str | None = None
    charge: str | None = None
    gives: Bag = ()
    sets: Properties = ()
    keeps: tuple[int, ...] = ()
    """The regions whose membranes go to this daughter alone, and are not copied."""


class Divide(NamedTuple):
    """The first daughter is the membrane itself, and the others are copies of it."""

    daughters: tuple[Daughter, ...]
    separated: frozenset[str] | None = None
    """For a separation: these objects go to the second daughter, and the rest to the first."""


class Dissolve(NamedTuple):
    with_contents: bool = False


class Region(NamedTuple):
    """What a rule asks of one membrane, and what it does there."""

    relation: Relation = Relation.ANCHOR
    via: int = 0
    label: str | None = None
    charge: str | None = None
    new_charge: str | None = None
    takes: Bag = ()
    gives: Bag = ()
    promoters: Bag = ()
    inhibitors: Bag = ()
    needs: Properties = ()
    sets: Properties = ()
    claims: tuple[Claim, ...] = ()
    effect: Divide | Dissolve | None = None
    creates: tuple[Seed, ...] = ()
    every: bool = False
    """The products go to every membrane so related, not to one of them."""
    may_coincide: bool = False
    """It can be the membrane of an earlier region. Two pairs of brackets never are."""
    guard: Guard | None = None
    """Every rule of a neuron has one. It also fails while the neuron has a delay."""
    emits: int = 0
    """So many spikes go along each of the neuron's synapses, times its weight."""
    delay: int = 0
    """For so many steps the neuron is closed, and only then it emits."""

    def products(self) -> Iterator[tuple[str, int]]:
        """All the objects that the region makes, in new membranes too."""
        yield from self.gives
        if isinstance(self.effect, Divide):
            for daughter in self.effect.daughters:
                yield from daughter.gives
        for seed in self.creates:
            for created in seed.walk():
                yield from created.objects

    def changes_charge(self, charge: str) -> bool:
        """Whether it gives a membrane that has this charge, or a daughter of it, another one."""
        daughters = self.effect.daughters if isinstance(self.effect, Divide) else ()
        return bool({self.new_charge, *(each.charge for each in daughters)} - {None, charge})

    def renamed(self, label: str) -> "Region":
        """A change of label is a division with one daughter."""
        daughter = Daughter(label, self.new_charge, self.gives)
        return self._replace(new_charge=None, gives=(), effect=Divide((daughter,)))

    def new_labels(self) -> Iterator[str]:
        if isinstance(self.effect, Divide):
            yield from (daughter.label for daughter in self.effect.daughters if daughter.label)
        for seed in self.creates:
            yield from (created.label for created in seed.walk())


class Schema(NamedTuple):
    """How a rule with run-time variables turns into a plain one, once they have values."""

    variables: tuple[str, ...]
    bind: Callable[[Mapping[str, Index]], "Rule | None"]
    """Gives None where the rule's index conditions fail."""


class Rule:
    """One member of a family of rules."""

    def __init__(
        self,
        name: str,
        home: str | None,
        regions: tuple[Region, ...],
        position: Position,
        write: Callable[[], str],
        *,
        bindings: Mapping[str, Index] | None = None,
        rank: str | None = None,
        probability: float | None = None,
        schema: Schema | None = None,
    ) -> None:
        self.name = name
        self.home = home
        """Which membranes it belongs to (see `Kind`), or None for all."""
        self.regions = regions
        self.position = position
        self.write = write
        self.bindings = bindings or _NO_BINDINGS
        self.rank = rank
        """Its place in the model's priority order."""
        self.probability = probability
        """Its share of its block; with no block, the chance of each possible application."""
        self.schema = schema
        # These are told later. Python keeps a rule much smaller if it has them from the start.
        self.key = ""
        """Names the rule in a trace: its place in the model, then the values of its variables."""
        self.order = (0, "")
        self.block: tuple[Rule, ...] = ()
        """The rules, this one among them, that split one left side's applications by probability.

        They take the same objects from the same membranes, but need not share an anchor. Where they
        do not, the first takes only from its anchor, and the others reach it from theirs.
        """

    @property
    def text(self) -> str:
        """The rule in its own language's notation."""
        return self.write()

    @cached_property
    def templates(self) -> list[tuple[int, Template]]:
        """The objects that give the variables their values, each with the number of its region."""
        return [
            (number, name)
            for number, region in enumerate(self.regions)
            for name, _ in region.takes + region.promoters
            if isinstance(name, Template)
        ]

    @property
    def takes_objects(self) -> bool:
        """One that takes none is bounded by a claim, as when it only parts two children."""
        return any(map(_TAKES, self.regions))

    @property
    def may_keep_charge(self) -> bool:
        """Whether it claims a change of charge only where the membrane has another charge."""
        return any(CHARGE_CHANGE in r.claims and not r.charge for r in self.regions)

    @cached_property
    def has_inhibitors(self) -> bool:
        return any(region.inhibitors for region in self.regions)

    @cached_property
    def _bound(self) -> dict[tuple[Index, ...], "Rule | None"]:
        return {}

    def bound(self, values: tuple[Index, ...]) -> "Rule | None":
        """The plain rule that this one stands for when its variables have these values."""
        assert self.schema is not None
        if values not in self._bound:
            if len(self._bound) > 4096:
                self._bound.clear()
            rule = self.schema.bind(dict(zip(self.schema.variables, values, strict=True)))
            if rule is not None:
                spelled = ",".join(digits(v) if isinstance(v, int) else v for v in values)
                rule.regions = self._lined_up(rule.regions, spelled)
                rule.key, rule.order = f"{self.key}:{spelled}", (self.order[0], spelled)
            self._bound[values] = rule
        return self._bound[values]

    def _lined_up(self, regions: tuple[Region, ...], values: str) -> tuple[Region, ...]:
        """A bound rule has the regions of its schema, even one in which it has nothing to do."""
        if self.regions[len(regions) :] and self.regions[-1].relation is Relation.OUTSIDE:
            regions += (Region(Relation.OUTSIDE),)
        if [region[:2] for region in regions] != [region[:2] for region in self.regions]:
            message = f"with the indices {values}, the brackets of {self.name} pair up otherwise"
            raise PstepError(message, self.position, "Write each label alike on both sides.")
        return regions

    def __repr__(self) -> str:
        return f"{self.name}: {self.text}"


def by_line(rules: Iterable[Rule]) -> list[list[Rule]]:
    """The instances of each written rule together."""
    families: dict[tuple[str, int, int], list[Rule]] = {}
    for rule in rules:
        source, line, column = rule.position
        families.setdefault((source.name, line, column), []).append(rule)
    return list(families.values())
