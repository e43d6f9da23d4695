"""What a Dask worker does with a batch."""

import pickle
import sys
import time
from functools import lru_cache
from threading import Lock

from distributed import get_worker

from pstep.snapshots.sweeps.plan import Work
from pstep.snapshots.sweeps.runs import Run, Runner

_SECONDS_PER_REPORT = 1.0
_one_at_a_time = Lock()
"""Limits and compiled models belong to the process, and threads would gain nothing anyway."""


class _Cancelled(Exception):
    pass


@lru_cache(maxsize=4)
def _runner(work: bytes) -> Runner:
    """Batches come nearly in order, so a model that has dropped out is not asked for again."""
    unpacked: Work = pickle.loads(work)
    return unpacked.runner()


def carry_out(work: bytes, seeds: range) -> bytes:
    """The runs of the first seeds, as many as fit in the time, and how long they took."""
    worker = get_worker()
    task = worker.state.tasks.get(worker.get_current_task())

    def give_up_if_cancelled() -> None:
        """Dask cannot stop a task, and a run may never end."""
        if task is None or task.state == "cancelled":
            raise _Cancelled

    finished: list[Run] = []
    with _one_at_a_time:
        sys.set_int_max_str_digits(0)
        runner = _runner(work)
        pickle.loads(work).set_limits()
        start = time.monotonic()
        try:
            for seed in seeds:
                finished.append(runner.run(seed, give_up_if_cancelled))
                if time.monotonic() > start + _SECONDS_PER_REPORT:
                    break
        except _Cancelled:
            pass
        return pickle.dumps((finished, time.monotonic() - start))
