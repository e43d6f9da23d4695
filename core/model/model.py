"""A model: a P system's initial configuration, rules and priorities, in no particular language."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

from pstep.core import limits
from pstep.core.errors import Position, PstepError, Source
from pstep.core.model.configuration import Configuration
from pstep.core.model.modes import Mode
from pstep.core.model.names import split, with_wildcards
from pstep.core.model.network import SPIKE, Network
from pstep.core.model.rules import Divide, Relation, Rule, Seed
from pstep.core.model.vocabulary import Vocabulary

ENVIRONMENT_KIND = "(environment)"
Priorities = Mapping[str | None, frozenset[str]]
"""For each rank, all the ranks below it."""


class Kind(NamedTuple):
    """What membranes of one kind can do. Usually a kind is just a label."""

    homes: tuple[str, ...]
    """They have the rules whose home is one of these."""
    tunnels: tuple[str, ...] = ()


class Marker(NamedTuple):
    """A stage or an assertion: a condition, with the variables in scope where it was written."""

    title: str
    condition: str
    scope: Mapping[str, int]
    position: Position | None = None


class Recipe(NamedTuple):
    """All that is needed to compile a model again, with no file at hand."""

    name: str
    sources: tuple[Source, ...]
    """The main file comes first."""
    params: Mapping[str, Any]
    mode: Mode | None = None
    """One that overrides the model's own."""


@dataclass(eq=False, repr=False)
class Model:
    """A P system, whatever language it was written in."""

    recipe: Recipe
    environment: Seed
    rules: list[Rule]
    below: Priorities = field(default_factory=dict)
    strong_priority: bool = False
    kinds: Mapping[str, Kind] = field(default_factory=dict)
    inexhaustible: frozenset[str] = frozenset()
    stages: Sequence[Marker] = ()
    assertions: Sequence[Marker] = ()
    constants: Mapping[str, int] = field(default_factory=dict)
    """The parameters that conditions may use in arithmetic."""
    notes: Sequence[tuple[Position, str]] = ()
    """What the compiler accepted, but the author should know."""
    mode: Mode = Mode.MAXIMALLY_PARALLEL
    """The model's own, unless the recipe has one."""
    result: Marker | None = None
    """What a halting configuration computes."""
    network: Network | None = None
    """Only a spiking system has one."""

    def __post_init__(self) -> None:
        for number, rule in enumerate(self.rules):
            rule.key, rule.order = str(number), (number, "")
        self.mode = self.recipe.mode or self.mode
        if self.mode is not Mode.MAXIMALLY_PARALLEL:
            self._refuse_probabilities()
        if self.inexhaustible and self.mode.can_repeat:
            self._refuse_unbounded_rules()

    def __repr__(self) -> str:
        counts = {"membrane": len(list(self.environment.walk())) - 1, "rule": len(self.rules)}
        sizes = (f"{count:,} {word}{'s' * (count != 1)}" for word, count in counts.items())
        return f"<Model {self.recipe.name}: {', '.join(sizes)}, {self.mode}>"

    def kind(self, name: str) -> Kind:
        return self.kinds.get(name) or Kind((name,))

    def rule(self, key: str) -> Rule:
        """The rule that a trace calls `key`."""
        number, _, values = key.partition(":")
        rule = self.rules[int(number)]
        bound = rule.bound(split(f"<{values}>")[1]) if values else rule
        if bound is None:
            raise KeyError(key)
        return bound

    def is_busy(self, configuration: Configuration) -> bool:
        """Whether a delay or an input is under way, so that a step follows even with no rule."""
        return self.network is not None and any(m.properties for m in configuration.by_id.values())

    def require_id(self, id: int) -> None:
        """Refuse the id of a membrane that no run can have."""
        count = len(list(self.environment.walk())) - 1
        regions = (region for rule in self.rules for region in rule.regions)
        if id >= count and not any(r.creates or isinstance(r.effect, Divide) for r in regions):
            raise PstepError(f"there is no membrane @{id}", hint=f"The ids are @0 to @{count - 1}.")

    @cached_property
    def vocabulary(self) -> Vocabulary:
        seeds = list(self.environment.walk())
        objects = {name for seed in seeds for name, _ in seed.objects} | self.inexhaustible
        labels = {seed.label for seed in seeds[1:]}
        objects.update([SPIKE] if self.network else [])
        for rule in self.rules:
            for region in rule.regions:
                if region.effect is None and not region.creates:
                    for name, _ in region.gives:
                        objects.add(name)
                else:
                    objects.update(dict(region.products()))
                    labels.update(region.new_labels())
        return Vocabulary(
            {*map(with_wildcards, objects)},
            {*map(with_wildcards, labels)},
            {rule.name for rule in self.rules},
            self.network.output_labels if self.network else None,
        )

    def _refuse_probabilities(self) -> None:
        for rule in self.rules:
            if rule.probability is not None:
                raise PstepError(
                    f"the mode {self.mode} has no meaning for {rule.name}, which has a probability",
                    rule.position,
                    "Probabilities split the applications of a maximally parallel step.",
                )

    def _refuse_unbounded_rules(self) -> None:
        outermost = {None, *(seed.kind for seed in self.environment.children)}
        for rule in self.rules:
            if (
                rule.home in outermost
                and rule.takes_objects
                and all(
                    region.relation is Relation.OUTSIDE and name in self.inexhaustible
                    for region in rule.regions
                    for name, _ in region.takes
                )
            ):
                raise unbounded(rule)


def unbounded(rule: Rule) -> PstepError:
    return PstepError(
        f"{rule.name} takes only objects that never run out, so a step could apply it without end",
        rule.position,
        "Let it also take an object from a membrane, or use the flat or the sequential mode.",
    )


def numbered_priorities(numbers: Iterable[float]) -> Priorities:
    """The order in which the smaller number wins. A rule's rank is its number as text."""
    ranks = [str(number) for number in sorted(set(numbers))]
    limits.check("expansion", len(ranks) ** 2 // 2)
    return {rank: frozenset(ranks[at + 1 :]) for at, rank in enumerate(ranks[:-1])}


def require_model(model: object) -> Model:
    if not isinstance(model, Model):
        raise PstepError(f"{model!r} is not a model", hint="Get one from pstep.core.load.")
    return model
