"""From chosen applications to the step that they make."""

from pstep.core.configuration import Configuration, Membrane
from pstep.core.engine.instances import Selection, related, suits
from pstep.core.engine.restructuring import Restructuring
from pstep.core.model import Model
from pstep.core.multiset import Multiset, add
from pstep.core.places import ENVIRONMENT
from pstep.core.rules import Region
from pstep.core.step import Step


class Outcome:
    """Collects a step. `step` may be given multisets that others share; it never changes those."""

    def __init__(self, model: Model, configuration: Configuration) -> None:
        self._model = model
        self._configuration = configuration
        self.step = Step()
        self.taken: dict[int, Multiset] = {}
        self.given: dict[int, Multiset] = {}
        self.fired: dict[int, dict[str, int]] = {}
        self._structural: list[tuple[tuple[object, ...], Membrane, Region, int]] = []

    def apply(self, selection: Selection) -> None:
        for instance, times in selection.items():
            self.fired.setdefault(instance.membranes[0].id, {})[instance.key] = times
            for (id, name), count in instance.demands.items():
                taken = self.taken.setdefault(id, {})
                taken[name] = taken.get(name, 0) + count * times
            for region, membrane in zip(instance.rule.regions, instance.membranes, strict=True):
                if region.every:
                    for target in related(self._model, region, membrane):
                        if suits(region, target):
                            add(self.given.setdefault(target.id, {}), region.gives, times)
                elif region.gives:
                    add(self.given.setdefault(membrane.id, {}), region.gives, times)
                if region.new_charge is not None and region.new_charge != membrane.charge:
                    self.step.charges[membrane.id] = membrane.charge, region.new_charge
                if region.effect is not None or region.creates or region.sets:
                    self._structural.append((instance.order(), membrane, region, times))

    def finish(self) -> Step:
        """The whole step. The configuration is still the one that it starts from."""
        step = self.step
        for own, table in (
            (self.taken, step.taken),
            (self.given, step.given),
            (self.fired, step.fired),
        ):
            for id, counts in own.items():
                if id in table:
                    add(counts, table[id].items())
                table[id] = counts
        if self._structural:
            self._structural.sort(key=lambda entry: entry[0])
            changes = [entry[1:] for entry in self._structural]
            Restructuring(self._configuration, step).perform(changes)
        if self._model.inexhaustible and (arrived := step.given.pop(ENVIRONMENT, None)):
            kept = {n: c for n, c in arrived.items() if n not in self._model.inexhaustible}
            if kept:
                step.given[ENVIRONMENT] = kept
        return step


def step_of(model: Model, configuration: Configuration, selection: Selection) -> Step:
    outcome = Outcome(model, configuration)
    outcome.apply(selection)
    return outcome.finish()
