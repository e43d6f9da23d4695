"""The run that a session's own is compared with: another branch, or the one before a reload."""

import time

from pstep.snapshots.runs.live_trace import LiveTrace

_SECONDS_AT_A_TIME = 0.02


class Rival:
    def __init__(self, live: LiveTrace, branch: int, title: str) -> None:
        self.live, self.branch, self.title = live, branch, title
        self._has_failed = False

    def is_behind(self, step: int) -> bool:
        store = self.live.store
        has_ended = self._has_failed or store.has_halted(self.branch)
        return not has_ended and store.last(self.branch) < step

    def catch_up(self, step: int) -> None:
        """Record a little more of it. An error is raised once, and ends the run for good."""
        start, due = self.live.store.last(self.branch), time.monotonic() + _SECONDS_AT_A_TIME
        self._has_failed = True
        self.live.reach(self.branch, step, lambda at: at > start and time.monotonic() > due)
        self._has_failed = False
