"""A model's own conditions: its stages, its assertions and its result."""

from collections.abc import Sequence

from pstep.core.conditions.condition import Condition, RuleNames, Watcher
from pstep.core.conditions.mentions import Mentions
from pstep.core.errors import PstepError
from pstep.core.model.configuration import Configuration
from pstep.core.model.model import Marker, Model
from pstep.core.model.step import Step, rule_number


def _rule_names(model: Model) -> RuleNames:
    return lambda key: model.rules[int(rule_number(key))].name


def condition_of(model: Model, text: str, as_watch: bool = False) -> Condition:
    """A condition that a user has typed, for runs of this model."""
    from pstep.core.conditions.compiler import compile_condition

    names = model.vocabulary, _rule_names(model), model.constants
    condition = compile_condition(text, *names, as_watch=as_watch)
    model.require_id(condition.highest_id)
    return condition


def compile_marker(model: Model, marker: Marker, as_watch: bool = False) -> Condition:
    from pstep.core.conditions.compiler import compile_condition

    try:
        return compile_condition(
            marker.condition,
            model.vocabulary,
            _rule_names(model),
            marker.scope,
            in_indices=True,
            as_watch=as_watch,
        )
    except PstepError as error:
        if marker.position and error.position:
            column = marker.position.column + error.position.column - 1
            error.position = marker.position._replace(column=column)
        raise


def result_of(model: Model) -> Condition | None:
    """The model's own `result`, which is read like a watch."""
    return compile_marker(model, model.result, as_watch=True) if model.result else None


class Markers:
    """Follows the stages and assertions of one run."""

    def __init__(self, model: Model) -> None:
        def compiled(markers: Sequence[Marker]) -> list[Condition]:
            return [compile_marker(model, marker) for marker in markers]

        self._stages = [Watcher(condition) for condition in compiled(model.stages)]
        self._mentions = Mentions(model, [stage.condition for stage in self._stages])
        self.assertions = compiled(model.assertions)
        self.result = result_of(model)

    def begun(self, configuration: Configuration, step: Step) -> list[tuple[int, list[int]]]:
        """The number of each stage that begins at this step, with the membranes where it does."""
        if not self._stages or not (possible := self._mentions.possible(step)):
            return []
        return [
            (number, self._stages[number].condition.where(configuration, step))
            for number in sorted(possible)
            if self._stages[number].hits(configuration, step)
        ]

    def failed(self, configuration: Configuration, step: Step) -> list[int]:
        """The numbers of the assertions that are false."""
        return [n for n, test in enumerate(self.assertions) if not test.value(configuration, step)]
