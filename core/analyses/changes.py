"""What became of each membrane between two steps of one run, where an id names one membrane."""

from typing import NamedTuple

from pstep.core.model.configuration import Configuration, Membrane
from pstep.core.model.multiset import Multiset, difference, in_order
from pstep.core.model.network import Timers
from pstep.core.model.numbers import abbreviated


class Change(NamedTuple):
    before: Membrane | None
    after: Membrane | None

    @property
    def membrane(self) -> Membrane:
        membrane = self.after or self.before
        assert membrane is not None
        return membrane

    def _net(self) -> Multiset:
        old, new = (membrane.objects if membrane else {} for membrane in self)
        return difference(new, old)

    @property
    def number_of_counts(self) -> int:
        return len(self._net())

    @property
    def counts(self) -> Multiset:
        """The signed change of each count."""
        net = self._net()
        return {name: net[name] for name in in_order(net)}

    @property
    def events(self) -> list[str]:
        """All that happened to it, besides its objects."""
        old, new = self
        if not (old and new):
            return ["gone" if old else "new"]
        if new.is_neuron:
            return _neuron_events(Timers.of(old.properties), Timers.of(new.properties))
        told = []
        if old.parent and new.parent and old.parent.id != new.parent.id:
            told.append(f"moved out of {old.parent.label}")
        if old.label != new.label:
            told.append(f"label {old.label} → {new.label}")
        if old.charge != new.charge:
            told.append(f"charge {old.charge} → {new.charge}")
        was, now = dict(old.properties), dict(new.properties)
        for name in sorted(was.keys() | now):
            if was.get(name) != now.get(name):
                told.append(f"{name} {was.get(name, 'none')} → {now.get(name, 'none')}")
        return told

    def __str__(self) -> str:
        counts = [f"{name} {signed(count)}" for name, count in self.counts.items()]
        return f"{self.membrane.title}: {', '.join([*self.events, *counts])}"


def _neuron_events(old: Timers, new: Timers) -> list[str]:
    def steps(count: int) -> str:
        return f"{abbreviated(count)} step{'s' * (count != 1)}"

    told = []
    if (old.delay, old.pending) != (new.delay, new.pending):
        told.append(f"closed, opens in {steps(new.delay)}" if new.delay else "opened")
    if old.unread != new.unread:
        told.append(f"{steps(new.unread)} of input to come" if new.unread else "input ended")
    return told


def signed(count: int) -> str:
    return f"{'+' if count > 0 else '−'}{abbreviated(abs(count))}"


def changes(before: Configuration, after: Configuration) -> list[Change]:
    found = []
    for id in sorted(before.by_id.keys() | after.by_id):
        old, new = before.by_id.get(id), after.by_id.get(id)
        if not (old and new and old.objects == new.objects and old.shape == new.shape):
            found.append(Change(old, new))
    return found
