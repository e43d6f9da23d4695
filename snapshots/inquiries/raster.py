"""The raster of a spiking system: when each neuron spiked, was closed, or lost a spike."""

from collections import Counter
from typing import NamedTuple

from pstep.core.errors import PstepError
from pstep.core.model.network import Timers
from pstep.core.model.step import Step
from pstep.snapshots.exports.json_forms import Json
from pstep.snapshots.format.store import TraceStore
from pstep.snapshots.inquiries.tally import Tally
from pstep.snapshots.runs.cursor import Cursor


class Row(NamedTuple):
    """One neuron's counts, for each column."""

    spikes: list[int]
    """What it emitted. An output that only receives has its train here."""
    closed: list[int]
    lost: list[int]


def require_spiking(store: TraceStore) -> None:
    if not store.header.vocabulary.is_spiking:
        raise PstepError(
            f"{store.header.recipe.name} is not a spiking system, so it has no raster",
            hint="The carpet shows its rules against the steps.",
        )


class Raster(Tally[tuple[str, int]]):
    def __init__(self, store: TraceStore, branch: int, first: int, span: int = 1) -> None:
        require_spiking(store)
        super().__init__(store, branch, first, span)
        self.labels = [neuron.label for neuron in Cursor(store).configuration.membranes]
        """By id."""

    def count(self, step: Step) -> Counter[tuple[str, int]]:
        shapes = ((id, new) for id, (_, new) in step.shapes.items() if new and new.properties)
        closed = {id: 1 for id, shape in shapes if Timers.of(shape.properties).delay}
        tables = zip(Row._fields, (step.output | step.sent, closed, step.lost), strict=True)
        return Counter({(kind, id): n for kind, table in tables for id, n in table.items()})

    def row(self, id: int) -> Row:
        return Row(*(self.times((kind, id)) for kind in Row._fields))

    def json(self) -> Json:
        rows = (self.row(id)._asdict() for id in range(len(self.labels)))
        return {
            "steps": list(self.steps),
            "neurons": [
                {"neuron": name} | row for name, row in zip(self.labels, rows, strict=True)
            ],
        }
