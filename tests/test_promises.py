"""What release 0.1.0 stored still opens whole, and its seeds keep their runs."""

import hashlib
import json

import pytest

from tests.runs import DATA

RELEASE = DATA / "release-0.1.0"
DIGESTS = json.loads((RELEASE / "digests.json").read_text())
ILLEGAL = {"charge-changed-twice.ptrace": 2, "one-membrane-twice.ptrace": 1}


def digest(pstep, trace, branch=0):
    exported = pstep("export", trace, "--format", "jsonl", "--branch", branch)
    assert (exported.status, exported.err) == (0, "")
    return hashlib.sha256(exported.out.encode()).hexdigest()[:16]


@pytest.mark.parametrize(("name", "digests"), DIGESTS["traces"].items(), ids=DIGESTS["traces"])
def test_every_branch_of_a_stored_trace_reads_as_it_did(pstep, name, digests):
    assert [digest(pstep, RELEASE / name, n) for n in range(len(digests))] == digests


@pytest.mark.parametrize("name", DIGESTS["traces"])
def test_verify_accepts_a_stored_trace_or_names_its_wrong_step(pstep, name):
    result = pstep("verify", RELEASE / name, "--json")
    assert (result.status, result.json.get("step")) == (int(name in ILLEGAL), ILLEGAL.get(name))


@pytest.mark.parametrize(("model", "digests"), DIGESTS["runs"].items(), ids=DIGESTS["runs"])
def test_a_seed_keeps_its_run(pstep, model, digests):
    for seed, expected in zip((0, 7), digests, strict=True):
        pstep("run", model, "--seed", seed, "--steps", 150, "-o", "run.ptrace")
        assert digest(pstep, "run.ptrace") == expected
