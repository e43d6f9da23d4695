"""The fast path: it skips building configurations, and working out a conflict a second time.

Where the membranes never change, a configuration is one integer with a field for each count and
each charge, and a step adds a number to it. The rules fall into *teams* that share no object, slot
or priority. What a team can add depends only on the fields that it reads, so the engine is asked
once for each of their values. Only where a condition on events watches an allowed instance are
the steps themselves built.

No field carries into the next: a state is entered only if the top bit of each field is clear, and
a step is taken only if it adds no more than that bit to any.
"""

from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import product
from typing import NamedTuple

from pstep.core.analyses.explore.questions import Questions
from pstep.core.analyses.explore.space import State, Stepper
from pstep.core.analyses.explore.teams import CHARGE, Field, Team, fields_of, is_fixed, teams_of
from pstep.core.engine.conflicts import Choices, Effort, TooManyChoices
from pstep.core.engine.instances import Instance, Selection
from pstep.core.engine.outcome import step_of
from pstep.core.model.configuration import Configuration
from pstep.core.model.modes import Mode
from pstep.core.model.step import Step

_WIDTHS = 8, 32, 128
_MOST_BITS, _MOST_STEPS, _MOST_TRIES, _MOST_KEPT = 8192, 5_000, 20_000, 100_000


class Outgrown(Exception):
    """The search has come to a configuration, or to so many steps, that do not fit this space."""


class _Additions(NamedTuple):
    """What a team's next step can add to a state."""

    forced: int
    conflicts: list[tuple[tuple[object, ...], list[int]]]
    """Each conflict's place in the engine's order, and what its options add."""
    growth: int
    """No count grows by more."""
    is_choice: bool
    is_watched: bool


def _sums(start: State, ways: list[list[int]]) -> list[State]:
    """With one option of each list."""
    states = [start]
    for options in ways:
        if len(states) * len(options) > _MOST_STEPS:
            raise Outgrown
        states = [partial + option for partial in states for option in options]
    return states


def packed_spaces(stepper: Stepper, questions: Questions) -> Iterator["PackedSpace"]:
    """Those that may suit the model, with ever wider fields."""
    start = stepper.start()
    if not questions.needs_every_step and is_fixed(stepper.model, start):
        teams = teams_of(stepper.model, start)
        fields = fields_of(teams, start)
        largest = max((n for m in start.by_id.values() for n in m.objects.values()), default=0)
        for width in _WIDTHS:
            if largest.bit_length() < width and len(fields) * width <= _MOST_BITS:
                yield PackedSpace(stepper, questions, teams, fields, width)


