"""`Plan`: all that a sweep will do, checked before any run starts."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from pstep.core import limits
from pstep.core.errors import PstepError
from pstep.core.loading.loader import rebuild
from pstep.core.model.model import Model, Recipe
from pstep.snapshots.sweeps.points import Params, as_typed, combinations, title
from pstep.snapshots.sweeps.runs import Questions, Runner


class Work(NamedTuple):
    """All that a worker needs for the runs of one combination. It opens no file."""

    recipe: Recipe
    questions: Questions
    limits: Mapping[str, int]

    def runner(self) -> Runner:
        self.set_limits()
        return Runner(rebuild(self.recipe), self.questions)

    def set_limits(self) -> None:
        for name, value in self.limits.items():
            limits.set_limit(name, value)


class Plan(NamedTuple):
    """A *point* is the number of a combination of parameters."""

    runs: int
    questions: Questions
    points: list[Params]
    works: list[Work]
    first: Runner
    """That of point 0, which a forked worker need not compile again."""

    @property
    def total(self) -> int:
        return self.runs * len(self.points)


def make_plan(
    compile_with: Callable[[dict[str, str]], Model],
    over: Mapping[str, Any],
    runs: int,
    questions: Questions,
) -> Plan:
    """Every combination is compiled here, so that a wrong one stops the sweep before it starts."""
    if (questions.every or questions.at is not None) and not questions.watches:
        raise PstepError("there is nothing to sample along the runs", hint="Add a watch.")
    questions = questions._replace(
        watches=tuple(dict.fromkeys(questions.watches)),
        chances=tuple(dict.fromkeys(questions.chances)),
    )
    points, works, first = combinations(over), [], None
    current = {name: limits.limit(name) for name in limits.DEFAULTS}
    shared: dict[object, Any] = {}
    for params in points:
        try:
            model = compile_with({name: as_typed(value) for name, value in params.items()})
            runner = Runner(model, questions)
        except PstepError as error:
            if params:
                error.message += f" (with {title(params)})"
            raise
        first, sources = first or runner, model.recipe.sources
        recipe = model.recipe._replace(sources=shared.setdefault(sources, sources))
        works.append(Work(recipe, questions, current))
    assert first is not None
    return Plan(runs, questions, points, works, first)
