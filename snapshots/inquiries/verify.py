"""Checking every step of a trace, or of a run as it is recorded, with the verifier."""

from collections.abc import Sequence
from dataclasses import dataclass

from pstep.core.conditions.condition import Condition
from pstep.core.model.configuration import Configuration
from pstep.core.model.step import Step
from pstep.core.verifier.checks import Verifier
from pstep.core.verifier.process import WrongStep
from pstep.snapshots.exports.json_forms import Json
from pstep.snapshots.format.store import TraceStore
from pstep.snapshots.runs.cursor import Cursor
from pstep.snapshots.runs.pulse import Pulse
from pstep.snapshots.runs.recorder import Recorder, Stop


@dataclass
class Verification:
    steps: int = 0
    edited: int = 0
    """How many of the steps were edited by hand, and so passed over."""
    branch: int = 0
    step: int = 0
    """With `branch`, the last place that was looked at: the wrong step, if there is one."""
    sentence: str = ""

    @property
    def legal(self) -> bool:
        return not self.sentence

    def json(self) -> Json:
        if self.sentence:
            place = {"branch": self.branch, "step": self.step}
            return {"legal": False, **place, "sentence": self.sentence}
        edited = {"edited": self.edited} if self.edited else {}
        return {"legal": True, "steps": self.steps, **edited}

    def __str__(self) -> str:
        if self.sentence:
            branch = f" of branch {self.branch}" if self.branch else ""
            return f"step {self.step}{branch} is wrong: {self.sentence}"
        edited = f", passing over {self.edited:,} edited by hand" if self.edited else ""
        return f"legal: checked {self.steps:,} step{'s' * (self.steps != 1)}{edited}"


class _Follower:
    """Is shown the configurations of a run in order, and checks the steps between them."""

    def __init__(self, verifier: Verifier, result: Verification) -> None:
        self._verifier = verifier
        self._result = result
        self.before: Configuration | None = None

    def check(self, now: Configuration, step: Step) -> None:
        result = self._result
        result.step = now.step
        if step.edited:
            result.edited += 1
        elif self.before is None:
            self._verifier.check_start(now)
        else:
            self._verifier.check_step(self.before, step, now)
        if step.halted:
            self._verifier.check_end(now, has_halted=True)
        result.steps += now.step > 0
        self.before = now.copy()


def verify(
    store: TraceStore, branch: int | None = None, pulse: Pulse | None = None
) -> Verification:
    """One whole run, or with no branch every step of the trace, each once."""
    result, verifier = Verification(), Verifier(store.model)
    forks = {number: each.fork for number, each in enumerate(store.contents.branches)}
    try:
        for number, first in forks.items() if branch is None else [(branch, 0)]:
            result.branch, cursor = number, Cursor(store, number, max(first - 1, 0))
            _verify_run(cursor, first, verifier, result, pulse)
    except WrongStep as wrong:
        result.sentence = str(wrong)
    return result


def _verify_run(
    cursor: Cursor, first: int, verifier: Verifier, result: Verification, pulse: Pulse | None
) -> None:
    store, follower = cursor.store, _Follower(verifier, result)
    if first:
        follower.before = cursor.configuration.copy()
    for number in range(first, store.last(cursor.branch) + 1):
        cursor.seek(number)
        follower.check(cursor.configuration, cursor.step)
        has_snapshot = store.entry(cursor.branch, number).first == number
        if has_snapshot and Cursor(store, cursor.branch, number).configuration != follower.before:
            raise WrongStep("the snapshot that the trace keeps of it is not what its steps lead to")
        if pulse:
            pulse(result.steps)
    verifier.check_end(cursor.configuration, cursor.step.halted)


def run_verified(
    recorder: Recorder, until: int | None, breakpoints: Sequence[Condition], pulse: Pulse | None
) -> tuple[Stop, Verification]:
    """Like `recorder.run`, but a wrong step stops it too, with the reason `illegal`."""
    result, verifier = Verification(), Verifier(recorder.writer.store.model)
    follower = _Follower(verifier, result)

    def check(step: int) -> object:
        follower.check(recorder.configuration, recorder.step)
        return pulse and pulse(step)

    try:
        stop = recorder.run(until, breakpoints, check)
        if stop.reason != "interrupted":
            check(stop.step)
        verifier.check_end(recorder.configuration, recorder.step.halted)
    except WrongStep as wrong:
        result.sentence, stop = str(wrong), Stop(result.step, "illegal")
    return stop, result
