"""`Cursor`: one step of one run in a trace. It moves by applying and undoing recorded steps."""

from collections.abc import Iterator
from contextlib import AbstractContextManager, suppress

from pstep.core.conditions.condition import Condition
from pstep.core.errors import PstepError
from pstep.core.model.configuration import Configuration, Membrane
from pstep.core.model.numbers import Number
from pstep.core.model.step import Firing, Step
from pstep.snapshots.format.chunks import Chunk
from pstep.snapshots.format.contents import Entry
from pstep.snapshots.format.encoding import RuleRecord, apply_checked, undo_checked
from pstep.snapshots.format.store import TraceStore


class Cursor:
    """`configuration` changes in place as the cursor moves. `step` is the one that led to it."""

    configuration: Configuration
    step: Step
    _entry: Entry
    _chunk: Chunk

    def __init__(self, store: TraceStore, branch: int = 0, number: int = 0) -> None:
        self.store = store
        self.branch = branch
        self._direction = 1
        self._prepared: tuple[Chunk, int, Step] | None = None
        self._approach(number)
        self._walk(number)

    @property
    def number(self) -> int:
        return self.configuration.step

    def seek(self, number: int) -> None:
        """After an error, the cursor is where it was."""
        entry, start = self.store.entry(self.branch, number), self.number
        try:
            if abs(number - start) > max(1, min(number - entry.first, entry.last - number + 20)):
                self._approach(number)
            self._walk(number)
        except Exception:
            self._approach(start)
            self._walk(start)
            raise

    def prepare(self) -> Step | None:
        """Decode the step that is likely to be asked for next. Any damage is told when it is."""
        number = self.number + self._direction
        if 0 <= number <= self.store.last(self.branch):
            with suppress(PstepError):
                entry = self.store.entry(self.branch, number)
                chunk = self.store.chunk(entry)
                with self.store.reading(entry):
                    step = self._decoded(chunk, number)
                    _ = step.changed, step.instances  # Each is kept once it has been asked for.
                    self._prepared = chunk, number, step
                    return step
        return None

    def _decoded(self, chunk: Chunk, number: int) -> Step:
        prepared = self._prepared
        if prepared and prepared[0] is chunk and prepared[1] == number:
            return prepared[2]
        return chunk.step(number)

    def _approach(self, number: int) -> None:
        """Load the snapshot that is nearest to a step, before or after it."""
        store = self.store
        entry = store.entry(self.branch, number)
        if entry.last - number + 20 < number - entry.first and entry.last < store.last(self.branch):
            following = store.entry(self.branch, entry.last + 1)
            if following.first == entry.last + 1 and store.is_readable(following):
                entry = following
        chunk = store.chunk(entry)
        with store.reading(entry):
            self.configuration, self.step = chunk.configuration(), chunk.step(entry.first)
        self._entry, self._chunk = entry, chunk

    def _walk(self, number: int) -> None:
        now = self.configuration
        while now.step != number:
            direction = self._direction = 1 if number > now.step else -1
            entry = self.store.entry(self.branch, now.step + direction)
            if entry is not self._entry or entry.last > self._chunk.last:
                self._entry, self._chunk = entry, self.store.chunk(entry)
            end = min(number, entry.last) if direction > 0 else max(number, entry.first)
            if direction > 0 and self.store.entry(self.branch, end) is not entry:
                end = now.step + 1
            with self.store.reading(entry):
                while now.step != end:
                    left, self.step = self.step, self._decoded(self._chunk, now.step + direction)
                    if direction > 0:
                        apply_checked(self.step, now)
                    else:
                        undo_checked(left, now)

    def reading(self) -> AbstractContextManager[None]:
        """Whatever this step's data breaks inside it is reported as damage."""
        return self.store.reading(self._entry)

    def value(self, watch: Condition) -> Number:
        with self.reading():
            return watch.value(self.configuration, self.step)

    def before(self) -> Configuration:
        """A copy of the configuration that this step started from."""
        earlier = self.configuration.copy()
        with self.reading():
            undo_checked(self.step, earlier)
        return earlier

    def membrane(self, id: int) -> Membrane:
        """A membrane that exists now, or that this step removed."""
        with self.reading():
            return self.step.membrane(self.configuration, id)

    def rule(self, key: str) -> RuleRecord:
        return self.store.rule(key, self._chunk)

    def firings(self, membrane: int | None = None) -> list[Firing]:
        with self.reading():
            return list(self.step.firings(membrane))

    def through(self, last: int) -> Iterator["Cursor"]:
        """This cursor, at each step from here to `last`."""
        for number in range(self.number, last + 1):
            self.seek(number)
            yield self
