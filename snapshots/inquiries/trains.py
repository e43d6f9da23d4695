"""The spikes of a recorded run, step by step: the outputs' trains, and those that were lost."""

from collections.abc import Iterator

from pstep.core.model.network import written_train
from pstep.core.model.step import Step
from pstep.snapshots.format.store import TraceStore
from pstep.snapshots.runs import search

Trains = dict[str, list[int]]
_RECENT_STEPS = 60


def spiking_steps(
    store: TraceStore, branch: int, table: str, first: int, last: int
) -> Iterator[tuple[int, Step]]:
    """The steps in this range whose `sent`, `lost` or `output` has something, latest first."""
    is_spiking = store.header.vocabulary.is_spiking
    steps = (
        search.with_extra(store, branch, table, first, last) if is_spiking and first <= last else ()
    )
    return ((number, step) for number, step in steps if getattr(step, table))


def trains(store: TraceStore, branch: int, last: int) -> Trains | None:
    """For each output, its count in each step from 1 to `last`. Only a spiking system has any."""
    if (outputs := store.header.vocabulary.outputs) is None:
        return None
    found = {id: [0] * last for id in outputs}
    for number, step in spiking_steps(store, branch, "output", 1, last) if outputs else ():
        for id in step.output.keys() & found:
            found[id][number - 1] = step.output[id]
    return {outputs[id]: train for id, train in found.items()}


class RecentTrains:
    """The ends of the trains at a cursor that moves, at a cost that does not grow with the run."""

    def __init__(self, store: TraceStore, branch: int) -> None:
        self.store, self.branch = store, branch
        self._outputs: dict[int, dict[int, int]] = {}
        """By step. A recorded step never changes."""

    def up_to(self, last: int) -> dict[int, list[int]]:
        """By the id of each output."""
        if not (ids := self.store.header.vocabulary.outputs):
            return {}
        steps, known = range(max(last - _RECENT_STEPS, 0) + 1, last + 1), self._outputs
        if new := [number for number in steps if number not in known]:
            read = spiking_steps(self.store, self.branch, "output", new[0], new[-1])
            known = known | {number: step.output for number, step in read}
        self._outputs = {number: known.get(number, {}) for number in steps}
        return {id: [output.get(id, 0) for output in self._outputs.values()] for id in ids}


def train_lines(found: Trains | None) -> list[str]:
    return [f"train of {id}: {written_train(train) or 'λ'}" for id, train in (found or {}).items()]


def loss_warning(store: TraceStore, branch: int, last: int, first: int = 1) -> str:
    """If the model's own tool keeps what comes to a closed neuron, where this run first differs."""
    network = store.model.network
    if network and network.on_loss:
        losses = spiking_steps(store, branch, "lost", first, last)
        if loss := min(((number, min(step.lost)) for number, step in losses), default=None):
            where = f"the closed neuron {network.labels[loss[1]]}"
            return f"in step {loss[0]}, a spike is lost at {where}. {network.on_loss}"
    return ""
