from contextlib import closing

import msgpack
import pytest

from pstep.core import load
from pstep.core.loading.loader import load_text
from pstep.snapshots import open_trace, record
from pstep.snapshots.format import records
from pstep.snapshots.format.store import TraceStore
from tests.runs import DATA, history

pytestmark = pytest.mark.usefixtures("small_chunks")


def test_counts_beyond_64_bits_are_kept():
    record(load_text("init [a^(10^5000)]_1\n[a -> b^3]_1"), "run.ptrace")
    with open_trace("run.ptrace") as trace:
        assert trace[1]["1"].objects == {"b": 3 * 10**5000}


def test_any_msgpack_library_can_walk_a_trace(multiply_trace):
    with open(multiply_trace, "rb") as file:
        header, *rest = msgpack.Unpacker(file)
    assert (header["format"], header["version"], header["seed"]) == ("pstep-trace", 1, 0)
    assert "RS_44" in header["sources"]["multiply.psys"]
    assert [part["type"] for part in rest][-3:] == ["chunk", "index", "end"]


def test_unknown_records_and_fields_are_skipped(multiply_trace):
    with open(multiply_trace, "rb") as file:
        parts = [{k: v for k, v in part.items() if k != "crc"} for part in msgpack.Unpacker(file)]
    extras = records.seal({"type": "bookmark"}) + msgpack.packb({"type": "plain"})
    with open("later.ptrace", "wb") as file:
        file.writelines(records.seal(part | {"mood": 1}) + extras for part in parts)
    with open_trace("later.ptrace") as trace:
        assert trace[-1].environment["d"] == 143


def test_a_stored_trace_of_format_1_opens_whole_and_its_sources_still_compile():
    with open_trace(DATA / "format-1.ptrace") as trace:
        assert list(trace) == [
            configuration for configuration, _ in history(load("multiply"), 0, 99)
        ]
        assert trace.find("fired(RS_25)") == [4, 16]
    with closing(TraceStore.open(DATA / "format-1.ptrace")) as store:
        assert len(store.model.rules) == 44
