"""What a search is asked, compiled and checked before it begins."""

from collections.abc import Sequence

from pstep.core.conditions.condition import Condition
from pstep.core.conditions.markers import compile_marker, condition_of, result_of
from pstep.core.engine.instances import Instance
from pstep.core.errors import Position, PstepError
from pstep.core.model.model import Model


class Questions:
    def __init__(
        self,
        model: Model,
        never: Sequence[Condition | str],
        result: Condition | str | None,
        halts: bool,
        confluent: bool,
    ) -> None:
        self.halts, self.confluent = halts, confluent
        forbidden = (condition_of(model, each) if isinstance(each, str) else each for each in never)
        self.tests = [(_timeless(test), False) for test in forbidden]
        """Each with the value that it must have."""
        self.tests += [
            (_timeless(compile_marker(model, each), each.position), True)
            for each in model.assertions
        ]
        if isinstance(result, str):
            result = condition_of(model, result, as_watch=True)
        self.result = result or result_of(model)
        conditions = [test for test, _ in self.tests]
        self._events = [test for test in conditions if test.has_event]
        self.needs_every_step = any(
            test.has_event and (wanted or not test.needs_mention) for test, wanted in self.tests
        )
        """Otherwise a test on events can fail only in a step with an instance that it `watches`."""
        if self.result:
            position = model.result.position if model.result and result is None else None
            conditions.append(_timeless(self.result, position))
            if self.result.has_event:
                message = f"the result {self.result.text} depends on the last step"
                hint = "A result is read from the halting configuration alone, as in count(a in 1)."
                raise PstepError(message, position, hint)
        elif confluent:
            hint = 'Give --result "count(a in 1)", or write result count(a in 1) in the model.'
            message = f"--confluent compares results, and {model.recipe.name} has no result"
            raise PstepError(message, hint=hint)
        self.highest_id = max((condition.highest_id for condition in conditions), default=-1)
        """Of the membranes that any of them names by id."""
        self.gaps = sorted({id for condition in conditions for id in condition.gaps})

    @property
    def has_events(self) -> bool:
        return bool(self._events)

    def watches(self, instance: Instance) -> bool:
        """Whether a test on events names its rule, or an object that it takes or gives."""
        names = {name for _, name, _ in (*instance.takes, *instance.gives)}
        return any(
            any(pattern.among(names) for pattern in test.objects)
            or any(pattern.matches(instance.rule.name) for pattern in test.rules)
            for test in self._events
        )


def _timeless(condition: Condition, position: Position | None = None) -> Condition:
    if "step" in condition.reads:
        raise PstepError(
            f"explore cannot test {condition.text}",
            position,
            "Equal configurations count once, whatever their step, so step has no meaning.",
        )
    return condition
