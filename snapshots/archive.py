"""All of one trace, with its branches, wherever its chunks are: in a file or still in memory."""

import os
from bisect import bisect_right
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property, lru_cache
from threading import RLock
from typing import IO

from pstep.core.engine.rulebook import Library
from pstep.core.errors import PstepError, file_error
from pstep.core.loading import rebuild
from pstep.core.model import Model
from pstep.core.step import rule_key, rule_number
from pstep.snapshots import encoding, records
from pstep.snapshots.chunks import Chunk, Mentions, Summary
from pstep.snapshots.contents import Contents, Entry, read_contents
from pstep.snapshots.encoding import RuleRecord
from pstep.snapshots.header import Header
from pstep.snapshots.output import Output
from pstep.snapshots.records import Damage, require


class Archive:
    def __init__(
        self, name: str, header: Header, contents: Contents, model: Model | None = None
    ) -> None:
        self.name = name
        self.header = header
        self.contents = contents
        self.warning = ""
        self.lock = RLock()
        """Held while a file is read or written, and while a chunk moves from memory to a file."""
        self._model = model
        self._rules: dict[str, bytes] = {}
        self._unread_rules = iter([entry for own in contents.entries for entry in own])
        self._file: IO[bytes] | None = None
        self._unpacked = lru_cache(maxsize=4)(self._unpack)

    @classmethod
    def open(cls, path: str | os.PathLike[str]) -> "Archive":
        name = os.fspath(path)
        try:
            file = open(name, "rb")  # noqa: SIM115
            try:
                header, contents, is_whole = read_contents(file, name)
            except BaseException:
                file.close()
                raise
        except OSError as error:
            raise file_error("read", name, error) from None
        archive = cls(name, header, contents)
        archive._file = file
        if not is_whole:
            last = contents.entries[0][-1].last
            archive.warning = (
                f"{name} was interrupted, cut short or damaged; it ends at step {last}"
            )
        return archive

    @property
    def is_stored(self) -> bool:
        return self._file is not None

    def close(self) -> None:
        if self._file:
            self._file.close()

    @contextmanager
    def reading(self, entry: Entry) -> Iterator[None]:
        try:
            with records.distrust():
                yield
        except Damage:
            where = f"in steps {entry.first} to {entry.last}"
            raise records.damaged(self.name, where) from None

    def last(self, branch: int) -> int:
        if not 0 <= branch < len(self.contents.branches):
            hint = f"Its branches are 0 to {len(self.contents.branches) - 1}."
            raise PstepError(f"{self.name} has no branch {branch}", hint=hint)
        return self.contents.entries[branch][-1].last

    def has_halted(self, branch: int) -> bool:
        return self.summary(self.contents.entries[branch][-1]).halted

    def entry(self, branch: int, step: int) -> Entry:
        if not 0 <= step <= self.last(branch):
            hint = f"The steps are 0 to {self.last(branch)}."
            raise PstepError(f"there is no step {step} in {self.name}", hint=hint)
        while step < self.contents.branches[branch].fork:
            branch = self.contents.branches[branch].parent or 0
        own = self.contents.entries[branch]
        return own[bisect_right(own, step, key=lambda entry: entry.first) - 1]

    def stretches(self, branch: int) -> list[tuple[Entry, int]]:
        """The chunks of a run in order, each with the last of its steps that belongs to the run."""
        found = []
        step = self.last(branch)
        while step >= 0:
            entry = self.entry(branch, step)
            found.append((entry, step))
            step = entry.first - 1
        return found[::-1]

    def chunk(self, entry: Entry) -> Chunk:
        with self.lock:
            return entry.chunk or self._unpacked(entry)

    def mentions(self, entry: Entry) -> Mentions:
        with self.lock, self.reading(entry):
            if entry.chunk:
                return entry.chunk.mentions
            return Mentions.unpack(records.unseal(self._bytes(entry), "chunk")["mentions"])

    def is_readable(self, entry: Entry) -> bool:
        try:
            self.chunk(entry)
        except PstepError:
            return False
        return True

    def _bytes(self, entry: Entry) -> bytes:
        assert entry.file is not None
        try:
            with self.lock:
                entry.file.seek(entry.offset)
                return entry.file.read(entry.size)
        except OSError as error:
            raise file_error("read", self.name, error) from None

    def _unpack(self, entry: Entry) -> Chunk:
        with self.reading(entry):
            record = records.unseal(self._bytes(entry), "chunk")
            chunk = Chunk.unpack(
                record["first"], record["data"], Mentions.unpack(record["mentions"])
            )
            require(
                (record["branch"], chunk.first, chunk.last)
                == (entry.branch, entry.first, entry.last)
            )
        return chunk

    def summary(self, entry: Entry) -> Summary:
        with self.lock:
            if entry.summary is None:
                with self.reading(entry):
                    summary = Summary.unpack(entry.packed_summary)
                    require(all(0 <= n < len(self.header.stages) for _, n, _ in summary.stages))
                    require(all(0 <= n < len(self.header.assertions) for _, n in summary.failures))
                entry.summary = summary
            return entry.summary

    @property
    def rules(self) -> dict[str, bytes]:
        """The model's rules that have fired in any branch, packed, by their numbers."""
        while self._read_more_rules():
            pass
        return self._rules

    def _read_more_rules(self) -> bool:
        with self.lock:
            if entry := next(self._unread_rules, None):
                with self.reading(entry):
                    self._rules.update(self.summary(entry).first_fired())
            return entry is not None

    def rule(self, instance: str, chunk: Chunk | None = None) -> RuleRecord:
        """The rule behind an instance key. Its chunk knows how its variables were bound."""
        if chunk and (bound := chunk.bound_rules.get(rule_key(instance))):
            return bound
        number = rule_number(instance)
        while number not in self._rules and self._read_more_rules():
            pass
        try:
            with records.distrust():
                return encoding.decode_rule(records.unpack(self._rules[number]))
        except Damage:
            raise records.damaged(self.name, "in its table of rules") from None

    @property
    def model(self) -> Model:
        """The model, compiled from the trace's own sources when it is first needed."""
        if self._model is None:
            model = rebuild(self.header.recipe)
            names = {rule.key: rule.name for rule in model.rules}
            if any(names.get(key) != self.rule(key).name for key in self.rules):
                raise PstepError(
                    f"the sources in {self.name} do not give the rules that it recorded"
                )
            self._model = model
        return self._model

    @cached_property
    def library(self) -> Library:
        return Library(self.model)

    def copy_to(self, output: Output) -> None:
        """Write the whole trace anew. Every chunk must be in a file."""
        copy = Contents()
        output.write(records.seal(self.header.record()))
        for number, own in enumerate(self.contents.entries):
            if number:
                branch = self.contents.branches[number]
                output.write(records.seal(branch.record(copy.add_branch(branch))))
            for entry in own:
                raw = self._bytes(entry)
                with self.reading(entry):
                    require(records.is_intact(raw))
                place = output.file, output.write(raw), len(raw)
                copy.add(Entry(number, entry.first, entry.last, *place, entry.packed_summary))
        output.write(copy.closing(output.size))
