"""A sweep on this machine's cores.

The standard library's pools cannot tell which run a killed worker had, nor stop a run that never
ends. So each worker is a plain process, with a pipe of its own and one batch at a time.
"""

import multiprocessing
import os
import signal
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from multiprocessing.connection import Connection, wait
from threading import Thread
from typing import NoReturn

from pstep.core.errors import PstepError
from pstep.snapshots.sweeps.backlog import Backlog, Batch
from pstep.snapshots.sweeps.results import Results
from pstep.snapshots.sweeps.runs import Run, Runner

_TRIES_TO_START = 3
_SECONDS_BETWEEN_REPORTS = 0.05
_SECONDS_BETWEEN_PULSES = 0.2


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def sweep_here(results: Results, pulse: Callable[[], object]) -> None:
    """In this process."""
    plan = results.plan
    for point, work in enumerate(plan.works):
        runner = work.runner() if point else plan.first
        for seed in range(plan.runs):
            results.add(point, runner.run(seed, pulse))


def sweep_in_processes(results: Results, jobs: int, pulse: Callable[[], object]) -> None:
    plan, workers = results.plan, dict[object, _Worker]()
    backlog, stillborn = Backlog(len(plan.points), plan.runs), 0
    try:
        while results.count < plan.total:
            while backlog and len(workers) < min(jobs, plan.total):
                with _interrupts_held():
                    worker = _Worker(plan.first)
                    workers[worker.pipe] = worker
            for worker in workers.values():
                if backlog and worker.is_ready and worker.batch is None:
                    worker.begin(backlog.take(len(workers)), results)
            for pipe in wait([each.pipe for each in workers.values()], _SECONDS_BETWEEN_PULSES):
                if (worker := workers[pipe]).hear(results, backlog):
                    continue
                workers.pop(pipe).end()
                stillborn = 0 if worker.is_ready else stillborn + 1
                if stillborn >= _TRIES_TO_START * min(jobs, plan.total):
                    hint = 'In a script, put the sweep under: if __name__ == "__main__":'
                    raise PstepError("the worker processes die as they start", hint=hint)
                if (batch := worker.batch) and not backlog.try_again(batch):
                    results.add(batch.point, Run.lost(batch.seeds[0], plan.questions))
            pulse()
    finally:
        with _interrupts_held():
            for worker in workers.values():
                worker.end()


@contextmanager
def _interrupts_held() -> Iterator[None]:
    """Ctrl-C must not come between a process's start and our note of it. It inherits this, too."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


class _Worker:
    """The parent's side of a process."""

    def __init__(self, first: Runner) -> None:
        self.is_ready = False
        self.batch: Batch | None = None
        """What is left of it."""
        inherited = first if multiprocessing.get_start_method() == "fork" else None
        self._point = 0 if inherited else None
        self._began, self._size = 0.0, 0
        try:
            self.pipe, theirs = multiprocessing.Pipe()
            with theirs:
                self._process = multiprocessing.Process(
                    target=_serve, args=(theirs, inherited), daemon=True
                )
                self._process.start()
        except OSError as error:
            message = f"cannot start a worker process: {error.strerror}"
            raise PstepError(message, hint="Use fewer jobs.") from None

    def begin(self, batch: Batch, results: Results) -> None:
        work = None if batch.point == self._point else results.plan.works[batch.point]
        self.batch, self._point = batch, batch.point
        self._began, self._size = time.monotonic(), len(batch.seeds)
        with suppress(OSError):  # If it is dead, `hear` will find out.
            self.pipe.send((work, batch.seeds))

    def hear(self, results: Results, backlog: Backlog) -> bool:
        """Take in its next report. False if it has died."""
        try:
            report = self.pipe.recv()
        except (EOFError, OSError):
            return False
        if isinstance(report, Exception):
            raise report
        self.is_ready = True
        if batch := self.batch:
            for run in report:
                results.add(batch.point, run)
            self.batch = batch.after(len(report))
            if not self.batch.seeds:
                backlog.note_speed(batch.point, self._size, time.monotonic() - self._began)
                self.batch = None
        return True

    def end(self) -> None:
        self._process.kill()
        self._process.join()
        self.pipe.close()


def _serve(pipe: Connection, runner: Runner | None) -> NoReturn:
    """A worker's life. Its first report is an empty one, which says that it has started."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    sys.set_int_max_str_digits(0)
    Thread(target=_die_with_parent, daemon=True).start()
    finished: list[Run] = []
    due = 0.0

    def report() -> None:
        nonlocal due
        pipe.send(finished)
        finished.clear()
        due = time.monotonic() + _SECONDS_BETWEEN_REPORTS

    def report_if_due() -> None:
        if finished and time.monotonic() > due:
            report()

    try:
        while True:
            report()
            work, seeds = pipe.recv()
            if work:
                runner = None  # Two large models need not be in memory at once.
                runner = work.runner()
            assert runner is not None
            for seed in seeds:
                finished.append(runner.run(seed, report_if_due))
    except (EOFError, OSError):
        pass
    except Exception as error:
        import traceback

        error.add_note(f"In a worker:\n{traceback.format_exc()}")
        pipe.send(error)
    finally:
        os._exit(0)


def _die_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
