"""What a trace is: its model, its length and its stages."""

from typing import NamedTuple

from pstep.core.model.modes import Mode
from pstep.core.model.names import listed
from pstep.snapshots.exports.json_forms import Json
from pstep.snapshots.format.store import TraceStore
from pstep.snapshots.runs.landmarks import Landmarks


class StageCount(NamedTuple):
    title: str
    rounds: int
    first: int | None

    def __str__(self) -> str:
        if self.first is None:
            return f"{self.title} has not begun"
        rounds = f", {self.rounds:,} rounds in all" * (self.rounds > 1)
        return f"{self.title} begins at step {self.first}{rounds}"


def headline(store: TraceStore, branch: int) -> str:
    """Reads no step, so it is ready as soon as the trace is open."""
    recipe, branches = store.header.recipe, len(store.contents.branches)
    params = listed((f"{name}={value}"[:24] for name, value in recipe.params.items()), 3)
    end = "halts at" if store.has_halted(branch) else "is recorded up to"
    mode = f", {store.header.mode.words}" * (store.header.mode is not Mode.MAXIMALLY_PARALLEL)
    model = f"{recipe.name}{f' with {params}' * bool(params)}{mode}"
    sentences = [
        f"A run of {model}, seed {store.header.seed}.",
        f"It {end} step {store.last(branch):,}.",
    ]
    return " ".join(sentences + [f"There are {branches} branches."] * (branches > 1))


def stage_counts(store: TraceStore, branch: int) -> list[StageCount]:
    landmarks, counts = Landmarks(store, branch), []
    for number, title in enumerate(store.header.stages):
        steps = landmarks.rounds(number)
        first = next(steps, None)
        counts.append(StageCount(title, (first is not None) + sum(1 for _ in steps), first))
    return counts


def summary_json(store: TraceStore, branch: int) -> Json:
    return {
        "model": store.header.recipe.name,
        "seed": store.header.seed,
        "mode": str(store.header.mode),
        "step": store.last(branch),
        "halted": store.has_halted(branch),
        "branches": len(store.contents.branches),
        "stages": [stage._asdict() for stage in stage_counts(store, branch)],
    }
