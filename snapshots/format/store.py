"""`TraceStore`: the recorded steps of one trace and all its branches, in a file or in memory.

It only holds them. A `Cursor` moves through them, and a `LiveTrace` adds to them.
"""

import os
from bisect import bisect_right
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cached_property, lru_cache
from itertools import chain
from threading import RLock

from pstep.core.engine.index import RuleIndex
from pstep.core.errors import PstepError, file_error
from pstep.core.files.output import Output, is_stream, locked
from pstep.core.loading.loader import rebuild
from pstep.core.model.model import Model
from pstep.core.model.step import rule_key, rule_number
from pstep.snapshots.format import encoding, records
from pstep.snapshots.format.chunks import Chunk, Mentions, Summary
from pstep.snapshots.format.contents import Contents, Entry, read_contents
from pstep.snapshots.format.encoding import RuleRecord
from pstep.snapshots.format.header import Header
from pstep.snapshots.format.notes import Note
from pstep.snapshots.format.rebuilding import Rebuilding
from pstep.snapshots.format.records import Damage, field_of, require
from pstep.snapshots.format.stored_file import StoredFile


class TraceStore:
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
        self._rebuilding: Rebuilding | None = None
        self._rules: dict[str, bytes] = {}
        self._unread_rules = iter([entry for own in contents.entries for entry in own])
        self._input: StoredFile | None = None
        self._unpacked = lru_cache(maxsize=4)(self._unpack)

    @classmethod
    def open(cls, path: str | os.PathLike[str]) -> "TraceStore":
        name = os.fsdecode(path)
        source = StoredFile(name)
        try:
            header, contents, is_whole = read_contents(source)
        except BaseException as error:
            source.close()
            if isinstance(error, OSError):
                raise file_error("read", name, error) from None
            raise
        store = cls(name, header, contents)
        store._input = source
        if not is_whole:
            last = contents.entries[0][-1].last
            store.warning = f"{name} was interrupted, cut short or damaged; it ends at step {last}"
        return store

    @property
    def is_stored(self) -> bool:
        return self._input is not None

    def require_open(self) -> None:
        if self._input:
            self._input.require_open()

    def close(self) -> None:
        if self._input:
            self._input.close()

    @contextmanager
    def reading(self, entry: Entry) -> Iterator[None]:
        """Says where damage is. Any other failure is a bug, unless the chunk proves incoherent."""
        try:
            try:
                yield
            except (LookupError, ValueError, AssertionError, RuntimeError, StopIteration):
                from pstep.snapshots.format.coherence import require_coherent

                require_coherent(entry.chunk or self._decode(entry), self.model)
                raise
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
        return list(self.stretches_back(branch, self.last(branch)))[::-1]

    def stretches_back(self, branch: int, last: int, first: int = 0) -> Iterator[tuple[Entry, int]]:
        """Those that cover the steps from `last` back to `first`."""
        while last >= first:
            entry = self.entry(branch, last)
            yield entry, last
            last = entry.first - 1

    def note(self, branch: int, step: int) -> str:
        found = self.contents.notes.get((self.entry(branch, step).branch, step))
        return found.text if found else ""

    def notes(self, branch: int) -> dict[int, str]:
        """Those along a run, in the order of their steps."""
        last = self.last(branch)
        steps = sorted({step for _, step in self.contents.notes if step <= last})
        return {step: text for step in steps if (text := self.note(branch, step))}

    def set_note(self, branch: int, step: int, text: str) -> None:
        """An empty text removes the note."""
        owner = self.entry(branch, step).branch
        if text := text.strip():
            self.contents.add_note(Note(owner, step, text))
        else:
            self.contents.notes.pop((owner, step), None)

    def chunk(self, entry: Entry) -> Chunk:
        with self.lock:
            return entry.chunk or self._unpacked(entry)

    def mentions(self, entry: Entry) -> Mentions:
        with self.lock, self.reading(entry):
            if entry.chunk:
                return entry.chunk.mentions
            record = records.unseal(self._bytes(entry), "chunk")
            return Mentions.unpack(field_of(record, "mentions", bytes))

    def is_readable(self, entry: Entry) -> bool:
        try:
            self.chunk(entry)
        except PstepError:
            return False
        return True

    def _bytes(self, entry: Entry) -> bytes:
        assert entry.file is not None
        with self.lock:
            return entry.file.read(entry.offset, entry.size)

    def _unpack(self, entry: Entry) -> Chunk:
        with self.reading(entry):
            return self._decode(entry)

    def _decode(self, entry: Entry) -> Chunk:
        record = records.unseal(self._bytes(entry), "chunk")
        mentions = Mentions.unpack(field_of(record, "mentions", bytes))
        chunk = Chunk.unpack(entry.first, field_of(record, "data", bytes), mentions)
        found = record.get("branch"), record.get("first"), chunk.last
        require(found == (entry.branch, entry.first, entry.last))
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
            require(number in self._rules)
            return encoding.decode_rule(records.unpack(self._rules[number]))
        except Damage:
            raise records.damaged(self.name, "in its table of rules") from None

    def line_of(self, number: str) -> tuple[str, int]:
        """Where a rule is written. A step of a large system asks for thousands."""
        try:
            *_, file, line = records.unpack(self._rules[number])
            require(type(file) is str and type(line) is int)
        except (KeyError, TypeError, ValueError, Damage):
            return self.rule(number)[3:]  # It reads on, or tells of the damage.
        return file, line

    @property
    def model(self) -> Model:
        """The model, compiled from the trace's own sources when it is first needed."""
        if self._model is None:
            model = self._rebuilding.result() if self._rebuilding else rebuild(self.header.recipe)
            names = {rule.key: rule.name for rule in model.rules}
            if any(names.get(key) != self.rule(key).name for key in self.rules):
                raise PstepError(
                    f"the sources in {self.name} do not give the rules that it recorded"
                )
            self._model = model
        return self._model

    @property
    def is_compiled(self) -> bool:
        return self._model is not None or bool(self._rebuilding and self._rebuilding.has_succeeded)

    def model_at_hand(self) -> Model | None:
        """None if it does not compile, and while it takes long to. That then goes on behind."""
        if self._model is None:
            self._rebuilding = self._rebuilding or Rebuilding(self.header.recipe)
        with suppress(PstepError):
            return self.model if self.is_compiled else None
        return None

    @cached_property
    def rule_index(self) -> RuleIndex:
        return RuleIndex(self.model)

    def save(self, path: str) -> None:
        """Write the whole trace anew. That takes no room anywhere else."""
        with self.lock, Output(path) as output:
            copy = self._copy_to(output)
            if self._input and self._input.is_at(path) and not is_stream(path):
                self._replace_input(self._input, output, copy, path)
            else:
                output.publish()

    def _replace_input(self, source: StoredFile, output: Output, copy: Contents, path: str) -> None:
        """Windows replaces no open file, so let go of it, and read on from the new one."""
        with locked(path):
            source.require_unchanged(path)
            if os.path.exists(path):
                source.close()
            try:
                output.publish()
            except BaseException:
                if source.file.closed:
                    source.open(path)
                raise
            source.close()
            source.open(path)
        for old, new in zip(chain(*self.contents.entries), chain(*copy.entries), strict=True):
            if old.file is source:
                old.offset = new.offset

    def _copy_to(self, output: Output) -> Contents:
        copy = Contents(notes=self.contents.notes)
        output.write(records.seal(self.header.record()))
        for note in copy.notes.values():  # Before the steps, so that a file cut short has them.
            output.write(records.seal(note.record()))
        for number, own in enumerate(self.contents.entries):
            if number:
                branch = self.contents.branches[number]
                output.write(records.seal(branch.record(copy.add_branch(branch))))
            for entry in own:
                if entry.chunk and entry.summary:
                    raw = entry.chunk.sealed(number, summary := entry.summary.pack())
                else:
                    raw, summary = self._bytes(entry), entry.packed_summary
                    with self.reading(entry):
                        require(records.is_intact(raw))
                place = output, output.write(raw), len(raw)
                copy.add(Entry(number, entry.first, entry.last, *place, summary))
        output.write(copy.closing(output.size))
        return copy
