from pathlib import Path

import pytest

from pstep.core import examples
from pstep.core.engine.engine import Engine
from pstep.core.loading.loader import load_text
from pstep.snapshots.runs.recorder import recording
from tests.runs import DATA

RELEASE = DATA / "release-0.1.0"


@pytest.mark.parametrize("name", examples.paths())
def test_a_run_of_every_bundled_model_is_legal(pstep, name):
    steps = pstep("run", name, "--steps", 140, "-o", "run.ptrace", "--json").json["step"]
    result = pstep("verify", "run.ptrace", "--json")
    assert (result.status, result.json) == (0, {"legal": True, "steps": steps})


def test_the_first_wrong_step_is_named_with_its_rule_and_membrane(pstep):
    result = pstep("verify", RELEASE / "charge-changed-twice.ptrace", "--json")
    assert (result.status, list(result.json)) == (1, ["legal", "branch", "step", "sentence"])
    assert result.json["sentence"].startswith("enter in s/h was applied twice")
    assert "recorded by pstep 0.1.0" in pstep("verify", RELEASE / "charge-changed-twice.ptrace").out


def test_every_branch_is_checked_and_edited_steps_are_counted(pstep):
    Path("m.psys").write_text("init [a^2 t^5]_1\n[a t -> a]_1")
    pstep("run", "m.psys", "-o", "run.ptrace")
    pstep("branch", "run.ptrace", "--step", 1, "--set", "a in 1 = 1", "-o", "run.ptrace")
    assert pstep("verify", "run.ptrace", "--json").json == {"legal": True, "steps": 6, "edited": 1}
    assert pstep("verify", "run.ptrace", "--branch", 0, "--json").json["steps"] == 3
    assert pstep("verify", "run.ptrace", "--branch", 1, "--json").json["steps"] == 3
    assert pstep("verify", "run.ptrace", "--branch", 2).status == 2


def test_a_wrong_step_in_a_branch_is_found(pstep, monkeypatch):
    Path("m.psys").write_text("init [a t^5]_1\nr: [a t -> a]_1")
    pstep("run", "m.psys", "-o", "run.ptrace")
    monkeypatch.setattr(Engine, "halted", property(lambda engine: engine.configuration.step > 2))
    pstep("branch", "run.ptrace", "--step", 1, "--set", "t in 1 = 9", "-o", "run.ptrace")
    assert pstep("verify", "run.ptrace", "--branch", 0).status == 0
    assert pstep("verify", "run.ptrace", "--json").json == {
        "legal": False,
        "branch": 1,
        "step": 3,
        "sentence": "the run halts, although r in 1 is allowed",
    }


def test_a_snapshot_that_its_steps_do_not_lead_to_is_found(pstep):
    with recording(load_text("init [a^3 t]_1\n[a t -> t]_1"), "run.ptrace") as recorder:
        recorder.configuration["1"].objects["stray"] = 1
        recorder.run()
    assert pstep("verify", "run.ptrace").out.startswith("step 1 is wrong: the snapshot")


def test_run_verifies_as_it_goes_and_stops_at_a_wrong_step(pstep, monkeypatch):
    fine = pstep("run", "multiply", "--verify", "--json")
    assert (fine.status, fine.json["verification"]) == (0, {"legal": True, "steps": 25})
    monkeypatch.setattr(Engine, "halted", property(lambda engine: engine.configuration.step > 2))
    wrong = pstep("run", "multiply", "--verify", "--json")
    assert (wrong.status, wrong.json["stopped"], wrong.json["step"]) == (1, "illegal", 3)
    assert "step 3 is wrong: the run halts, although" in pstep("run", "multiply", "--verify").out
