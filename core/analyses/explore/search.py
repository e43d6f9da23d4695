"""The search itself: breadth first, so the first run that it finds to anything is a shortest."""

from collections.abc import Callable, Sequence
from contextlib import suppress

from pstep.core.analyses.explore.exploration import (
    ENDLESS_TITLE,
    Exploration,
    Run,
    Violation,
    run_title,
)
from pstep.core.analyses.explore.packed import Outgrown, packed_spaces
from pstep.core.analyses.explore.questions import Questions
from pstep.core.analyses.explore.space import Space, State, Stepper, TreeSpace
from pstep.core.conditions.condition import Condition
from pstep.core.engine.conflicts import TooManyChoices
from pstep.core.model.configuration import Configuration
from pstep.core.model.model import Model
from pstep.core.model.numbers import written_result
from pstep.core.model.step import Step

MOST_CONFIGURATIONS = 100_000


def explore(
    model: Model,
    never: Sequence[Condition | str] = (),
    most: int = MOST_CONFIGURATIONS,
    pulse: Callable[[int], object] | None = None,
    *,
    result: Condition | str | None = None,
    steps: int | None = None,
    halts: bool = False,
    confluent: bool = False,
) -> Exploration:
    """`pulse` is told how many configurations have been seen, and answers with true to stop."""
    questions = Questions(model, never, result, halts, confluent)
    stepper = Stepper(model)

    def search(space: Space) -> Exploration:
        found = _Search(stepper, space, questions, most).run(steps, pulse or (lambda count: False))
        found.has_loss = stepper.has_loss
        return found

    for packed in packed_spaces(stepper, questions):
        with suppress(Outgrown):
            return search(packed)
    return search(TreeSpace(stepper, questions, tries=10_000 + 20 * most))


class _Stop(Exception):
    """At a violation, at the bound on configurations, or on request."""


class _Search:
    def __init__(self, stepper: Stepper, space: Space, questions: Questions, most: int) -> None:
        self._space, self._questions, self._most = space, questions, most
        self._numbers = numbers = dict[State, int]()
        self._states = states = list[State]()
        self._is_halted = bytearray()
        is_tested = questions.tests or questions.halts or questions.confluent
        self._found = found = Exploration(has_tests=bool(is_tested))
        found.run_along = lambda path: Run(*stepper.run_through(space, [states[n] for n in path]))
        found.number_of = lambda now: numbers.get(space.state_of(now))

    def run(self, steps: int | None, pulse: Callable[[int], object]) -> Exploration:
        found, questions = self._found, self._questions
        with suppress(_Stop, TooManyChoices):
            self._enter(self._space.start, 0, 0)
            self._spread(steps, pulse)
        found.configurations, found.has_choice = len(self._states), self._space.has_choice
        found.looping = found.graph.on_a_cycle()
        if found.looping is not None:
            found.endless = True
            if questions.halts and not found.violation:
                found.violation = self._never_halting(found.looping)
        elif found.complete:
            found.endless = False
        if questions.result:
            found.results, found.result_text = sorted(found.givers), questions.result.text
            if found.complete or found.results[1:]:
                found.confluent = len(found.results) < 2
        return found

    def _spread(self, steps: int | None, pulse: Callable[[int], object]) -> None:
        """Goes on level by level, where a level is all that takes the same number of steps."""
        found, first, depth, next_look = self._found, 0, 0, 1
        while level := range(first, len(self._states)):
            if depth == steps and not all(self._is_halted[first:]):
                found.steps_searched = steps
                return
            first, depth = level.stop, depth + 1
            for number in level:
                found.graph.starts.append(len(found.graph.targets))
                if not self._is_halted[number]:
                    self._expand(number, depth, pulse)
            # Looking only when the graph has doubled keeps the whole search linear.
            if self._questions.halts and first >= next_look:
                if found.graph.on_a_cycle() is not None:
                    return
                next_look = 2 * first
        found.complete = True

    def _expand(self, number: int, depth: int, pulse: Callable[[int], object]) -> None:
        targets, known, space = self._found.graph.targets, self._numbers.get, self._space
        stride, has_events = space.steps_between_pulses, self._questions.has_events
        for state in space.successors(self._states[number]):
            if not len(targets) % stride and pulse(len(self._states)):
                self._found.is_interrupted = True
                raise _Stop
            if (target := known(state)) is None:
                self._enter(state, number, depth)
            else:
                targets.append(target)
                if has_events and space.step:
                    self._test(target, number, space.configuration(state, depth))

    def _enter(self, state: State, source: int, depth: int) -> None:
        number, graph = len(self._states), self._found.graph
        if number == self._most:
            raise _Stop
        is_halted = self._space.enter(state)
        self._numbers[state] = number
        self._states.append(state)
        self._is_halted.append(is_halted)
        graph.parents.append(source)
        if number:
            graph.targets.append(number)
        if is_halted or self._questions.tests:
            now = self._space.configuration(state, depth)
            if is_halted:
                self._note_halt(number, now)
            self._test(number, source, now)
        if self._questions.confluent and len(self._found.givers) > 1:
            self._found.violation = self._disagreement()
            raise _Stop

    def _note_halt(self, number: int, now: Configuration) -> None:
        self._found.halting.append(now)
        result = self._questions.result
        if result and (value := result.as_result(now, Step(halted=True))) is not None:
            self._found.givers.setdefault(value, number)

    def _test(self, number: int, source: int, now: Configuration) -> None:
        found, step = self._found, self._space.step or Step()
        step.halted = bool(self._is_halted[number])
        for test, wanted in self._questions.tests:
            if bool(test.value(now, step)) == wanted:
                continue
            if self._space.step and now.step:  # Another step may lead there as well.
                steps = [*found.run_along(found.graph.path_to(source)).steps, step]
            else:
                steps = found.run_along(found.graph.path_to(number)).steps
            what = f"assert {test.text} fails" if wanted else f"{test.text} holds"
            title = f"a shortest run {'that breaks' if wanted else 'to'} {test.text}"
            found.violation = Violation(test.text, f"{what} at step {now.step}", title, steps, now)
            raise _Stop

    def _disagreement(self) -> Violation:
        one, two = self._found.givers
        first, second = self._found.run_giving(one), self._found.run_giving(two)
        finding = (
            f"not confluent: one run gives {written_result(one)} at step {len(first.steps)}, "
            f"and another gives {written_result(two)} at step {len(second.steps)}"
        )
        return Violation(
            "confluent", finding, run_title(one), *first, result=one, other=(second, two)
        )

    def _never_halting(self, looping: int) -> Violation:
        path = self._found.graph.path_to_a_repeat(looping)
        earlier = [0, *path].index(path[-1])
        finding = f"a run never halts: step {len(path)} repeats step {earlier}"
        run = self._found.run_along(path)
        return Violation("halts", finding, ENDLESS_TITLE, *run, repeats=earlier)
