"""A sweep on a Dask cluster. Dask itself gives a dead worker's batches to another."""

import asyncio
import logging
import pickle
import time
from collections.abc import Callable, Collection, Iterator
from concurrent.futures import CancelledError, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from functools import lru_cache
from queue import Empty, SimpleQueue
from typing import Any
from uuid import uuid4

from distributed import Client, Future, KilledWorker, Security, rpc

from pstep.core.errors import PstepError
from pstep.core.version import RELEASE
from pstep.snapshots.sweeps.backlog import Backlog, Batch
from pstep.snapshots.sweeps.results import Results
from pstep.snapshots.sweeps.runs import Run

SECONDS_TO_ANSWER = 10.0
_SECONDS_OF_SILENCE = 60.0
_SECONDS_BETWEEN_PULSES = 0.2
_SECONDS_BETWEEN_COUNTS = 2.0
_BATCHES_PER_WORKER = 2
"""One to work on, and one that is on its way."""


def _portable_task(release: str) -> Callable[..., bytes | str]:
    """An inner function travels as code, so it also runs where pstep is missing or different."""

    def pstep_sweep(work: bytes = b"", first: int = 0, end: int = 0) -> bytes | str:
        """Answers with a text if this worker cannot be used."""
        try:
            from pstep.core import version
        except ImportError:
            return "no pstep, or one before 0.2.0"
        if release != version.RELEASE:
            return f"pstep {version.RELEASE}"
        from pstep.snapshots.sweeps.cluster_worker import carry_out

        return carry_out(work, range(first, end)) if work else b""

    return pstep_sweep


def _accepted(answer: bytes | str, worker: str) -> bytes:
    if isinstance(answer, str):
        hint = "Install the same version on every worker, and start the workers again."
        raise PstepError(f"{worker} has {answer}, and this is pstep {RELEASE}", hint=hint)
    return answer


def _knock(address: str) -> None:
    """A client waits for ever on a port that is open and silent. This does not."""

    async def ask() -> None:
        arguments = Security().get_connection_args("client")
        async with rpc(address, connection_args=arguments) as scheduler:
            if (await scheduler.identity()).get("type") != "Scheduler":
                raise ValueError("what answers there is no scheduler")

    thread = ThreadPoolExecutor(1)  # In a notebook, this thread has an event loop already.
    answer = thread.submit(asyncio.run, asyncio.wait_for(ask(), SECONDS_TO_ANSWER))
    thread.shutdown(wait=False)
    answer.result()


@contextmanager
def _connected(address: str) -> Iterator[Any]:
    hint = "Give the address that `dask scheduler` prints, such as tcp://127.0.0.1:8786."
    if not address.strip():
        raise PstepError("the scheduler's address is empty", hint=hint)
    try:
        _knock(address)
        client = Client(address, timeout=SECONDS_TO_ANSWER, set_as_default=False)
    except OSError:
        message = f"the scheduler at {address} does not answer within {SECONDS_TO_ANSWER:g} seconds"
        raise PstepError(message, hint=hint) from None
    except (ValueError, TypeError, RuntimeError, OverflowError) as error:
        raise PstepError(f"cannot use the scheduler at {address}: {error}", hint=hint) from None
    log = logging.getLogger("distributed.client")
    was_disabled, log.disabled = log.disabled, True  # It tells of a lost scheduler by tracebacks.
    try:
        yield client
    except (OSError, CancelledError):
        raise PstepError(f"the scheduler at {address} has stopped answering") from None
    finally:
        with suppress(OSError):
            client.close(timeout=SECONDS_TO_ANSWER)
        log.disabled = was_disabled


def sweep_on_cluster(
    results: Results, address: str, pulse: Callable[[], object], warn: Callable[[str], None]
) -> None:
    plan, task = results.plan, _portable_task(RELEASE)
    backlog, pending = Backlog(len(plan.points), plan.runs), dict[Any, Batch]()
    packed = lru_cache(maxsize=4)(lambda point: pickle.dumps(plan.works[point]))
    ended: SimpleQueue[Future] = SimpleQueue()
    workers, due = 1, 0.0
    with _connected(address) as client:
        with suppress(TimeoutError):  # Each batch asks again.
            answers = client.run(task, on_error="ignore", callback_timeout=SECONDS_TO_ANSWER)
            for worker, answer in answers.items():
                _accepted(answer, f"the worker at {worker}")
        while results.count < plan.total:
            if client.status != "running":
                raise ConnectionError
            if time.monotonic() > due:
                had, workers = workers, len(client.nthreads(callback_timeout=_SECONDS_OF_SILENCE))
                due = time.monotonic() + _SECONDS_BETWEEN_COUNTS
                if had and not workers:
                    warn(f"the scheduler at {address} has no workers; waiting for `dask worker`")
            while backlog and _has_room(pending.values(), workers, backlog):
                point, seeds, _ = batch = backlog.take(workers)
                key, work = f"pstep-{uuid4().hex}", packed(point)
                future = client.submit(
                    task, work, seeds.start, seeds.stop, key=key, priority=-point
                )
                pending[future] = batch
                future.add_done_callback(ended.put)
            try:
                future = ended.get(timeout=_SECONDS_BETWEEN_PULSES)
            except Empty:
                pass
            else:
                _collect(future, pending.pop(future), results, backlog)
            pulse()


def _has_room(pending: Collection[Batch], workers: int, backlog: Backlog) -> bool:
    """Dask blames a death on all the batches that the worker had, so a suspect goes alone."""
    if pending and (backlog.is_next_suspect or any(batch.is_suspect for batch in pending)):
        return False
    return len(pending) < _BATCHES_PER_WORKER * workers


def _collect(future: Any, batch: Batch, results: Results, backlog: Backlog) -> None:
    try:
        runs, seconds = pickle.loads(_accepted(future.result(SECONDS_TO_ANSWER), "a worker"))
    except TimeoutError:  # The worker died with its answer.
        backlog.give_back(batch)
    except KilledWorker:
        if not backlog.try_again(batch):
            results.add(batch.point, Run.lost(batch.seeds[0], results.plan.questions))
    else:
        for run in runs:
            results.add(batch.point, run)
        backlog.note_speed(batch.point, len(runs), seconds)
        backlog.give_back(batch.after(len(runs)))
    future.release()
