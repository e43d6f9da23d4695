import json
import os
import subprocess
import sys
from pathlib import Path

import pytest


def test_show_prints_the_documented_json(pstep, multiply_trace):
    shown = pstep("show", multiply_trace, "--step", 4, "--json").json
    assert {"rule": "RS_25", "membrane": 0, "times": 11}.items() <= shown.pop("fired")[0].items()
    assert shown == {
        "step": 4,
        "environment": {"rem": 1},
        "membranes": [
            {
                "id": 0,
                "parent": None,
                "label": "0",
                "path": "0",
                "charge": "+",
                "objects": {"c": 22, "m_2": 1},
            },
            {
                "id": 1,
                "parent": 0,
                "label": "1",
                "path": "0/1",
                "charge": "0",
                "objects": {"a_4": 6, "k_5": 1},
            },
            {
                "id": 2,
                "parent": 0,
                "label": "2",
                "path": "0/2",
                "charge": "0",
                "objects": {"d": 11},
            },
        ],
    }


def test_fired_has_the_bindings_of_families_and_of_matched_indices(pstep, market_trace):
    fired = pstep("show", market_trace, "--json").json["fired"]
    bindings = [entry["bindings"] for entry in fired if entry["rule"] == "RS_{5,47}"]
    assert {"k": 3, "i": 4, "n": 2} in bindings


@pytest.mark.parametrize(
    ("arguments", "step", "stopped"),
    [
        ([], 25, "halted"),
        (["--steps", 7], 7, "limit"),
        (["--steps", 25], 25, "halted"),
        (["--break", "d", "--break", "m_3"], 4, "breakpoint"),
    ],
)
def test_run_says_why_it_stopped_and_agrees_with_its_trace(pstep, arguments, step, stopped):
    result = pstep("run", "multiply", "--json", "-o", "run.ptrace", *arguments)
    assert (result.status, result.json["step"]) == (0, step)
    assert result.json == pstep("show", "run.ptrace", "--json").json | {"stopped": stopped}


def test_run_prints_the_last_configuration(pstep):
    assert "environment: d^440 f" in pstep("run", "multiply", "-p", "m=40").out


def test_a_failed_assertion_stops_run_with_status_1(pstep):
    Path("m.psys").write_text("init [a]_1\n[a -> a^2]_1\nassert count(a) < 5")
    result = pstep("run", "m.psys", "--json")
    assert (result.status, result.json["step"], result.json["stopped"]) == (1, 3, "assertion")
    assert "m.psys:3:8: assertion failed at step 3: count(a) < 5" in result.err


def test_find_lists_steps(pstep, market_trace):
    assert pstep("find", market_trace, "y_<3,0>", "--json").json == {"steps": [53, 177]}
    assert pstep("find", market_trace, "step == 9999")[:2] == (0, "")


def test_export_writes_what_show_prints(pstep, multiply_trace):
    lines = pstep("export", multiply_trace, "--format", "jsonl").out.splitlines()
    assert [json.loads(line) for line in lines] == [
        pstep("show", multiply_trace, "--step", step, "--json").json for step in range(26)
    ]
    pstep("export", multiply_trace, "-o", "out.jsonl")
    assert Path("out.jsonl").read_text().splitlines() == lines


def test_an_example_saved_elsewhere_runs(pstep):
    assert {"multiply", "energy-market"} <= {
        each["name"] for each in pstep("examples", "--json").json
    }
    Path("mine.psys").write_text(pstep("examples", "energy-market").out, encoding="utf-8")
    assert pstep("run", "mine.psys", "-p", "L=1", "--json").json["step"] == 118


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        (["run", "nowhere.psys"], "there is no file or bundled example nowhere.psys"),
        (["run", "multipy"], "Did you mean multiply?"),
        (["rnu"], "Did you mean run"),
        (["run", "."], "cannot read ."),
        (["run", "multiply", "-p", "m"], "NAME=VALUE"),
        (["run", "multiply", "-p", "m=-1"], "cannot be negative"),
        (["run", "multiply", "-p", "m=many"], "a number is needed here"),
        (["run", "multiply", "--break", "zz"], "never produces"),
        (["run", "multiply", "-o", "no/where.ptrace"], "cannot write no/where.ptrace"),
        (["run", "TRACE"], "is a trace"),
        (["show", "text.txt"], "text.txt is not a pstep trace"),
        (["show", "nothing.ptrace"], "cannot read nothing.ptrace"),
        (["show", "TRACE", "--step", "26"], "The steps are 0 to 25"),
        (["show", "TRACE", "--branch", "1"], "has no branch 1"),
        (["examples", "nothing"], "no bundled example"),
        (["multiply"], "use: pstep run multiply"),
        (["TRACE"], "needs a terminal"),
        (["replay", "TRACE"], "needs a terminal"),
        ([], "needs a terminal"),
    ],
)
def test_bad_input_gets_a_message_and_status_2(pstep, multiply_trace, arguments, complaint):
    Path("text.txt").write_text("no trace")
    result = pstep(*(multiply_trace if word == "TRACE" else word for word in arguments))
    assert (result.status, result.out) == (2, "")
    assert complaint in result.err


def test_the_version_is_printed(pstep):
    assert pstep("--version").out.startswith("pstep 0.")


def test_a_seed_gives_the_same_run_in_every_process_and_textual_stays_unloaded():
    Path("m.psys").write_text(
        "init [(a_i^9 for i in 1..20) [x]_2]_1\nfor i in 1..19:\n  [a_i a_{i+1} -> a_i]_1\n"
        "  a_i [ ]_2 -> [b_i]_2\n[x]_2 -> [x]_2 [x]_2"
    )
    script = "import sys; from pstep.tui.cli.main import run; run(sys.argv[1:]); assert 'textual' not in sys.modules"

    def output(seed, hashing):
        command = [
            sys.executable,
            "-c",
            script,
            "run",
            "m.psys",
            "--steps",
            "4",
            "--json",
            "--seed",
            seed,
        ]
        return subprocess.check_output(command, env=os.environ | {"PYTHONHASHSEED": hashing})

    assert output("1", "1") == output("1", "2") != output("2", "1")
