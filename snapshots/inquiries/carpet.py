"""The Sevilla carpet: how often the rules of each name fired, along the steps of a run."""

import re
from collections import Counter
from functools import lru_cache

from pstep.core.model.names import natural_key
from pstep.core.model.step import rule_number
from pstep.snapshots.exports.json_forms import Json
from pstep.snapshots.format import encoding, records
from pstep.snapshots.format.store import TraceStore
from pstep.snapshots.runs.recorder import Pulse


class Carpet:
    """It is read a part at a time, from step `first` on. A column sums `span` steps."""

    def __init__(self, store: TraceStore, branch: int, first: int, span: int = 1) -> None:
        self.store, self.branch, self.first, self.span = store, branch, first, span
        self.last = first - 1
        self.columns: list[Counter[str]] = []
        self._places: dict[str, int] = {}
        """For each name, the first place in the model of a rule that fired under it."""
        self._names: dict[str, str] = {}
        self._fired = lru_cache(maxsize=1024)(self._count)  # Most long runs repeat their steps.

    @property
    def rules(self) -> list[str]:
        """The names that fired, in the model's order, but a numbered family by its numbers."""
        families: dict[str, list[str]] = {}
        for name in sorted(self._places, key=self._places.__getitem__):
            families.setdefault(re.split(r"\d", name)[0], []).append(name)
        return [name for family in families.values() for name in sorted(family, key=natural_key)]

    def times(self, rule: str) -> list[int]:
        return [column[rule] for column in self.columns]

    def read_to(self, last: int, pulse: Pulse | None = None) -> None:
        store = self.store
        for entry, end in reversed(list(store.stretches_back(self.branch, last, self.last + 1))):
            chunk = store.chunk(entry)
            with store.reading(entry):
                for step in range(self.last + 1, end + 1):
                    fired = self._fired(chunk.steps[step - chunk.first])
                    if (step - self.first) % self.span == 0:
                        self.columns.append(Counter())
                    self.columns[-1].update(fired)
                    self.last = step
                    if pulse and pulse(step):
                        return

    def coarsen(self) -> None:
        """Make one column of every two."""
        self.span *= 2
        self.columns = [
            sum(self.columns[at : at + 2], Counter()) for at in range(0, len(self.columns), 2)
        ]

    def _count(self, raw: bytes) -> Counter[str]:
        fired: Counter[str] = Counter()
        for instances in encoding.decode_step(records.unpack(raw)).fired.values():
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
            "steps": list(range(self.first, self.last + 1, self.span)),
            "rules": [{"rule": rule, "times": t, "total": sum(t)} for rule, t in rows.items()],
        }
