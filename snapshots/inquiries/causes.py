"""Which rule applications, divisions or dissolutions gave or took an object in one step."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from pstep.core.engine.instances import Instance, recorded_instance, related, suits
from pstep.core.model.configuration import Configuration
from pstep.core.model.model import Model
from pstep.core.model.rules import Divide
from pstep.core.model.step import Step


class Copies(NamedTuple):
    """Some copies of an object in a membrane, in the configuration of a step."""

    name: str
    membrane: int
    path: str
    step: int
    amount: int
    is_lost: bool = False
    """They are spikes that came in that step, when the neuron was closed."""


class Cause(NamedTuple):
    step: int
    kind: str
    """`rule`, `initial`, `inexhaustible`, `edit`, `division`, `dissolution`, `input` or `lost`."""
    amount: int
    """How many copies it gave or took."""
    further: list[Copies]
    """What it consumed, when looking back, or what it made, when looking forwards."""
    instance: Instance | None = None
    times: int = 0
    detail: str = ""
    """In a spiking system: which input, when a delay ends or began, or what closed the neuron."""


class Causes:
    """Reads only the structure of `before`, unless the step changes that."""

    def __init__(self, model: Model, before: Configuration, step: Step, number: int) -> None:
        self._model = model
        self._before = before
        self._step = step
        self._number = number
        self._applied = [(recorded_instance(model, before, f), f.times) for f in step.firings()]

    def givers(self, name: str, membrane: int) -> list[Cause]:
        step, found = self._step, []
        feeders = {membrane: "rule"}
        for id in (pending := [membrane]):
            for kind, others in (
                ("division", [step.originals[id]] if id in step.originals else []),
                ("dissolution", [gone for gone, heir in step.heirs.items() if heir == id]),
            ):
                pending += [other for other in others if other not in feeders]
                feeders |= {other: kind for other in others if other not in feeders}
        for instance, times in self._applied:
            made = self._products(instance, times)
            amount = sum(
                count
                for (id, product, is_daughters), count in made.items()
                if product == name and (id == membrane or (id in feeders and not is_daughters))
            )
            if amount:
                consumed = self._consumed(instance, times)
                found.append(Cause(self._number, "rule", amount, consumed, instance, times))
        for id, kind in feeders.items():
            if id != membrane and (carried := self._untouched(name, id)):
                source = self._copies(name, id, self._number - 1, carried)
                found.append(Cause(self._number, kind, carried, [source]))
        given = step.given.get(membrane, {}).get(name, 0)
        return found + self._by_hand(given - sum(cause.amount for cause in found))

    def takers(self, name: str, membrane: int) -> list[Cause]:
        step, found = self._step, []
        for instance, times in self._applied:
            if needed := instance.demands.get((membrane, name)):
                made = [
                    self._copies(product, self._final(id), self._number, count)
                    for (id, product, _), count in self._products(instance, times).items()
                ]
                found.append(Cause(self._number, "rule", needed * times, made, instance, times))
        if step.shapes and (carried := self._untouched(name, membrane)):
            heirs = [self._final(membrane)] if membrane in step.heirs else []
            copies = [copy for copy, original in step.originals.items() if original == membrane]
            for kind, ids in ("dissolution", heirs), ("division", copies):
                ids = [id for id in ids if name in step.given.get(id, ())]
                if ids or (kind == "dissolution" and step.shapes.get(membrane, (0, 0))[1] is None):
                    further = [self._copies(name, id, self._number, carried) for id in ids]
                    found.append(Cause(self._number, kind, carried, further))
        taken = step.taken.get(membrane, {}).get(name, 0)
        return found + self._by_hand(taken - sum(cause.amount for cause in found))

    def _by_hand(self, amount: int) -> list[Cause]:
        return [Cause(self._number, "edit", amount, [])] if self._step.edited and amount > 0 else []

    def _untouched(self, name: str, id: int) -> int:
        """The copies that no rule took."""
        held = self._before.by_id[id].objects.get(name, 0) if id in self._before.by_id else 0
        return held - sum(i.demands.get((id, name), 0) * times for i, times in self._applied)

    def _final(self, id: int) -> int:
        for _ in self._step.heirs:
            id = self._step.heirs.get(id, id)
        return id

    def _copies(self, name: str, id: int, step: int, amount: int) -> Copies:
        labels: list[str] = []
        at = id
        while at not in self._before.by_id and len(labels) < len(self._step.shapes):
            shape = self._step.shapes[at][1]
            assert shape is not None and shape.parent is not None
            labels.insert(0, shape.label)
            at = shape.parent
        known = self._before.by_id[at]
        path = "/".join([known.path] * bool(known.parent or not labels) + labels)
        return Copies(name, id, path, step, amount)

    def _consumed(self, instance: Instance, times: int) -> list[Copies]:
        return [
            self._copies(name, membrane.id, self._number - 1, count * times)
            for region, membrane in zip(instance.rule.regions, instance.membranes, strict=True)
            for name, count in region.takes
        ]

    def _products(self, instance: Instance, times: int) -> dict[tuple[int, str, bool], int]:
        """By membrane, object, and whether it goes to one daughter of a division alone."""
        made: Counter[tuple[int, str, bool]] = Counter()
        for id, bag, factor, is_daughters in self._deliveries(instance, times):
            for name, count in bag:
                made[id, name, is_daughters] += count * factor
        return made

    def _deliveries(
        self, instance: Instance, times: int
    ) -> Iterator[tuple[int, tuple[tuple[str, int], ...], int, bool]]:
        step = self._step
        for region, membrane in zip(instance.rule.regions, instance.membranes, strict=True):
            targets = [membrane]
            if region.every:
                targets = [m for m in related(self._model, region, membrane) if suits(region, m)]
            for target in targets:
                yield target.id, region.gives, times, False
            if isinstance(region.effect, Divide):
                copies = sorted(c for c, first in step.originals.items() if first == membrane.id)
                for id, daughter in zip(
                    [membrane.id, *copies], region.effect.daughters, strict=False
                ):
                    yield id, daughter.gives, times, True
            for seed in (each for created in region.creates for each in created.walk()):
                for id, (old, new) in step.shapes.items():
                    is_made_here = (
                        old is None and new and self._maker(id) == self._final(membrane.id)
                    )
                    holds = step.given.get(id, {}).items() >= set(seed.objects)
                    if is_made_here and new and new.label == seed.label and holds:
                        yield id, seed.objects, 1, True

    def _maker(self, id: int) -> int | None:
        """The nearest membrane around a new one that was there before."""
        at: int | None = id
        for _ in self._step.shapes:
            if at is None or at in self._before.by_id or not (new := self._step.shapes[at][1]):
                break
            at = new.parent
        return at
