import shutil
from pathlib import Path

import msgpack
import pytest

from tests.runs import DATA

FIRST, SECOND = "The first addend arrives.", "Ten of them are taken away: [d] → λ."


@pytest.fixture
def trace():
    return shutil.copy(DATA / "notes.ptrace", "t.ptrace")


def notes(pstep, trace, branch=0):
    listed = pstep("note", trace, "--branch", branch, "--json").json["notes"]
    return {note["step"]: note["text"] for note in listed}


def test_a_stored_trace_has_its_notes_and_branches_share_the_earlier_ones(pstep, trace):
    assert notes(pstep, trace) == {4: FIRST}
    assert notes(pstep, trace, 1) == {4: FIRST, 5: SECOND}
    assert f"note: {FIRST}" in pstep("show", trace, "--step", 4).out
    assert pstep("show", trace, "--step", 4, "--json").json["note"] == FIRST
    assert "note" not in pstep("show", trace, "--step", 5, "--json").json


def test_notes_are_replaced_removed_and_kept_by_a_new_branch(pstep, trace):
    before = pstep("export", trace).out
    pstep("note", trace, "--branch", 1, "--step", 4, "Shared")
    pstep("note", trace, "--branch", 1, "--step", 5, "")
    pstep("branch", trace, "--step", 9, "--set", "d in 2 = 3", "-o", trace)
    assert [notes(pstep, trace, branch) for branch in range(3)] == [{4: "Shared"}] * 3
    assert pstep("export", trace).out == before


def test_notes_are_stored_as_the_format_page_says(trace):
    with open(trace, "rb") as file:
        header, note, *_, index, _ = msgpack.Unpacker(file, strict_map_key=False)
    fields = {"branch": 0, "step": 4, "text": FIRST}
    assert (header["version"], index["notes"][0]) == (1, fields)
    assert note == {"type": "note", **fields, "crc": note["crc"]}


def test_a_cut_trace_keeps_the_notes_of_its_steps_and_is_not_written_over(pstep, trace):
    whole = Path(trace).read_bytes()
    Path(trace).write_bytes(cut := whole[: whole.index(b"\xa4type\xa6branch")])
    assert notes(pstep, trace) == {4: FIRST}
    assert "left alone" in pstep("note", trace, "--step", 1, "x").err
    assert pstep("note", trace, "--step", 1, "x", "-o", "copy.ptrace").status == 0
    assert notes(pstep, "copy.ptrace") == {1: "x", 4: FIRST}
    assert Path(trace).read_bytes() == cut


def test_a_note_needs_a_step_that_the_trace_has(pstep, trace):
    assert "--step" in pstep("note", trace, "x").err
    assert "no step 99" in pstep("note", trace, "--step", 99, "x").err
    assert Path(trace).read_bytes() == (DATA / "notes.ptrace").read_bytes()
