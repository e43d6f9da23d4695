"""A chunk: one whole configuration, and the steps from there on."""

from dataclasses import dataclass, field

from pstep.core.model.configuration import Configuration
from pstep.core.model.step import Step
from pstep.core.pacing import give_way
from pstep.snapshots.format import encoding, records
from pstep.snapshots.format.encoding import RuleRecord
from pstep.snapshots.format.records import field_of, list_of, map_of, require, row_of


@dataclass(eq=False, repr=False)
class Summary:
    """What a reader wants of a chunk's steps without unpacking them."""

    stages: list[tuple[int, int, list[int]]] = field(default_factory=list)
    """A step, the number of the stage that begins there, and in which membranes."""
    choices: list[list[int]] = field(default_factory=list)
    """The first and the last step of each run of steps with a choice."""
    failures: list[tuple[int, int]] = field(default_factory=list)
    """A step, and the number of the assertion that turns false there."""
    halted: bool = False
    rules: dict[str, bytes] | bytes = field(default_factory=dict)
    """The model's rules that fire here for the first time in the file. Read back, they stay packed
    until they are asked for: a large model has a hundred thousand."""

    def first_fired(self) -> dict[str, bytes]:
        table = records.unpack(self.rules) if isinstance(self.rules, bytes) else self.rules
        return map_of(str, bytes, table)

    def pack(self) -> bytes:
        return records.compress(vars(self) | {"rules": records.pack(self.rules)})

    @classmethod
    def unpack(cls, data: bytes) -> "Summary":
        value = records.decompress(data)
        stages = (row_of(row, int, int, list) for row in field_of(value, "stages", list))
        failures = (row_of(row, int, int) for row in field_of(value, "failures", list))
        return cls(
            [(step, number, list_of(int, ids)) for step, number, ids in stages],
            [row_of(row, int, int) for row in field_of(value, "choices", list)],
            [(step, number) for step, number in failures],
            field_of(value, "halted", bool),
            field_of(value, "rules", bytes),
        )


@dataclass(eq=False, repr=False)
class Mentions:
    """The objects and the rule instances in a chunk's steps, by which a search can skip it."""

    names: set[str] = field(default_factory=set)
    instances: set[str] = field(default_factory=set)

    def pack(self) -> bytes:
        names = sorted(self.names)
        give_way()
        return records.compress({"names": names, "instances": sorted(self.instances)})

    @classmethod
    def unpack(cls, data: bytes) -> "Mentions":
        value = records.decompress(data)
        return cls(
            *(set(list_of(str, field_of(value, part, list))) for part in ("names", "instances"))
        )


@dataclass(eq=False, repr=False)
class Chunk:
    """A stretch of steps that can be replayed by itself."""

    first: int
    snapshot: bytes
    """Configuration `first`."""
    steps: list[bytes] = field(default_factory=list)
    """Step `first`, which led to the snapshot, and those after it."""
    mentions: Mentions = field(default_factory=Mentions)
    bound_rules: dict[str, RuleRecord] = field(default_factory=dict)
    """Rules with run-time variables, as they were bound. A long run has no end of them."""

    @property
    def last(self) -> int:
        return self.first + len(self.steps) - 1

    def configuration(self) -> Configuration:
        return encoding.decode_configuration(records.unpack(self.snapshot), self.first)

    def step(self, number: int) -> Step:
        return encoding.decode_step(records.unpack(self.steps[number - self.first]))

    def pack(self) -> bytes:
        return records.compress(
            {
                "snapshot": self.snapshot,
                "steps": self.steps,
                "bound_rules": self.bound_rules,
            }
        )

    def sealed(self, branch: int, summary: bytes) -> bytes:
        """The chunk as a record of a file."""
        return records.seal(
            {
                "type": "chunk",
                "branch": branch,
                "first": self.first,
                "last": self.last,
                "summary": summary,
                "mentions": self.mentions.pack(),
                "data": self.pack(),
            }
        )

    @classmethod
    def unpack(cls, first: int, data: bytes, mentions: Mentions) -> "Chunk":
        value = records.decompress(data)
        steps = list_of(bytes, field_of(value, "steps", list))
        require(steps)
        bound = map_of(str, list, value.get("bound_rules"))
        rules = {key: encoding.decode_rule(fields) for key, fields in bound.items()}
        return cls(first, field_of(value, "snapshot", bytes), steps, mentions, rules)
