"""A compiled condition, and where it hits."""

from collections.abc import Callable
from dataclasses import dataclass, field

from pstep.core.model.configuration import Configuration
from pstep.core.model.numbers import Number
from pstep.core.model.places import Place
from pstep.core.model.step import Step
from pstep.core.model.vocabulary import NamePattern

RuleNames = Callable[[str], str]
"""Gives the name of the rule with an instance key."""
Term = Callable[[Configuration, Step], Number]
"""Takes a configuration, and the step that led to it."""
Finder = Callable[[Configuration, Step], list[int]]


@dataclass(eq=False, repr=False)
class Condition:
    """Besides its value, it knows what it reads, so that a search can skip what it does not."""

    text: str
    value: Term = field(init=False)
    is_test: bool = False
    """It is true or false, and not a number."""
    has_event: bool = False
    needs_mention: bool = False
    """It is false in every step that mentions none of its objects and rules."""
    objects: list[NamePattern] = field(default_factory=list)
    rules: list[NamePattern] = field(default_factory=list)
    places: list[Place] = field(default_factory=list)
    reads: set[str] = field(default_factory=set)
    """Any of `step`, `halted`, `choice`, `charge`, `counts` and `everything`."""
    highest_id: int = -1
    """Of the membranes that it names by id."""
    finders: list[Finder] = field(default_factory=list)
    gaps: set[int] = field(default_factory=set)
    """The outputs whose gap it reads. A gap counts as 0 until the second spike."""

    def as_result(self, configuration: Configuration, step: Step) -> Number | None:
        """What a run that ends here computes. One that lacks a gap's two spikes has no result."""
        if any(len(configuration.first_spikes.get(id, ())) < 2 for id in self.gaps):
            return None
        value = self.value(configuration, step)
        return bool(value) if self.is_test else value

    def where(self, configuration: Configuration, step: Step) -> list[int]:
        """The membranes in which its events happened."""
        return sorted({id for finder in self.finders for id in finder(configuration, step)})

    def is_hit(self, is_true: bool, was_true: bool) -> bool:
        """An event hits wherever it is true, and a state where it turns true."""
        return is_true and (self.has_event or not was_true)


class Watcher:
    """Follows a condition through consecutive steps."""

    def __init__(self, condition: Condition, was_true: bool = False) -> None:
        self.condition = condition
        self._was_true = was_true

    def hits(self, configuration: Configuration, step: Step) -> bool:
        was_true, self._was_true = self._was_true, bool(self.condition.value(configuration, step))
        return self.condition.is_hit(self._was_true, was_true)
