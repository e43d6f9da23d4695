"""Recording steps in a thread, so that in a large system the next ones are there when asked for."""

import time
from collections import deque
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextvars import copy_context
from threading import Event

from pstep.core import pacing
from pstep.snapshots.debugging.session import DebugSession

_SLOW_STEP = 0.03
"""Seconds of CPU time, so that a busy machine does not make a small system seem large."""
_MANY_RULES = 10_000
_STEPS_AHEAD, _STEPS_JUDGED = 8, 32


class Lookahead:
    """At most one step is under way. Meanwhile the trace may be read, but not added to."""

    def __init__(self, session: DebugSession) -> None:
        self._session = session
        self._thread = ThreadPoolExecutor(1)
        self._step: Future[None] | None = None
        self._may_go_on, self._held_until = Event(), 0.0
        is_large = not session.store.is_stored and len(session.store.model.rules) > _MANY_RULES
        self._were_slow = deque([is_large], _STEPS_JUDGED)

    @property
    def is_recording(self) -> bool:
        return self._step is not None and not self._step.done()

    @property
    def is_next_ready(self) -> bool:
        cursor = self._session.cursor
        return cursor.step.halted or cursor.number < self._session.last

    @property
    def is_behind(self) -> bool:
        """Whether steps are slow, and too few lie ready. A failed one is not tried again."""
        session, step = self._session, self._step
        return (
            any(self._were_slow.copy())
            and session.last < session.cursor.number + _STEPS_AHEAD
            and not session.store.has_halted(session.branch)
            and not (step and step.done() and step.exception())
        )

    def record(self) -> Future[None]:
        """The step that is under way, or else the one after the last of the session's branch."""
        if self._step is None or self._step.done():
            branch, number = self._session.branch, self._session.last + 1
            self._step = self._thread.submit(copy_context().run, self._record, branch, number)
        return self._step

    def _record(self, branch: int, number: int) -> None:
        pacing.pause.set(self._stand_still)
        start = time.thread_time()
        self._session.live.reach(branch, number)
        self._were_slow.append(time.thread_time() - start > _SLOW_STEP)

    def _stand_still(self) -> None:
        if not self._may_go_on.is_set():
            self._may_go_on.wait(self._held_until - time.monotonic())

    def hold(self, seconds: float) -> None:
        """Leave the processor to the screen for so long, or until someone waits for the step."""
        self._held_until = time.monotonic() + seconds
        self._may_go_on.clear()

    def wait(self, seconds: float | None = None) -> None:
        self._may_go_on.set()
        if self._step:
            wait([self._step], seconds)
