"""Appending steps to a `TraceStore`, and writing them out chunk by chunk."""

from collections import deque
from threading import RLock, Timer

from pstep.core.errors import PstepError
from pstep.core.files.output import Output
from pstep.core.model.configuration import Configuration
from pstep.core.model.step import Step, rule_key
from pstep.core.pacing import paced
from pstep.snapshots.format import encoding, records
from pstep.snapshots.format.chunks import Chunk, Summary
from pstep.snapshots.format.contents import Entry
from pstep.snapshots.format.encoding import RuleRecord
from pstep.snapshots.format.store import TraceStore

CHUNK_BYTES = 700_000
"""Large enough for a periodic run to compress well, and small enough to replay in a blink."""
_BYTES_PER_STEP = 250
"""What replaying a step costs beyond its size."""
_BYTES_PER_MEMBRANE = 15
"""What replaying costs for each membrane, even one whose counts are shared."""
_SECONDS_IN_MEMORY = 0.7
_CHUNKS_KEPT = 3
"""A cursor follows just behind a live run, and would unpack what has just been packed."""


class Writer:
    """With `is_durable`, no step stays in memory for a second, even while the next one is slow.

    Packing is done outside the store's lock, so that another thread can read on meanwhile.
    """

    def __init__(self, store: TraceStore, output: Output, is_durable: bool = False) -> None:
        self.store = store
        self.output = output
        self._is_durable = is_durable
        self._pack = records.packer()
        self._open: Entry | None = None
        self._kept: deque[Entry] = deque()
        self._lock = RLock()
        self._room = 0
        self._timer: Timer | None = None
        self._failure: PstepError | None = None

    def append(
        self,
        branch: int,
        configuration: Configuration,
        step: Step,
        stages: list[tuple[int, list[int]]],
        failures: list[int],
    ) -> None:
        packed, number = self._pack(encoding.encode_step(step)), configuration.step
        with self._lock:
            if self._failure:
                raise self._failure
            entry = self._open
            if entry is None or entry.branch != branch or self._room < 0:
                self.flush()
                snapshot = self._pack(encoding.encode_configuration(configuration))
                entry = Entry(branch, number, number, summary=Summary())
                entry.chunk = Chunk(number, snapshot)
                self._room = max(CHUNK_BYTES, len(snapshot))
            chunk, summary = entry.chunk, entry.summary
            assert chunk is not None and summary is not None
            chunk.mentions.names |= step.names
            if fresh := step.instances - chunk.mentions.instances:
                self._describe_rules(fresh, chunk, summary)
            self._room -= max(len(packed), _BYTES_PER_MEMBRANE * len(step.fired)) + _BYTES_PER_STEP
            with self.store.lock:
                chunk.steps.append(packed)
                entry.last, summary.halted = number, step.halted
                if stages or failures:
                    summary.stages += [(number, stage, membranes) for stage, membranes in stages]
                    summary.failures += [(number, assertion) for assertion in failures]
                if step.choice and summary.choices and summary.choices[-1][1] == number - 1:
                    summary.choices[-1][1] = number
                elif step.choice:
                    summary.choices.append([number, number])
                if entry is not self._open:
                    self._begin(entry)

    def _begin(self, entry: Entry) -> None:
        self.store.contents.add(entry)
        self._open = entry
        if self._is_durable:
            self._timer = Timer(_SECONDS_IN_MEMORY, self._flush_in_time)
            self._timer.daemon = True
            self._timer.start()

    def _describe_rules(self, instances: set[str], chunk: Chunk, summary: Summary) -> None:
        model, known = self.store.model, self.store.rules
        assert isinstance(summary.rules, dict)
        for key in paced(sorted(set(map(rule_key, instances)))):
            number, _, values = key.partition(":")
            if number not in known:
                record = RuleRecord.of(model.rule(number))
                known[number] = summary.rules[number] = self._pack(record)
            if values:
                chunk.bound_rules[key] = RuleRecord.of(model.rule(key))
        chunk.mentions.instances |= instances

    def _flush_in_time(self) -> None:
        try:
            self.flush()
        except PstepError as error:
            self._failure = error

    def flush(self) -> None:
        """Move the open chunk to the file."""
        with self._lock:
            entry = self._open
            if entry is None or entry.chunk is None or entry.summary is None:
                return
            if self._timer:
                self._timer.cancel()
            entry.packed_summary, entry.last = entry.summary.pack(), entry.chunk.last
            raw = entry.chunk.sealed(entry.branch, entry.packed_summary)
            with self.store.lock:
                offset = self.output.write(raw)
                entry.file, entry.offset, entry.size = self.output, offset, len(raw)
                self._open = None
                self._kept.append(entry)
                if len(self._kept) > (0 if self._is_durable else _CHUNKS_KEPT):
                    _forget(self._kept.popleft())


def _forget(entry: Entry) -> None:
    """A summary with new rules stays. There are few, and one can take long to unpack."""
    entry.chunk = None
    if entry.summary and not entry.summary.rules:
        entry.summary = None
