"""What a search has shown."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

from pstep.core.analyses.explore.graph import Graph
from pstep.core.model.configuration import Configuration
from pstep.core.model.model import Model
from pstep.core.model.numbers import Number, abbreviated, written_result
from pstep.core.model.step import Step

ENDLESS_TITLE = "a run that never halts, up to its first repeat"


class Run(NamedTuple):
    steps: list[Step]
    """From step 1."""
    configuration: Configuration
    """Where it ends."""


class Violation(NamedTuple):
    condition: str
    """Its text, or `halts` or `confluent`."""
    finding: str
    """What is wrong, as a clause."""
    title: str
    """For a branch that holds the run."""
    steps: list[Step]
    configuration: Configuration
    result: Number | None = None
    other: tuple[Run, Number] | None = None
    """For `confluent`: a run with another result than this one's, and that result."""
    repeats: int | None = None
    """For `halts`, the earlier step with the same configuration."""

    @property
    def run(self) -> Run:
        return Run(self.steps, self.configuration)


def run_title(result: Number) -> str:
    return f"a shortest run that gives {written_result(result)}"


@dataclass(eq=False, repr=False)
class Exploration:
    """The first fields are those of `explore --json`. None is for what the search cannot tell."""

    configurations: int = 0
    complete: bool = False
    halting: list[Configuration] = field(default_factory=list)
    violation: Violation | None = None
    results: list[Number] | None = None
    """Sorted. Only a complete search has them all. None if no result was asked for."""
    endless: bool | None = None
    confluent: bool | None = None

    is_interrupted: bool = False
    steps_searched: int | None = None
    """If the search ended at its bound on steps: every run of up to so many was searched."""
    has_choice: bool = False
    has_loss: bool = False
    has_tests: bool = False
    result_text: str = ""
    graph: Graph = field(default_factory=Graph)
    givers: dict[Number, int] = field(default_factory=dict)
    """For each result, the number of the nearest halting configuration that gives it."""
    looping: int | None = None
    """The number of a configuration on a cycle."""
    run_along: Callable[[list[int]], Run] = field(init=False)
    """Works out the steps along a path of the graph."""
    number_of: Callable[[Configuration], int | None] = field(init=False)
    """In the graph, for a configuration that one of its steps leads to."""

    def run_giving(self, result: Number) -> Run:
        """A shortest one."""
        return self.run_along(self.graph.path_to(self.givers[result]))

    def endless_run(self) -> Run:
        """As far as its first repeat."""
        assert self.looping is not None
        return self.run_along(self.graph.path_to_a_repeat(self.looping))

    def summary(self) -> str:
        seen = f"{self.configurations:,} configuration{'s' * (self.configurations != 1)}"
        if self.violation:
            return f"{self.violation.finding}, found after {seen}"
        if (steps := self.steps_searched) is not None:
            runs = f"the runs of up to {steps:,} step{'s' * (steps != 1)}"
            ends = f"{len(self.halting):,} halting{', and no violation' * self.has_tests}"
            return f"searched {runs}, with {seen}: {ends}. Longer runs were not searched"
        if not self.complete:
            how = "interrupted" if self.is_interrupted else "stopped at its bound"
            return f"{how} after {seen}: the search is incomplete and proves nothing of the rest"
        runs = "" if self.has_choice else ", in exactly one run"
        ends = f"{len(self.halting):,} halting{', so the runs differ' * (len(self.halting) > 1)}"
        tested = ", and no violation" if self.has_tests else "; no condition was tested"
        return f"searched all {seen}{runs}: {ends}{tested}"

    def answers(self) -> list[str]:
        """What was found besides the summary, a line for each question."""
        if self.violation:
            return []
        return [self.on_halting(), *([self.on_results()] if self.result_text else [])]

    def on_halting(self) -> str:
        return {
            True: "some run never halts",
            False: "every run halts",
            None: "whether every run halts is not known",
        }[self.endless]

    def on_results(self, most: int = 100) -> str:
        """With `most` at 0 they are only counted."""
        assert self.results is not None
        shown = list(map(written_result, self.results[:most]))
        if hidden := len(self.results) - len(shown):
            shown.append(f"and {hidden:,} more" if most else f"{hidden:,} found")
        found = f"results of {self.result_text}: {', '.join(shown) or 'none'}"
        if self.complete:
            agree = "all halting runs agree" if self.confluent else "not confluent"
            return f"{found} ({agree})" if self.results else found
        return f"{found} (only the start of the set: other runs may give more)"


def written_rules(model: Model, step: Step) -> str:
    """What fired, wherever it did. In a spiking system, a step can be only a wait."""
    times: dict[str, int] = {}
    for firing in step.firings():
        name = model.rule(firing.rule).name
        times[name] = times.get(name, 0) + firing.times
    names = (f"{name} ×{abbreviated(n)}" if n > 1 else name for name, n in times.items())
    return ", ".join(names) or "no rule"
