"""`Recorder`: runs a model with the engine, and writes every step to a trace."""

import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import NamedTuple

from pstep.core import arguments
from pstep.core.conditions.condition import Condition, Watcher
from pstep.core.conditions.markers import Markers
from pstep.core.engine.engine import Engine
from pstep.core.errors import PstepError
from pstep.core.files.output import Output
from pstep.core.limits import LimitError
from pstep.core.model.configuration import Configuration
from pstep.core.model.model import Model, require_model
from pstep.core.model.step import Step
from pstep.snapshots.format import records
from pstep.snapshots.format.contents import Contents
from pstep.snapshots.format.header import Header
from pstep.snapshots.format.overwriting import refuse_to_replace_other_files
from pstep.snapshots.format.store import TraceStore
from pstep.snapshots.format.writer import Writer
from pstep.snapshots.runs.pulse import Pulse
from pstep.snapshots.runs.repeats import Repeat, RepeatFinder


class Stop(NamedTuple):
    """Where a run stopped, and why."""

    step: int
    reason: str
    """`halted`, `breakpoint`, `assertion`, `limit`, `repeat`, `start` or `interrupted`."""
    causes: Sequence[int] = ()
    """The numbers of the breakpoints that hit, or of the assertions that failed."""
    repeat: Repeat | None = None


class Recorder:
    """Extends one branch. It starts at `configuration`, which `step` led to."""

    def __init__(
        self, writer: Writer, branch: int, configuration: Configuration, step: Step
    ) -> None:
        self.writer = writer
        self.branch = branch
        self.step = step
        self.configuration = configuration
        model = writer.store.model
        self._engine = Engine(model, writer.store.header.seed, configuration)
        self._markers = Markers(model)
        self._failing: list[int] = []
        self._failed: list[int] = []
        step.halted = self._engine.halted

    @classmethod
    def beginning(cls, writer: Writer) -> "Recorder":
        configuration = Configuration.initial(writer.store.model.environment)
        recorder = cls(writer, 0, configuration, Step.into_being(configuration))
        recorder.write()
        return recorder

    def recall(self, configuration: Configuration, step: Step) -> None:
        """Take note of a step that is already recorded, to tell what turns true after it."""
        self._markers.begun(configuration, step)
        self._failing = self._markers.failed(configuration, step)

    def write(self) -> None:
        configuration, step, markers = self.configuration, self.step, self._markers
        stages = markers.begun(configuration, step)
        if markers.assertions:
            before, self._failing = self._failing, markers.failed(configuration, step)
            self._failed = [number for number in self._failing if number not in before]
        self.writer.append(self.branch, configuration, step, stages, self._failed)

    def advance(self) -> Step:
        self.step = self._engine.step()
        self.write()
        return self.step

    def impose(self, steps: Sequence[Step]) -> None:
        """Record steps that were chosen elsewhere."""
        for self.step in steps:
            self.step.apply(self.configuration)
            self.write()
        if steps:
            self._engine = Engine(self._engine.model, self._engine.seed, self.configuration)

    def run(
        self,
        until: int | None = None,
        breakpoints: Sequence[Condition] = (),
        pulse: Pulse | None = None,
        is_continuing: bool = False,
        until_repeat: bool = False,
    ) -> Stop:
        """Go on to a stop. When continuing, whatever holds at the current step is old news."""
        watchers = [Watcher(condition) for condition in breakpoints]
        now, store, finder = self.configuration, self.writer.store, None
        # A condition on the step's number can turn true in any round of a repeat.
        conditions = *breakpoints, *self._markers.assertions
        if until_repeat and not any("step" in condition.reads for condition in conditions):
            finder = RepeatFinder(store.model, now.step)
        while True:
            hit = [n for n, w in enumerate(watchers) if w.hits(now, self.step)] if watchers else ()
            if self._failed and not is_continuing:
                return Stop(now.step, "assertion", self._failed)
            if hit and not is_continuing:
                return Stop(now.step, "breakpoint", hit)
            if self.step.halted:
                return Stop(now.step, "halted")
            if finder and (repeat := finder.note(now, self.step)):
                repeat = finder.earliest(store, self.branch, repeat, pulse)
                return Stop(now.step, "repeat", repeat=repeat)
            if until is not None and now.step >= until:
                return Stop(now.step, "limit")
            if pulse and pulse(now.step):
                return Stop(now.step, "interrupted")
            is_continuing = False
            self.advance()


def new_store(model: Model, seed: int) -> TraceStore:
    return TraceStore(model.recipe.name, Header.of(model, seed), Contents(), model)


@contextmanager
def recording(model: Model, path: str | None, seed: int = 0) -> Iterator[Recorder]:
    """A recorder at step 0, writing to `path` or to a temporary file.

    What is at `path` is replaced only once step 0 is written. An interrupted recording gets no
    index, by which readers know to warn.
    """
    if path is not None:
        refuse_to_replace_other_files(path)
    store, output = new_store(model, seed), Output(path)
    writer = Writer(store, output, is_durable=path is not None)
    try:
        output.write(records.seal(store.header.record()))
        recorder = Recorder.beginning(writer)
        writer.flush()
        output.publish(stays_open=True)
        try:
            yield recorder
        except BaseException as error:
            with suppress(PstepError):
                writer.flush()
                if isinstance(error, LimitError):
                    output.write(store.contents.closing(output.size))
            raise
        writer.flush()
        output.write(store.contents.closing(output.size))
        output.require_in_place()
    finally:
        output.close()


def record(
    model: Model, path: str | os.PathLike[str], seed: int = 0, steps: int | None = None
) -> str:
    """Run a model and save its trace.

    Returns why the run ended: "halted", "assertion" if one failed, or "limit" after `steps` steps.
    """
    model, seed = require_model(model), arguments.whole_number("seed", seed)
    if steps is not None and not isinstance(steps, float):
        steps = arguments.whole_number("steps", steps)
    with recording(model, arguments.file_name("path", path), seed) as recorder:
        return recorder.run(steps).reason
