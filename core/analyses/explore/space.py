"""The configurations of any model, and the steps between them, as the engine lists them."""

import sys
from collections.abc import Hashable, Iterable, Iterator
from itertools import chain
from typing import Protocol

from pstep.core.analyses.explore.questions import Questions
from pstep.core.engine.conflicts import Choices, Effort
from pstep.core.engine.engine import check_counts
from pstep.core.engine.index import RuleIndex
from pstep.core.engine.instances import Instance
from pstep.core.engine.outcome import step_of
from pstep.core.model.configuration import Configuration, Membrane
from pstep.core.model.model import Model
from pstep.core.model.step import Step

State = int
"""Stands for a configuration, whatever its step. Equal configurations have equal states."""


class Space(Protocol):
    """A search enters each new state as soon as it is given, and later asks for its successors."""

    start: State
    step: Step | None
    """The one that led to the state that was given last, or None if no test watches it."""
    has_choice: bool
    steps_between_pulses: int

    def state_of(self, configuration: Configuration) -> State: ...

    def enter(self, state: State) -> bool:
        """Whether the system halts there."""

    def successors(self, state: State) -> Iterable[State]:
        """Where the steps of `Stepper.steps` lead. A state can come more than once."""

    def configuration(self, state: State, depth: int) -> Configuration:
        """Only for the state that was given last."""


class Stepper:
    """All that a search knows of what a step is."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self.allowed = RuleIndex(model).allowed
        self.has_loss = False
        """Whether any step so far lost a spike at a closed neuron."""

    def start(self) -> Configuration:
        return Configuration.initial(self.model.environment)

    def halts(self, now: Configuration, enabled: list[Instance]) -> bool:
        return not (enabled or self.model.is_busy(now))

    def steps(
        self, before: Configuration, enabled: list[Instance], tries: int = sys.maxsize
    ) -> Iterator[tuple[Configuration, Step]]:
        """Every legal step, with where it leads. Raises `TooManyChoices` after so many tries."""
        choices = Choices(self.model, enabled)
        is_choice = any(conflict.matters() for conflict in choices.conflicts)
        for selection in choices.selections(Effort(tries)):
            step, after = step_of(self.model, before, selection), before.copy()
            step.choice = is_choice
            self.has_loss |= bool(step.lost)
            check_counts(step.given.values())
            step.apply(after)
            yield after, step

    def run_through(self, space: Space, states: list[State]) -> tuple[list[Step], Configuration]:
        """The steps from the start through these states, and where they end."""
        now, run = self.start(), []
        for state in states:
            steps = self.steps(now, self.allowed(now))
            now, step = next(pair for pair in steps if space.state_of(pair[0]) == state)
            run.append(step)
        if run:
            run[-1].halted = self.halts(now, self.allowed(now))
        return run, now


def _gaps_so_far(now: Configuration, outputs: list[int]) -> Iterator[tuple[int, int]]:
    """How many of each one's first two spikes have come, and the gap that they have or begin."""
    for id in outputs:
        steps = now.first_spikes.get(id, ())
        first, second, *_ = *steps, now.step, now.step
        yield len(steps), second - first


class TreeSpace:
    """A state is the number of a tree of membranes. Only the frontier keeps its configurations."""

    steps_between_pulses = 1

    def __init__(self, stepper: Stepper, questions: Questions, tries: int) -> None:
        """Ids and past spikes tell configurations apart only as far as a question reads them."""
        self._stepper, self._tries = stepper, tries
        self._highest_id, self._gaps = questions.highest_id, questions.gaps
        self._numbers: dict[tuple[object, ...], int] = {}
        self._frontier: dict[State, tuple[Configuration, list[Instance]]] = {}
        self._latest = start = stepper.start()
        self.start = self.state_of(start)
        self.step: Step | None = Step.into_being(start)
        self.has_choice = False

    def state_of(self, configuration: Configuration) -> State:
        # Which membrane will get an id that a question names depends on the next free one.
        next_id = min(configuration.next_id, self._highest_id + 1)
        return self._number(configuration.root, (next_id, *_gaps_so_far(configuration, self._gaps)))

    def _number(self, membrane: Membrane, beyond: Hashable = None) -> int:
        """Equal for equal subtrees. Each is stored once, however many configurations have it.

        `beyond` is whatever the future depends on that is not in the membranes.
        """
        groups = membrane.groups.values()
        inside = [self._number(m) for group in groups for m in group.values()] if groups else ()
        key = (
            membrane.label,
            membrane.kind,
            membrane.charge,
            membrane.properties,
            membrane.id if self._highest_id >= 0 else None,
            beyond,
            *chain.from_iterable(sorted(membrane.objects.items())),
            None,
            *sorted(inside),
        )
        return self._numbers.setdefault(key, len(self._numbers))

    def enter(self, state: State) -> bool:
        now = self._latest
        enabled = self._stepper.allowed(now)
        if not (halts := self._stepper.halts(now, enabled)):
            self._frontier[state] = now, enabled
        return halts

    def successors(self, state: State) -> Iterator[State]:
        for after, step in self._stepper.steps(*self._frontier.pop(state), self._tries):
            self._latest, self.step = after, step
            self.has_choice |= step.choice
            yield self.state_of(after)

    def configuration(self, state: State, depth: int) -> Configuration:
        return self._latest
