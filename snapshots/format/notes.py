"""The notes that people have put on steps."""

from typing import NamedTuple

from pstep.snapshots.format.records import Record, field_of


class Note(NamedTuple):
    branch: int
    """The branch whose own step it is. Those that leave it later share the note."""
    step: int
    text: str

    @classmethod
    def read(cls, fields: object) -> "Note":
        branch, step = field_of(fields, "branch", int), field_of(fields, "step", int)
        return cls(branch, step, field_of(fields, "text", str))

    def record(self) -> Record:
        return {"type": "note", **self._asdict()}
