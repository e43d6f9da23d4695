"""A reader written from docs/trace-format.md, with no code of pstep's, must agree with pstep."""

import io
import json
import zlib
from collections import Counter
from pathlib import Path

import msgpack
import pytest
import zstandard

from tests import fuzzing
from tests.runs import DATA

OPTIONS = {
    "strict_map_key": False,
    "ext_hook": lambda code, data: int.from_bytes(data, "big", signed=True),
}


def unpack(data):
    return msgpack.unpackb(data, **OPTIONS)


def unpacked(data):
    return unpack(zstandard.decompress(data))


def table(value):
    if isinstance(value, dict):
        return value
    ids, numbers, counts = value[:3]
    return {id: counts[number] for id, number in zip(ids, numbers, strict=True)}


class Reader:
    def __init__(self, path):
        self.bytes = Path(path).read_bytes()
        stream, start, self.records = msgpack.Unpacker(io.BytesIO(self.bytes), **OPTIONS), 0, {}
        for record in stream:
            assert zlib.crc32(self.bytes[start : stream.tell() - 4]).to_bytes(4) == record["crc"]
            self.records[start], start = record, stream.tell()
        self.branches = self.records[int.from_bytes(record["index"])]["branches"]
        assert not any("branch" in branch for branch in self.branches)
        self.rules = {
            key: unpack(rule)
            for branch in self.branches
            for chunk in branch["chunks"]
            for key, rule in unpack(unpacked(chunk[4])["rules"]).items()
        }

    def read(self, branch, n):
        while n < self.branches[branch]["fork"]:
            branch = self.branches[branch]["parent"]
        first, _, offset, size, _ = next(c for c in self.branches[branch]["chunks"] if n <= c[1])
        data = unpacked(unpack(self.bytes[offset : offset + size])["data"])
        rows = unpack(data["snapshot"])["membranes"]
        shapes, objects = {r[0]: r[1] for r in rows}, {r[0]: Counter(r[2]) for r in rows}
        steps = [unpack(step) for step in data["steps"][: n - first + 1]]
        for taken, given, _, *more in steps[1:]:
            extras = more[0] if more else {}
            for id, counts in table(taken).items():
                objects[id] -= Counter(counts)
            shapes |= {id: after for id, (_, after) in extras.get("shapes", {}).items()}
            for id, counts in table(given).items():
                objects[id] = objects.get(id, Counter()) + Counter(counts)
            for id, (_, after) in extras.get("charges", {}).items():
                shapes[id][3] = after
        membranes = {
            id: (s[0], s[1], s[3], dict(s[4]), dict(objects.get(id, {})))
            for id, s in shapes.items()
            if s and id != -1
        }
        return dict(objects[-1]), membranes, sorted(self.firings(steps[-1], data), key=repr)

    def firings(self, step, data):
        for id, counts in table(step[2]).items():
            for instance, times in counts.items():
                key, _, ids = instance.partition("@")
                name, _, bindings = (data["bound_rules"] if ":" in key else self.rules)[key][:3]
                yield name, id, times, bindings, [int(each) for each in ids.split(",") if each]


def as_pstep_shows(line):
    def id_of(public):
        return -1 if public is None else public

    shown = json.loads(line)
    membranes = {
        m["id"]: (
            id_of(m["parent"]),
            m["label"],
            m["charge"],
            m.get("properties", {}),
            m["objects"],
        )
        for m in shown["membranes"]
    }
    fired = [
        (f["rule"], id_of(f["membrane"]), f["times"], f.get("bindings", {}), f.get("partners", []))
        for f in shown["fired"]
    ]
    return shown["environment"], membranes, sorted(fired, key=repr)


def assert_agrees(pstep, path):
    reader = Reader(path)
    for branch, fields in enumerate(reader.branches):
        lines = pstep("export", path, "--branch", branch).out.splitlines()
        assert len(lines) == fields["chunks"][-1][1] + 1
        assert [reader.read(branch, n) for n in range(len(lines))] == [*map(as_pstep_shows, lines)]
    return reader


@pytest.mark.parametrize(
    "text",
    [
        fuzzing.PSYS,
        fuzzing.UPL,
        "init [a^(2^70) ([b]_2 for i in 1..70)]_1\n[b]_2 -> [b]_2^+\n[a -> a^3]_1",
        "init [x_{1,2} [a]_2 [b]_3]_1\n[x_{?i,?j} -> x_{j,i+j}]_1\n[a]_2 [b]_3 -> [c]_2 [c]_3",
    ],
    ids=["structure", "properties", "large", "partners"],
)
def test_the_page_suffices_to_read_a_run(pstep, monkeypatch, text):
    monkeypatch.setattr("pstep.snapshots.format.writer.CHUNK_BYTES", 1500)
    Path("m.txt").write_text(text, encoding="utf-8")
    assert pstep("run", "m.txt", "--steps", 8, "-o", "t.ptrace").status == 0
    assert_agrees(pstep, "t.ptrace")


def test_the_page_suffices_for_a_fork_before_its_parents(pstep, multiply_trace):
    pstep("branch", multiply_trace, "--step", 9, "--set", "d in 2 = 1", "-o", "t.ptrace")
    pstep("branch", "t.ptrace", "--branch", 1, "--step", 4, "--set", "d in 2 = 2", "-o", "t.ptrace")
    branches = assert_agrees(pstep, "t.ptrace").branches
    assert [(b["parent"], b["fork"]) for b in branches] == [(None, 0), (0, 9), (1, 4)]


def test_the_page_suffices_for_a_stored_trace(pstep):
    assert_agrees(pstep, DATA / "format-1.ptrace")
