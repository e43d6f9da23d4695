"""The Sevilla carpet: how often the rules of each name fired, along the steps of a run."""

import re
from collections import Counter

from pstep.core.model.names import natural_key
from pstep.core.model.step import Step, rule_number
from pstep.snapshots.exports.json_forms import Json
from pstep.snapshots.format.store import TraceStore
from pstep.snapshots.inquiries.tally import Tally


class Carpet(Tally[str]):
    def __init__(self, store: TraceStore, branch: int, first: int, span: int = 1) -> None:
        super().__init__(store, branch, first, span)
        self._places: dict[str, int] = {}
        """For each name, the first place in the model of a rule that fired under it."""
        self._names: dict[str, str] = {}

    @property
    def rules(self) -> list[str]:
        """The names that fired, in the model's order, but a numbered family by its numbers."""
        families: dict[str, list[str]] = {}
        for name in sorted(self._places, key=self._places.__getitem__):
            families.setdefault(re.split(r"\d", name)[0], []).append(name)
        return [name for family in families.values() for name in sorted(family, key=natural_key)]

    def count(self, step: Step) -> Counter[str]:
        fired: Counter[str] = Counter()
        for instances in step.fired.values():
            for instance, times in instances.items():
                fired[self._name(rule_number(instance))] += times
        return fired

    def _name(self, number: str) -> str:
        if number not in self._names:
            name = self._names[number] = self.store.rule(number).name
            self._places[name] = min(self._places.get(name, int(number)), int(number))
        return self._names[number]

    def json(self) -> Json:
        rows = {rule: self.times(rule) for rule in self.rules}
        return {
            "steps": list(self.steps),
            "rules": [{"rule": rule, "times": t, "total": sum(t)} for rule, t in rows.items()],
        }
