"""Skipping the conditions that a step cannot make true, as it mentions nothing that they do."""

from collections.abc import Callable, Sequence

from pstep.core.conditions.condition import Condition
from pstep.core.model.model import Model
from pstep.core.model.step import Step, rule_number

_KEPT_NAMES = 200_000


class Mentions:
    def __init__(self, model: Model, conditions: Sequence[Condition]) -> None:
        self._always = {n for n, condition in enumerate(conditions) if not condition.needs_mention}
        patterns = [(n, pattern) for n, each in enumerate(conditions) for pattern in each.objects]
        by_rule: dict[str, list[int]] = {}
        for number, condition in enumerate(conditions):
            for named in (pattern.among(model.vocabulary.rules) for pattern in condition.rules):
                for rule in (rule for rule in model.rules if rule.name in named):
                    by_rule.setdefault(rule.key, []).append(number)
        self._objects = _Readers(lambda name: [n for n, each in patterns if each.matches(name)])
        self._instances = _Readers(lambda key: by_rule.get(rule_number(key), []))

    def possible(self, step: Step) -> set[int]:
        """The numbers of the conditions that can be true at this step. Most steps have none."""
        found = self._objects.of(step.names) + self._instances.of(step.instances)
        return self._always.union(*found)


class _Readers:
    """For each name, the conditions that mention it. It is worked out once."""

    def __init__(self, find: Callable[[str], list[int]]) -> None:
        self._find = find
        self._seen: set[str] = set()
        self._found: dict[str, list[int]] = {}

    def of(self, names: set[str]) -> list[list[int]]:
        if not names <= self._seen:
            if len(self._seen) > _KEPT_NAMES:
                self._seen, self._found = set(), {}
            for name in names - self._seen:
                if numbers := self._find(name):
                    self._found[name] = numbers
            self._seen |= names
        if self._found.keys().isdisjoint(names):
            return []
        return [self._found[name] for name in self._found.keys() & names]
