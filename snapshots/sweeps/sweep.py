"""Carrying out a plan: here, in processes or on a cluster, with the same results."""

import time
from collections.abc import Callable

from pstep.core.errors import PstepError
from pstep.core.extras import require_extra
from pstep.snapshots.runs.pulse import Pulse
from pstep.snapshots.sweeps.processes import cores, sweep_here, sweep_in_processes
from pstep.snapshots.sweeps.results import Results

SECONDS_OF_PATIENCE = 15.0


def require_workers(jobs: int | None, scheduler: str | None) -> None:
    if scheduler is not None:
        if jobs is not None:
            raise PstepError("a sweep takes either a number of jobs or a scheduler, not both")
        require_extra("cluster", "distributed", "a sweep on a scheduler")


def carry_out(
    results: Results,
    jobs: int | None,
    scheduler: str | None,
    warn: Callable[[str], None],
    progress: Pulse | None = None,
) -> None:
    """Fills `results`, which after Ctrl-C or an error hold the runs that have finished."""
    count, since = 0, time.monotonic()
    may_warn = results.plan.questions.steps is None

    def pulse() -> None:
        nonlocal count, since, may_warn
        if progress:
            progress(results.count)
        if may_warn and results.count != count:
            count, since = results.count, time.monotonic()
        elif may_warn and time.monotonic() > since + SECONDS_OF_PATIENCE:
            may_warn = False
            warn(
                f"no run has ended in {SECONDS_OF_PATIENCE:g} seconds. If the model may never "
                "halt, press Ctrl-C and give a number of steps."
            )

    if scheduler is not None:
        from pstep.snapshots.sweeps.cluster import sweep_on_cluster

        sweep_on_cluster(results, scheduler, pulse, warn)
    elif (jobs := jobs or cores()) == 1:
        sweep_here(results, pulse)
    else:
        sweep_in_processes(results, jobs, pulse)
