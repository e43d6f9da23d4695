"""`LiveTrace`: a trace with an engine behind it, which records new steps and branches on demand."""

from collections.abc import Sequence

from pstep.core.conditions.condition import Condition
from pstep.core.files.output import Output
from pstep.core.model.configuration import Configuration
from pstep.core.model.model import Model
from pstep.core.model.step import Step
from pstep.snapshots.format.contents import Branch, Entry
from pstep.snapshots.format.overwriting import refuse_to_replace_other_files
from pstep.snapshots.format.store import TraceStore
from pstep.snapshots.format.writer import Writer
from pstep.snapshots.runs import search
from pstep.snapshots.runs.cursor import Cursor
from pstep.snapshots.runs.pulse import Pulse
from pstep.snapshots.runs.recorder import Recorder, Stop, new_store


class LiveTrace:
    """New steps go to a temporary file. The trace that was opened changes only by `save`."""

    def __init__(self, store: TraceStore) -> None:
        self.store = store
        self._writer = Writer(store, Output(None))
        self._recorder: Recorder | None = None
        self.has_unsaved_branches = False
        self._saved_notes = dict(store.contents.notes)

    @property
    def unsaved(self) -> str:
        """What the user has made that no file holds yet, in words."""
        has_notes = self.store.contents.notes != self._saved_notes
        return " and ".join(["branches"] * self.has_unsaved_branches + ["notes"] * has_notes)

    @classmethod
    def of(cls, model: Model, seed: int = 0, steps: Sequence[Step] = ()) -> "LiveTrace":
        """The run begins with `steps`, if some were chosen elsewhere."""
        live = cls(new_store(model, seed))
        live._recorder = Recorder.beginning(live._writer)
        live._recorder.impose(steps)
        return live

    def close(self) -> None:
        self._writer.output.close()
        self.store.close()

    def save(self, path: str) -> None:
        refuse_to_replace_other_files(path)
        self.store.save(path)
        self.has_unsaved_branches, self._saved_notes = False, dict(self.store.contents.notes)

    def extend(
        self,
        branch: int,
        until: int | None = None,
        breakpoints: list[Condition] | None = None,
        pulse: Pulse | None = None,
        until_repeat: bool = False,
    ) -> Stop:
        """Record more of a branch."""
        if self.store.has_halted(branch):
            return Stop(self.store.last(branch), "halted")
        recorder, self._recorder = self._recorder, None
        if recorder is None or recorder.branch != branch:
            end = Cursor(self.store, branch, self.store.last(branch))
            recorder = Recorder(self._writer, branch, end.configuration, end.step)
            recorder.recall(end.configuration, end.step)
        stop = recorder.run(
            until, breakpoints or (), pulse, is_continuing=True, until_repeat=until_repeat
        )
        self._recorder = recorder  # Not after an error, which leaves it halfway through a step.
        return stop

    def reach(self, branch: int, step: int | None, pulse: Pulse | None = None) -> Stop:
        """Record up to a step, or with None to the halt."""
        if step is not None and step <= self.store.last(branch):
            return Stop(step, "limit")
        return self.extend(branch, step, pulse=pulse)

    def next_stop(
        self,
        branch: int,
        step: int,
        breakpoints: list[Condition],
        pulse: Pulse | None = None,
        until: int | None = None,
    ) -> Stop:
        """The first hit, failed assertion or repeat after `step`, recording as much as it takes."""
        for entry, last in self.store.stretches(branch):
            if last > step:
                if stops := [s for s in self._stops(entry, last, breakpoints) if s.step > step]:
                    return stops[0]
                if pulse and pulse(last):
                    return Stop(last, "interrupted")
        stop = self.extend(branch, until, breakpoints, pulse, until_repeat=True)
        if stop.repeat:
            first, period = stop.repeat
            return stop._replace(step=min(stop.step, max(first, step) + period))
        return stop

    def previous_stop(
        self, branch: int, step: int, breakpoints: list[Condition], pulse: Pulse | None = None
    ) -> Stop:
        for entry, last in reversed(self.store.stretches(branch)):
            if entry.first < step:
                if stops := self._stops(entry, min(last, step - 1), breakpoints):
                    return stops[-1]
                if pulse and pulse(entry.first):
                    return Stop(entry.first, "interrupted")
        return Stop(0, "start")

    def _stops(self, entry: Entry, last: int, breakpoints: list[Condition]) -> list[Stop]:
        hit: dict[int, list[int]] = {}
        for number, condition in enumerate(breakpoints):
            for step in search.hits_in(self.store, entry, last, condition):
                hit.setdefault(step, []).append(number)
        failed: dict[int, list[int]] = {}
        for step, number in self.store.summary(entry).failures:
            if step <= last:
                failed.setdefault(step, []).append(number)
        stops = {step: Stop(step, "breakpoint", numbers) for step, numbers in hit.items()}
        stops |= {step: Stop(step, "assertion", numbers) for step, numbers in failed.items()}
        return sorted(stops.values())

    def fork(
        self,
        parent: int,
        configuration: Configuration,
        step: Step,
        title: str,
        later: Sequence[Step] = (),
    ) -> int:
        """Start a branch in which `step` leads to `configuration`. Returns its number."""
        self._recorder = None
        contents, at = self.store.contents, configuration.step
        edited = step.edited or contents.branches[parent].edited
        recorder = Recorder(self._writer, len(contents.branches), configuration, step)
        if at:
            earlier = Cursor(self.store, parent, at - 1)
            recorder.recall(earlier.configuration, earlier.step)
        self._writer.flush()
        number = contents.add_branch(Branch(parent, at, title, edited))
        recorder.write()
        recorder.impose(later)
        self._recorder = recorder
        self.has_unsaved_branches = True
        return number
