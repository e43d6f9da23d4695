"""`Trace`: the Python API's view of one run, as a read-only sequence of configurations."""

import os
import warnings
import weakref
from collections.abc import Iterator
from typing import NoReturn, SupportsIndex, overload

from pstep.core import arguments
from pstep.core.conditions.condition import Condition
from pstep.core.conditions.markers import condition_of
from pstep.core.errors import PstepError
from pstep.core.files.output import Output
from pstep.core.model.model import Model, require_model
from pstep.snapshots.api.configuration import RecordedConfiguration
from pstep.snapshots.format.encoding import RuleRecord
from pstep.snapshots.format.overwriting import refuse_to_replace_other_files
from pstep.snapshots.format.store import TraceStore
from pstep.snapshots.format.writer import Writer
from pstep.snapshots.inquiries.trains import trains
from pstep.snapshots.runs import search
from pstep.snapshots.runs.conditions import condition_for
from pstep.snapshots.runs.cursor import Cursor
from pstep.snapshots.runs.recorder import Recorder, new_store

_RULES_KEPT = 50_000


class NoSuchStep(PstepError, IndexError):
    pass


class _Run:
    """What a trace shares with its slices. Its files are closed when the last of them goes."""

    def __init__(self, store: TraceStore, branch: int, output: Output | None = None) -> None:
        self.store = store
        self.branch = branch
        self.stopped: str | None = None
        self.close = weakref.finalize(self, (output or store).close)
        self._cursor: Cursor | None = None
        self._rules: dict[str, RuleRecord] = {}
        """By instance key. Most steps fire what others have, and decoding a rule is slow."""

    def __reduce__(self) -> NoReturn:
        hint = "Use trace.save and open_trace, or keep its configurations: list(trace)."
        raise PstepError("a trace cannot be pickled or deeply copied", hint=hint)

    def configuration(self, number: int) -> RecordedConfiguration:
        cursor = self._cursor = self._cursor or Cursor(self.store, self.branch, number)
        cursor.seek(number)
        if len(self._rules) > _RULES_KEPT:
            self._rules = {}
        with cursor.reading():
            for instance in cursor.step.instances.difference(self._rules):
                self._rules[instance] = cursor.rule(instance)
        return RecordedConfiguration(
            cursor.configuration, cursor.step, self._rules, self.store.header
        )


class Trace:
    """A sequence of configurations. Each one that it returns is the caller's own to keep."""

    def __init__(self, run: _Run, steps: range | None = None) -> None:
        self._run = run
        self.steps = range(run.store.last(run.branch) + 1) if steps is None else steps
        """The numbers of its steps, which in a slice stay those of the whole run."""

    @property
    def stopped(self) -> str | None:
        """Why `run` stopped, as in the JSON of `pstep run`. A trace from a file does not say."""
        return self._run.stopped

    @property
    def trains(self) -> dict[str, list[int]] | None:
        """Of a spiking system: each output's count in each of these steps, but for step 0."""
        found = trains(*opened(self), max(self.steps, default=0))
        return found and {id: [each[n - 1] for n in self.steps if n] for id, each in found.items()}

    def __len__(self) -> int:
        return len(self.steps)

    @overload
    def __getitem__(self, step: SupportsIndex) -> RecordedConfiguration: ...
    @overload
    def __getitem__(self, step: slice) -> "Trace": ...
    def __getitem__(self, step: SupportsIndex | slice) -> "RecordedConfiguration | Trace":
        store, _ = opened(self)
        if isinstance(step, slice):
            parts = step.start, step.stop, step.step
            ends = [n if n is None else arguments.whole_number("a step", n) for n in parts]
            if ends[2] == 0:
                raise PstepError("a slice cannot go in steps of 0")
            return Trace(self._run, self.steps[slice(*ends)])
        index = arguments.whole_number("a step", step)
        if not -len(self) <= index < len(self):
            if self.steps != range(store.last(self._run.branch) + 1):
                raise NoSuchStep(f"there is no item {index} in a slice of {len(self)} steps")
            hint = f"The steps are 0 to {len(self) - 1}."
            raise NoSuchStep(f"there is no step {index} in {store.name}", hint=hint)
        return self._run.configuration(self.steps[index])

    def __iter__(self) -> Iterator[RecordedConfiguration]:
        return (self[index] for index in range(len(self)))

    def find(self, condition: str) -> list[int]:
        """The steps at which the condition hits."""
        hits = search.hits(*opened(self), self._compiled("a condition", condition))
        return sorted((step for step in hits if step in self.steps), reverse=self.steps.step < 0)

    def watch(self, expression: str) -> list[float]:
        """The expression's value at each step."""
        watch = self._compiled("an expression", expression, as_watch=True)
        values = list(search.values(*opened(self), watch))
        return [values[step] for step in self.steps]

    def _compiled(self, name: str, text: str, as_watch: bool = False) -> Condition:
        return condition_for(opened(self)[0], arguments.text(name, text), as_watch)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the whole run to a file that `pstep replay` opens."""
        refuse_to_replace_other_files(name := arguments.file_name("path", path))
        opened(self)[0].save(name)

    def close(self) -> None:
        self._run.close()

    def __enter__(self) -> "Trace":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __repr__(self) -> str:
        run, steps = self._run, self.steps
        parts = [
            f"seed {run.store.header.seed}",
            f"branch {run.branch}" if run.branch else "",
            f"steps {steps[0]} to {steps[-1]}" if steps else "no steps",
            f"every {abs(steps.step)}" if abs(steps.step) > 1 else "",
            f"stopped: {run.stopped}" if run.stopped else "",
            "" if run.close.alive else "closed",
        ]
        return f"<Trace of {run.store.header.recipe.name}: {', '.join(filter(None, parts))}>"


def opened(trace: object) -> tuple[TraceStore, int]:
    """The store and the branch behind a trace that is still open."""
    if not isinstance(trace, Trace):
        hint = "Get one from pstep.snapshots.run or open_trace."
        raise PstepError(f"{trace!r} is not a trace", hint=hint)
    if not trace._run.close.alive:
        raise PstepError(f"{trace._run.store.name} is closed")
    return trace._run.store, trace._run.branch


def open_trace(path: str | os.PathLike[str], branch: int = 0) -> Trace:
    """Open a saved trace. One that was cut short opens as far as it goes, with a warning."""
    branch = arguments.whole_number("branch", branch)
    store = TraceStore.open(arguments.file_name("path", path))
    try:
        trace = Trace(_Run(store, branch))
    except PstepError:
        store.close()
        raise
    if store.warning:
        warnings.warn(store.warning, stacklevel=2)
    return trace


def run(model: Model, seed: int = 0, steps: int | None = None, until: str | None = None) -> Trace:
    """Run a model to its halt, a failed assertion, `steps` steps or a hit of the condition `until`.

    A long run is kept in a temporary file, which goes when the trace does.
    """
    model, seed = require_model(model), arguments.whole_number("seed", seed)
    last = None if steps is None else arguments.at_least(0, "steps", steps)
    breakpoints = [] if until is None else [condition_of(model, arguments.text("until", until))]
    writer = Writer(new_store(model, seed), Output(None))
    try:
        stop = Recorder.beginning(writer).run(last, breakpoints)
    except BaseException:
        writer.output.close()
        raise
    made = _Run(writer.store, 0, writer.output)
    made.stopped = stop.reason
    return Trace(made)
