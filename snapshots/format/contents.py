"""The table of contents of a trace file: read from its closing index, or found by walking it."""

import os
from dataclasses import dataclass, field
from typing import NamedTuple

from pstep.core.files.output import Output
from pstep.snapshots.format import records
from pstep.snapshots.format.chunks import Chunk, Summary
from pstep.snapshots.format.header import Header
from pstep.snapshots.format.notes import Note
from pstep.snapshots.format.records import Damage, Record, field_of, require, row_of
from pstep.snapshots.format.stored_file import StoredFile


class Branch(NamedTuple):
    """A run that shares the steps before `fork` with its parent. Branch 0 is the first run."""

    parent: int | None
    fork: int
    title: str
    edited: bool = False

    def record(self, number: int) -> Record:
        return {"type": "branch", "branch": number, **self._asdict()}


@dataclass(eq=False, repr=False)
class Entry:
    """Where a chunk is. The one that is being recorded is in memory, with its summary."""

    branch: int
    first: int
    last: int
    file: StoredFile | Output | None = None
    offset: int = 0
    size: int = 0
    packed_summary: bytes = b""
    summary: Summary | None = None
    chunk: Chunk | None = None


def _trailer(index_offset: int) -> bytes:
    return records.seal({"type": "end", "index": index_offset.to_bytes(8, "big")})


@dataclass(eq=False, repr=False)
class Contents:
    """The branches of a trace, where their chunks are, and its notes."""

    branches: list[Branch] = field(default_factory=lambda: [Branch(None, 0, "first run")])
    entries: list[list[Entry]] = field(default_factory=lambda: [[]])
    """For each branch, its own chunks in order."""
    notes: dict[tuple[int, int], Note] = field(default_factory=dict)
    """By branch and step."""

    def add_note(self, note: Note) -> None:
        self.notes[note.branch, note.step] = note

    def has_step_of(self, note: Note) -> bool:
        own = self.entries[note.branch] if 0 <= note.branch < len(self.entries) else []
        return bool(own) and own[0].first <= note.step <= own[-1].last

    def add_branch(self, branch: Branch) -> int:
        parent = branch.parent
        require(parent is not None and 0 <= parent < len(self.branches))
        require(parent is not None and self.entries[parent])
        require(parent is not None and 0 <= branch.fork <= self.entries[parent][-1].last + 1)
        self.branches.append(branch)
        self.entries.append([])
        return len(self.branches) - 1

    def add(self, entry: Entry) -> None:
        require(0 <= entry.branch < len(self.entries))
        own = self.entries[entry.branch]
        expected = own[-1].last + 1 if own else self.branches[entry.branch].fork
        require(expected == entry.first <= entry.last)
        own.append(entry)

    def closing(self, offset: int) -> bytes:
        """The index and the trailer, to be written at `offset`."""
        branches = [
            {
                **branch._asdict(),
                "chunks": [(e.first, e.last, e.offset, e.size, e.packed_summary) for e in own],
            }
            for branch, own in zip(self.branches, self.entries, strict=True)
        ]
        index: Record = {"type": "index", "branches": branches}
        if self.notes:
            index["notes"] = [note._asdict() for note in self.notes.values()]
        return records.seal(index) + _trailer(offset)


def read_contents(source: StoredFile) -> tuple[Header, Contents, bool]:
    """The header, the contents, and whether the file is whole."""
    file, name = source.file, source.name
    try:
        header = Header.read(next(records.walk(file), (0, b""))[1], name)
    except Damage:
        raise records.damaged(name, "or cut short in its header") from None
    try:
        return header, _from_index(source), True
    except Damage:
        contents, is_whole = _by_walking(source)
    if not contents.entries[0]:
        raise records.damaged(name, "or cut short before its first configuration")
    return header, contents, is_whole


def _branch(fields: object) -> Branch:
    return Branch(
        field_of(fields, "parent", int),
        field_of(fields, "fork", int),
        field_of(fields, "title", str),
        field_of(fields, "edited", bool),
    )


def _from_index(source: StoredFile) -> Contents:
    end = source.file.seek(0, os.SEEK_END) - len(_trailer(0))
    trailer = records.unseal(source.read(max(end, 0), len(_trailer(0))), "end")
    offset = int.from_bytes(field_of(trailer, "index", bytes), "big")
    require(offset < end)
    index = records.unseal(source.read(offset, end - offset), "index")
    contents = Contents()
    for number, fields in enumerate(field_of(index, "branches", list)):
        if number:
            contents.add_branch(_branch(fields))
        for row in field_of(fields, "chunks", list):
            first, last, at, size, summary = row_of(row, int, int, int, int, bytes)
            require(0 < at < at + size <= offset)
            contents.add(Entry(number, first, last, source, at, size, summary))
    require(all(contents.entries))
    for note in map(Note.read, field_of(index, "notes", list, [])):
        require(contents.has_step_of(note))
        contents.add_note(note)
    return contents


def _by_walking(source: StoredFile) -> tuple[Contents, bool]:
    contents, is_whole = Contents(), False
    try:
        for offset, raw in records.walk(source.file):
            record = records.unpack(raw)
            if not isinstance(record, dict):
                continue
            kind = record.get("type")
            require(records.is_intact(raw) or not ("crc" in record or kind in ("chunk", "branch")))
            if kind == "chunk":
                branch, first, last = (
                    field_of(record, k, int) for k in ("branch", "first", "last")
                )
                summary = field_of(record, "summary", bytes)
                contents.add(Entry(branch, first, last, source, offset, len(raw), summary))
            elif kind == "branch":
                require(field_of(record, "branch", int) == contents.add_branch(_branch(record)))
            elif kind == "note":
                contents.add_note(Note.read(record))
            is_whole = is_whole or kind == "end"
    except Damage:
        is_whole = False
    while len(contents.entries) > 1 and not contents.entries[-1]:
        del contents.entries[-1], contents.branches[-1]
    contents.notes = {at: note for at, note in contents.notes.items() if contents.has_step_of(note)}
    return contents, is_whole and all(contents.entries)
