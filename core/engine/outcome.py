"""From chosen applications to the step that they make."""

from collections import defaultdict
from collections.abc import Iterable

from pstep.core.engine.instances import Placement, Selection, related, suits
from pstep.core.engine.transmission import transmit
from pstep.core.model.configuration import Configuration, Membrane
from pstep.core.model.model import Model
from pstep.core.model.multiset import Multiset, add, merge
from pstep.core.model.network import Timers
from pstep.core.model.places import ENVIRONMENT
from pstep.core.model.rules import Region
from pstep.core.model.step import Step
from pstep.core.pacing import paced


class Outcome:
    """Collects a step. `step` may be given multisets that others share; it never changes those."""

    def __init__(
        self, model: Model, configuration: Configuration, among: Iterable[int] | None = None
    ) -> None:
        """Any neurons with a delay or an input under way are `among` these, if that is known."""
        self._model = model
        self._configuration = configuration
        self.step = Step()
        self.taken: dict[int, Multiset] = defaultdict(dict)
        self.given: dict[int, Multiset] = defaultdict(dict)
        self.fired: dict[int, dict[str, int]] = defaultdict(dict)
        self.busy: list[Membrane] = []
        if model.network:
            by_id = configuration.by_id
            watched = sorted(by_id if among is None else among)
            self.busy = [by_id[id] for id in watched if by_id[id].properties]
        self._delayed: dict[int, Timers] = {}
        self._structural: list[tuple[tuple[object, ...], Membrane, Region, int, Placement]] = []

    def apply(self, selection: Selection) -> None:
        all_taken, all_given, all_fired = self.taken, self.given, self.fired
        for instance, times in paced(selection.items()):
            anchor, key = instance.identity
            all_fired[anchor][key] = all_fired[anchor].get(key, 0) + times
            for membrane, name, count in instance.takes:
                taken = all_taken[membrane.id]
                taken[name] = taken.get(name, 0) + count * times
            for id, name, count in instance.gives:
                given = all_given[id]
                given[name] = given.get(name, 0) + count * times
            for region, membrane in instance.effects:
                if region.every:
                    for target in related(self._model, region, membrane):
                        if suits(region, target):
                            add(all_given[target.id], region.gives, times)
                if region.delay:
                    self._delayed[membrane.id] = Timers(region.delay, region.emits)
                elif region.emits:
                    sent = self.step.sent
                    sent[membrane.id] = sent.get(membrane.id, 0) + region.emits * times
                if region.new_charge is not None and region.new_charge != membrane.charge:
                    self.step.charges[membrane.id] = membrane.charge, region.new_charge
                if region.effect is not None or region.creates or region.sets:
                    change = membrane, region, times, instance.membranes
                    self._structural.append((instance.order(), *change))

    def finish(self) -> Step:
        """The whole step. The configuration is still the one that it starts from."""
        step = self.step
        collected = self.taken, self.given, self.fired
        for own, table in zip(collected, (step.taken, step.given, step.fired), strict=True):
            for id, counts in own.items():
                if id in table:
                    merge(counts, table[id])
                if counts:
                    table[id] = counts
        if self._structural:
            from pstep.core.engine.restructuring import Restructuring

            self._structural.sort(key=lambda entry: entry[0])
            changes = [entry[1:] for entry in self._structural]
            Restructuring(self._configuration, step).perform(changes)
        if network := self._model.network:
            transmit(network, self._configuration, step, self.busy, self._delayed)
        if self._model.inexhaustible and (arrived := step.given.pop(ENVIRONMENT, None)):
            kept = {n: c for n, c in arrived.items() if n not in self._model.inexhaustible}
            if kept:
                step.given[ENVIRONMENT] = kept
        return step


def step_of(model: Model, configuration: Configuration, selection: Selection) -> Step:
    outcome = Outcome(model, configuration)
    outcome.apply(selection)
    return outcome.finish()
