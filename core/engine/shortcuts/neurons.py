"""Skipping the draw for a neuron in which just one rule is allowed, and all the quiet neurons.

Whether a neuron's rules are allowed depends on its own spikes and delay alone. So only those are
looked at whose spikes or delay changed in the last step, or that had a rule left to the draw.
"""

from collections.abc import Iterable
from typing import NamedTuple

from pstep.core.engine.index import RuleIndex
from pstep.core.engine.instances import Instance
from pstep.core.engine.outcome import Outcome
from pstep.core.model.configuration import Configuration
from pstep.core.model.modes import Mode
from pstep.core.model.multiset import Bag, Multiset
from pstep.core.model.network import SPIKE, Timers
from pstep.core.model.step import Step


class _Reaction(NamedTuple):
    """What an open neuron does with so many spikes. It depends on nothing else."""

    spikes: int
    undecided: list[Instance]
    taken: Multiset | None = None
    fired: dict[str, int] | None = None
    emits: int = 0


class Neurons:
    def __init__(self, index: RuleIndex, configuration: Configuration) -> None:
        model = index.model
        self._by_id = by_id = configuration.by_id
        self._must_fire = model.mode is Mode.MAXIMALLY_PARALLEL
        ids = {membrane.kind: id for id, membrane in by_id.items()}
        self._instances: dict[int, list[Instance]] = {id: [] for id in by_id}
        for rule in model.rules:
            id = ids[rule.home or ""]
            self._instances[id].append(Instance(rule, (by_id[id],), model))
        self._latest = dict.fromkeys(by_id, _Reaction(0, []))
        self._shared: dict[Bag, Multiset] = {}
        """Equal multisets are one object, which a trace then writes once."""
        self._awake: Iterable[int] = by_id

    def make(self, outcome: Outcome) -> dict[tuple[int, str], Instance]:
        """Put every certain firing into the step. Returns the instances left to draw."""
        by_id, latest, step = self._by_id, self._latest, outcome.step
        all_taken, all_fired, all_sent = step.taken, step.fired, step.sent
        left: dict[tuple[int, str], Instance] = {}
        for id in self._awake:
            neuron = by_id[id]
            if neuron.properties and Timers.of(neuron.properties).delay:
                continue
            spikes, undecided, taken, fired, emits = latest[id]
            if spikes != (held := neuron.objects.get(SPIKE, 0)):
                spikes, undecided, taken, fired, emits = latest[id] = self._reaction(id, held)
            if taken and fired:
                all_taken[id], all_fired[id] = taken, fired
                if emits:
                    all_sent[id] = emits
            elif undecided:
                left.update((instance.identity, instance) for instance in undecided)
        return left

    def _reaction(self, id: int, spikes: int) -> _Reaction:
        allowed = [instance for instance in self._instances[id] if instance.obstacle() is None]
        if len(allowed) == 1 and self._must_fire and not (only := allowed[0].rule.regions[0]).delay:
            taken = self._shared.setdefault(only.takes, dict(only.takes))
            return _Reaction(spikes, [], taken, {allowed[0].key: 1}, only.emits)
        return _Reaction(spikes, allowed)

    def advance(self, step: Step, drawn_from: Iterable[Instance]) -> None:
        drawn = (instance.membranes[0].id for instance in drawn_from)
        self._awake = sorted({*step.taken, *step.given, *step.shapes, *drawn})