class PackedSpace:
    steps_between_pulses = 256

    def __init__(
        self,
        stepper: Stepper,
        questions: Questions,
        teams: list[Team],
        fields: list[Field],
        width: int,
    ) -> None:
        self._stepper, self._fields, self._width = stepper, fields, width
        self._watches = questions.watches
        start = stepper.start()
        self._shapes = {id: membrane.shape for id, membrane in start.by_id.items()}
        self._next_id = start.next_id
        self._charges: list[str] = []
        self._units = units = {field: 1 << width * at for at, field in enumerate(fields)}
        self._top_bits = sum(units.values()) << width - 1

        def mask(some: set[Field]) -> int:
            return sum(units[field] for field in some) * ((1 << width) - 1)

        self._taken = sum(mask(team.takes) for team in teams)
        masks = {team: (team, mask(team.reads), self._taken ^ mask(team.takes)) for team in teams}
        takers = {field: masks[team] for team in teams for field in team.takes}
        self._takers = {at: takers[field] for at, field in enumerate(fields) if field in takers}
        """By a field's place: its team, the bits that this reads, and those that others take."""
        self._can_fire = lru_cache(_MOST_KEPT)(lambda *key: bool(self._enabled(*key)[1]))
        self._additions = lru_cache(_MOST_KEPT)(self._work_out)
        self.start = self.state_of(start)
        self.step: Step | None = Step.into_being(start)
        self.has_choice = False

    def state_of(self, configuration: Configuration) -> State:
        return sum(
            self._units[id, name] * count
            for id, membrane in configuration.by_id.items()
            for name, count in (*membrane.objects.items(), (CHARGE, self._code(membrane.charge)))
        )

    def _code(self, charge: str) -> int:
        if charge not in self._charges:
            self._charges.append(charge)
        return self._charges.index(charge)

    def configuration(self, state: State, depth: int = 0) -> Configuration:
        shapes = self._shapes.items()
        now = Configuration.of(depth, self._next_id, [(id, shape, {}) for id, shape in shapes])
        for membrane in now.by_id.values():
            membrane.charge = self._charges[0]
        while state:
            at = (state.bit_length() - 1) // self._width
            (id, name), value = self._fields[at], state >> at * self._width
            state -= value << at * self._width
            if name == CHARGE:
                now.by_id[id].charge = self._charges[value]
            else:
                now.by_id[id].objects[name] = value
        return now

    def _supplied(self, state: State) -> Iterator[tuple[Team, State]]:
        """The teams that have something to take, each with what it reads."""
        rest = state & self._taken
        while rest:
            team, reads, others = self._takers[(rest.bit_length() - 1) // self._width]
            yield team, state & reads
            rest &= others

    def enter(self, state: State) -> bool:
        if state & self._top_bits:
            raise Outgrown
        return not any(self._can_fire(*key) for key in self._supplied(state))

    def successors(self, state: State) -> Iterable[State]:
        conflicts, growth, total, is_watched = [], 0, state, False
        for key in self._supplied(state):
            forced, own, grown, is_choice, watched = self._additions(*key)
            total += forced
            conflicts += own
            growth += grown
            self.has_choice |= is_choice
            is_watched |= watched
        if growth >> self._width - 1:
            raise Outgrown
        if is_watched:
            return self._with_steps(self.configuration(state))
        self.step = None
        ways, mode = [options for _, options in sorted(conflicts)], self._stepper.model.mode
        if mode is Mode.SEQUENTIAL:
            states = [total + option for options in ways for option in options]
        elif mode is Mode.ASYNCHRONOUS:
            states = _sums(total, [[*filter(None, options), 0] for options in ways])
            if all(map(all, ways)):  # The last sum has every team rest, which is no step.
                states.pop()
        else:
            return _sums(total, ways)
        self.has_choice = self.has_choice or len(set(states)) > 1
        return states

    def _with_steps(self, now: Configuration) -> Iterator[State]:
        try:
            for after, step in self._stepper.steps(now, self._stepper.allowed(now), _MOST_TRIES):
                self.step = step
                self.has_choice |= step.choice
                yield self.state_of(after)
        except TooManyChoices:
            raise Outgrown from None

    def _enabled(self, team: Team, seen: State) -> tuple[Configuration, list[Instance]]:
        now = self.configuration(seen)
        return now, [i for i in self._stepper.allowed(now) if i.demands.keys() <= team.takes]

    def _work_out(self, team: Team, seen: State) -> _Additions:
        now, enabled = self._enabled(team, seen)
        choices, effort = Choices(self._stepper.model, enabled), Effort(_MOST_TRIES)
        try:
            options = [list(conflict.options(effort)) for conflict in choices.conflicts]
            for picked in product(*options) if options[1:] and choices.model.below else ():
                effort.spend()
                if not choices.fit_together(picked):
                    raise Outgrown
        except TooManyChoices:
            raise Outgrown from None
        (forced, growth), conflicts = self._effect(now, choices.forced), []
        for conflict, ways in zip(choices.conflicts, options, strict=True):
            effects = [self._effect(now, way) for way in ways]
            distinct = dict.fromkeys(added for added, _ in effects)
            conflicts.append((conflict.instances[0].order(), list(distinct)))
            growth += max(grown for _, grown in effects)
        is_choice = any(conflict.matters() for conflict in choices.conflicts)
        return _Additions(forced, conflicts, growth, is_choice, any(map(self._watches, enabled)))

    def _effect(self, now: Configuration, selection: Selection) -> tuple[int, int]:
        """What the applications add to a state, and the most that they add to one count."""
        step = step_of(self._stepper.model, now, selection)
        changes = {
            (id, name): change
            for id in step.taken.keys() | step.given.keys()
            for name, change in step.change(id).items()
        }
        growth = max([0, *changes.values()])
        for id, (old, new) in step.charges.items():
            changes[id, CHARGE] = self._code(new) - self._code(old)
        return sum(self._units[field] * change for field, change in changes.items()), growth
