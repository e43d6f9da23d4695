"""A sweep in processes: the same results, whatever happens to the workers."""

import json
import multiprocessing
import os
import shlex
import signal
import sys
from pathlib import Path

import pytest

from pstep.snapshots.sweeps import plan
from pstep.snapshots.sweeps.runs import Runner
from tests.sweeping import COINS, FATE, WALK, is_gone, started, wait_until, written

LINE = shlex.split("--runs 60 --over lives=2..3 --watch life --every 2 --chance bell --json")


@pytest.fixture(autouse=True)
def start_by():
    """Tests plant their faults in this process, and forked workers inherit them."""
    before = multiprocessing.get_start_method(allow_none=True)
    multiprocessing.set_start_method("fork", force=True)
    yield lambda method: multiprocessing.set_start_method(method, force=True)
    multiprocessing.set_start_method(before, force=True)
    assert not multiprocessing.active_children()


def before_each_run(monkeypatch, action):
    run = Runner.run
    monkeypatch.setattr(
        Runner, "run", lambda self, seed, pulse: action(seed) or run(self, seed, pulse)
    )


def test_workers_that_are_not_forked_give_the_same_output_under_the_same_limits(pstep, start_by):
    start_by("spawn")
    model = written(
        WALK.replace("[walker life^", "[big walker life^") + "param k = 1\n[big -> big^k]_1"
    )
    line = "sweep", model, *LINE, "--steps", 12, "--over", "k=[1, 10^9]", "--limit", "digits=30"
    found = pstep(*line, "--jobs", 2)
    assert found == pstep(*line, "--jobs", 1)
    assert {row["stopped"] for row in found.json["runs"]} == {"limit", "assertion", "error"}


def test_workers_read_no_file_and_compile_each_combination_once(pstep, monkeypatch):
    written("module coins(m):\n    [a -> b]_m\n    [a -> c]_m", "part.psys")
    written("import part\nparam n = 1\ninit [a^n]_1\nuse coins(1)")
    line = shlex.split("sweep m.psys --runs 300 --over n=1..3 --watch b --mode sequential --json")
    alone, rebuild = pstep(*line, "--jobs", 1), plan.rebuild

    def noting(recipe):
        Path("part.psys").unlink(missing_ok=True)
        Path(f"compiled-{os.getpid()}-{recipe.params['n']}").touch(exist_ok=False)
        return rebuild(recipe)

    monkeypatch.setattr(plan, "rebuild", noting)
    assert pstep(*line, "--jobs", 2) == alone
    assert alone.json["runs"][-1]["steps"] == 3
    assert 2 <= len(list(Path().glob("compiled-*"))) <= 4


def test_a_game_whose_system_depends_on_a_parameter(pstep):
    line = "sweep", "hawk-dove", "--runs", 1, "-p", "L=1", "--over", "smith=[0,1]", "--json"
    for row in pstep(*line, "--jobs", 2).json["runs"]:
        alone = pstep(
            "run", "hawk-dove", "-p", "L=1", "-p", f"smith={row['params']['smith']}", "--json"
        )
        assert row["steps"] == alone.json["step"]


def test_a_killed_worker_loses_no_run_and_counts_none_twice(pstep, monkeypatch):
    alone = pstep("sweep", written(WALK), *LINE, "--jobs", 1)

    def die_once(seed):
        if seed in (0, 17, 59) and not (mark := Path(f"died-{seed}")).exists():
            mark.touch()
            os.kill(os.getpid(), signal.SIGKILL)

    before_each_run(monkeypatch, die_once)
    assert pstep("sweep", "m.psys", *LINE, "--jobs", 2) == alone
    assert len(list(Path().glob("died-*"))) == 3


def test_a_run_that_always_kills_its_worker_is_reported_in_its_row(pstep, monkeypatch):
    line = "sweep", written(COINS), "--runs", 80, "--watch", "heads", "--chance", "heads"
    rows = pstep(*line, "--json", "--jobs", 1).json["runs"]
    before_each_run(monkeypatch, lambda seed: seed == 33 and os.kill(os.getpid(), signal.SIGKILL))
    cause = "its worker died each time that it was tried"
    rows[33] |= {"steps": None, "stopped": "error", "values": {"heads": None}, "cause": cause}
    assert pstep(*line, "--json", "--jobs", 2).json["runs"] == rows
    assert f"({cause}):\n    pstep debug m.psys --seed 33\n" in pstep(*line, "--jobs", 2).out


def test_a_bug_in_a_worker_is_not_taken_for_its_death(pstep, monkeypatch):
    before_each_run(monkeypatch, lambda seed: {}["planted"])
    with pytest.raises(KeyError, match="planted"):
        pstep("sweep", written(COINS), "--jobs", 2)


def test_workers_that_cannot_start_end_the_sweep(pstep, monkeypatch):
    monkeypatch.setattr("pstep.snapshots.sweeps.processes._serve", lambda *_: os._exit(1))
    result = pstep("sweep", written(COINS), "--jobs", 2)
    assert (result.status, result.out) == (2, "") and "die as they start" in result.err


IMPATIENT = """
import pstep.snapshots.sweeps.sweep as sweep, pstep.tui.__main__ as pstep
sweep.SECONDS_OF_PATIENCE = 0.5
pstep.main()
"""


@pytest.mark.parametrize("jobs", [1, 2])
def test_ctrl_c_reports_what_has_finished_and_leaves_no_process(pstep, jobs):
    line = "sweep", written(FATE), "--runs", 50, "--watch", "done", "--json"
    rows = pstep(*line, "--jobs", 1, "--steps", 5).json["runs"]
    with started("-c", IMPATIENT, *line, "--jobs", jobs, "--csv", "rows.csv") as process:
        assert "may never halt" in process.stderr.readline()
        workers = process.children(recursive=True)
        os.killpg(process.pid, signal.SIGINT)
        out, err = process.communicate(timeout=60)
        assert all(map(is_gone, workers)) and (jobs == 1 or workers)
    found = json.loads(out)
    count = len(found["runs"])
    assert (process.returncode, err.strip().splitlines()[-1]) == (
        130,
        f"warning: the sweep stopped after {count} of 50 runs",
    )
    assert count and all(rows[row["seed"]] == row for row in found["runs"])
    assert (found["unfinished"], found["summary"][0]["n"]) == (50 - count, count)
    assert len(Path("rows.csv").read_text().splitlines()) == count + 1


def test_workers_do_not_outlive_a_killed_sweep():
    with started("-c", IMPATIENT, "sweep", written(FATE), "--jobs", 2) as process:
        process.stderr.readline()
        workers = process.children(recursive=True)
        process.kill()
        assert workers and wait_until(lambda: all(map(is_gone, workers)))


def test_without_dask_only_a_scheduler_is_refused(pstep, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert pstep("sweep", written(COINS), "--runs", 2).status == 0
    result = pstep("sweep", "m.psys", "--scheduler", "tcp://127.0.0.1:1")
    assert result.status == 2 and 'pip install ".[cluster]"' in result.err
