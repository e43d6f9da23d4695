"""Searching every run of a model, breadth first."""

from collections import deque
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from pstep.core.conditions.condition import Condition
from pstep.core.conditions.markers import compile_marker
from pstep.core.engine.conflicts import Choices, Effort, TooManyChoices
from pstep.core.engine.engine import check_counts
from pstep.core.engine.index import RuleIndex
from pstep.core.engine.instances import Instance
from pstep.core.engine.outcome import step_of
from pstep.core.errors import PstepError
from pstep.core.model.configuration import Configuration, Membrane
from pstep.core.model.model import Model
from pstep.core.model.step import Step

MOST_CONFIGURATIONS = 100_000


class _Path(NamedTuple):
    step: Step
    earlier: "_Path | None"

    def steps(self) -> list[Step]:
        found, path = [], self
        while path.earlier is not None:
            found.append(path.step)
            path = path.earlier
        return found[::-1]


class Violation(NamedTuple):
    text: str
    is_assertion: bool
    steps: list[Step]
    """A shortest run to it, from step 1."""
    configuration: Configuration


@dataclass(eq=False)
class Exploration:
    configurations: int = 0
    is_complete: bool = False
    is_interrupted: bool = False
    has_choice: bool = False
    has_tests: bool = False
    halting: list[Configuration] = field(default_factory=list)
    violation: Violation | None = None

    def summary(self) -> str:
        seen = f"{self.configurations:,} configuration{'s' * (self.configurations != 1)}"
        if found := self.violation:
            what = f"assert {found.text} fails" if found.is_assertion else f"{found.text} holds"
            return f"{what} at step {len(found.steps)}, found after {seen}"
        if not self.is_complete:
            how = "interrupted" if self.is_interrupted else "stopped at its bound"
            return f"{how} after {seen}: the search is incomplete and proves nothing"
        runs = "" if self.has_choice else ", in exactly one run"
        ends = f"{len(self.halting):,} halting{', so the runs differ' * (len(self.halting) > 1)}"
        tested = ", and no violation" if self.has_tests else "; no condition was tested"
        return f"searched all {seen}{runs}: {ends}{tested}"


def explore(
    model: Model,
    never: Sequence[Condition] = (),
    most: int = MOST_CONFIGURATIONS,
    pulse: Callable[[int], object] | None = None,
) -> Exploration:
    """`pulse` is told how many configurations have been seen, and answers with true to stop."""
    assertions = [compile_marker(model, marker) for marker in model.assertions]
    places = [*(None for _ in never), *(marker.position for marker in model.assertions)]
    for condition, position in zip([*never, *assertions], places, strict=True):
        if "step" in condition.reads:
            raise PstepError(
                f"explore cannot test {condition.text}",
                position,
                "Equal configurations count once, whatever their step, so step has no meaning.",
            )
    return _Search(model, never, assertions, most).run(pulse or (lambda count: False))


class _Search:
    def __init__(
        self, model: Model, never: Sequence[Condition], always: Sequence[Condition], most: int
    ) -> None:
        self._model = model
        self._rule_index = RuleIndex(model)
        self._tests = [(test, False) for test in never] + [(test, True) for test in always]
        self._tells_ids = any("ids" in test.reads for test, _ in self._tests)
        self._most = most
        self._numbers: dict[Hashable, int] = {}
        self._is_halted: dict[int, bool] = {}
        self._frontier: deque[tuple[Configuration, list[Instance], _Path]] = deque()
        self._result = Exploration(has_tests=bool(self._tests))

    def run(self, pulse: Callable[[int], object]) -> Exploration:
        model, result = self._model, self._result
        start = Configuration.initial(model.environment)
        if not self._arrive(start, _Path(Step.into_being(start), None)):
            return result
        while self._frontier:
            before, enabled, path = self._frontier.popleft()
            choices = Choices(model, enabled)
            is_choice = any(conflict.matters() for conflict in choices.conflicts)
            result.has_choice |= is_choice
            try:
                for selection in choices.selections(Effort(10_000 + 20 * self._most)):
                    step, after = step_of(model, before, selection), before.copy()
                    step.choice = is_choice
                    check_counts(step.given.values())
                    step.apply(after)
                    result.is_interrupted = bool(pulse(result.configurations))
                    if result.is_interrupted or not self._arrive(after, _Path(step, path)):
                        return result
            except TooManyChoices:
                return result
        result.is_complete = True
        return result

    def _arrive(self, now: Configuration, path: _Path) -> bool:
        """Whether the search goes on. A step into a known configuration is tested too."""
        result, number = self._result, self._number(now.root)
        if number not in self._is_halted:
            if result.configurations == self._most:
                return False
            result.configurations += 1
            enabled = self._rule_index.allowed(now)
            self._is_halted[number] = not enabled
            if enabled:
                self._frontier.append((now, enabled, path))
            else:
                result.halting.append(now)
        path.step.halted = self._is_halted[number]
        for test, wanted in self._tests:
            if bool(test.value(now, path.step)) != wanted:
                result.violation = Violation(test.text, wanted, path.steps(), now)
                return False
        return True

    def _number(self, membrane: Membrane) -> int:
        """Equal for equal subtrees. Each is stored once, however many configurations have it."""
        inside = [self._number(m) for group in membrane.groups.values() for m in group.values()]
        key = (
            membrane.shape[1:],
            membrane.id if self._tells_ids else None,
            *sorted(membrane.objects.items()),
            *sorted(inside),
        )
        return self._numbers.setdefault(key, len(self._numbers))
