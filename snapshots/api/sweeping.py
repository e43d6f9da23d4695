"""`sweep`, for programs."""

import warnings
from collections.abc import Mapping, Sequence
from functools import cached_property, partial
from typing import Any

from pstep.core import arguments
from pstep.core.errors import PstepError
from pstep.core.loading.loader import vary
from pstep.core.model.model import Model, require_model
from pstep.snapshots.api.answer import Answer
from pstep.snapshots.exports.json_forms import Json
from pstep.snapshots.sweeps.plan import make_plan
from pstep.snapshots.sweeps.results import Results
from pstep.snapshots.sweeps.runs import Questions
from pstep.snapshots.sweeps.sweep import carry_out, require_workers
from pstep.snapshots.sweeps.tables import table_lines


class Sweep(Answer):
    def __init__(self, results: Results) -> None:
        super().__init__(results.json(), table_lines(results))
        self._columns, self._rows = results.columns(), list(results.tidy_rows())

    @cached_property
    def rows(self) -> list[Json]:
        """One for each value that was observed, as `pstep sweep --csv` writes them."""
        return [dict(zip(self._columns, row, strict=True)) for row in self._rows]


def sweep(
    model: Model,
    runs: int = 100,
    *,
    over: Mapping[str, Any] | None = None,
    steps: int | None = None,
    watch: str | Sequence[str] = (),
    every: int | None = None,
    at: str | None = None,
    chance: str | Sequence[str] = (),
    jobs: int | None = None,
    scheduler: str | None = None,
) -> Sweep:
    """Run seeds 0 to `runs` - 1 for each combination of the lists in `over`, as `pstep sweep` does.

    An exception that ends it early, such as Ctrl-C, has the result so far as `finished`.
    """
    questions = Questions(
        None if steps is None else arguments.at_least(0, "steps", steps),
        arguments.texts("watch", watch),
        arguments.texts("chance", chance),
        None if every is None else arguments.at_least(1, "every", every),
        None if at is None else arguments.text("at", at),
    )
    jobs = None if jobs is None else arguments.at_least(1, "jobs", jobs)
    require_workers(jobs, None if scheduler is None else arguments.text("scheduler", scheduler))
    compile_with, lists = partial(vary, require_model(model)), arguments.parameters(over, "over")
    results = Results(
        make_plan(compile_with, lists, arguments.at_least(1, "runs", runs), questions)
    )
    try:
        carry_out(results, jobs, scheduler, warnings.warn)
    except (KeyboardInterrupt, PstepError) as stop:
        stop.finished = Sweep(results)  # type: ignore[union-attr]
        raise
    return Sweep(results)
