"""A sweep on a real Dask cluster, started as the manual says, on loopback and with no dashboard."""

import json
import os
import signal
import socket
import subprocess
import sys
from contextlib import ExitStack, contextmanager
from pathlib import Path

import pytest
from distributed import Client
from distributed.protocol.pickle import dumps

from pstep.core.version import RELEASE
from pstep.snapshots.sweeps.cluster import _portable_task
from tests.sweeping import COINS, FATE, WALK, started, wait_until, written

LOCAL = "--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"
# Every process of the cluster starts with this, whatever Dask's defaults are.
ONLY_LOOPBACK = """
import sys

def refuse(event, arguments):
    if event in ("socket.bind", "socket.connect") and isinstance(arguments[1], tuple):
        if arguments[1][0] != "127.0.0.1":
            raise OSError(f"only loopback, not {arguments[1]}")

sys.addaudithook(refuse)
"""
FAULTS = """
import os, signal
from pathlib import Path
from pstep.snapshots.sweeps.runs import Runner

def run(self, seed, pulse, run=Runner.run):
    name = self.model.recipe.name
    if seed == 7 and (name == "deadly" or (name == "once" and not Path("died").exists())):
        Path("died").touch()
        os.kill(os.getpid(), signal.SIGKILL)
    return run(self, seed, pulse)

Runner.run = run
"""


class Cluster:
    """It lives in a folder of its own, where no model is."""

    def __init__(self, folder, stack):
        self.folder, self._stack = folder, stack
        (folder / "sitecustomize.py").write_text(ONLY_LOOPBACK)
        (folder / "faults.py").write_text(FAULTS)
        path = os.pathsep.join([str(folder), os.environ.get("PYTHONPATH", str(folder))])
        self.environment = os.environ | {
            "PYTHONPATH": path,
            "DASK_TEMPORARY_DIRECTORY": str(folder),
            "DASK_DISTRIBUTED__SCHEDULER__ALLOWED_FAILURES": "1",
        }
        self.scheduler = self.dask("scheduler", "--port", 0, "--scheduler-file", "where.json")
        where = folder / "where.json"
        wait_until(lambda: where.exists() and where.read_text().strip().endswith("}"))
        self.address = json.loads(where.read_text())["address"]

    def dask(self, *line):
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        process = started(
            "-m", "dask", *line, *LOCAL, cwd=self.folder, env=self.environment, **quiet
        )
        return self._stack.enter_context(process)

    def add_workers(self, count):
        self.dask(
            "worker", self.address, "--nworkers", count, "--nthreads", 2, "--preload", "faults.py"
        )

    @contextmanager
    def client(self):
        with Client(self.address, set_as_default=False) as client:
            yield client

    def sweep(self, *line):
        line = "sweep", *line, "--scheduler", self.address, "--json"
        return started("-m", "pstep.tui", *line, env=self.environment)


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    with ExitStack() as stack:
        cluster = Cluster(tmp_path_factory.mktemp("cluster"), stack)
        cluster.add_workers(2)
        with cluster.client() as client:
            client.wait_for_workers(2, timeout=120)
        yield cluster


def test_a_cluster_gives_the_same_json_also_with_a_worker_killed(pstep, cluster):
    written("module rare(m):\n    [bell^9 -> λ]_m", "part.psys")
    model = written(f"import part\n{WALK}\nuse rare(1)", "once.psys")
    line = "sweep", model, "--runs", 40, "--over", "lives=2..4", "--watch", "count(life) / 3"
    line += (
        "--watch",
        "10^4500 * count(life)",
        "--at",
        "step == 2",
        "--chance",
        "fired(up)",
        "--json",
    )
    there = pstep(*line, "--scheduler", cluster.address)
    assert (cluster.folder / "died").exists()
    assert there[:2] == pstep(*line, "--jobs", 1)[:2] == pstep(*line, "--jobs", 2)[:2]


def test_a_worker_compiles_each_combination_once(pstep, cluster):
    def compiled():
        from pstep.snapshots.sweeps.cluster_worker import _runner

        return _runner.cache_info().misses

    with cluster.client() as client:
        before = client.run(compiled)
        line = "--runs", 99, "--over", "n=1..3", "--scheduler", cluster.address
        assert pstep("sweep", written(COINS), *line).status == 0
        counts = [n - before.get(worker, 0) for worker, n in client.run(compiled).items()]
    assert max(counts) <= 3 <= sum(counts)


def test_the_task_can_say_that_a_worker_has_no_pstep():
    code = "import sys, pickle; sys.modules['pstep'] = None; print(pickle.load(sys.stdin.buffer)())"
    task = dumps(_portable_task(RELEASE))
    assert b"no pstep" in subprocess.check_output([sys.executable, "-c", code], input=task)


def test_limits_hold_on_the_workers(pstep, cluster):
    line = "sweep", written("init [a]_1\n[a -> a^1000]_1"), "--runs", 2, "--steps", 30
    assert (
        "2 ended in an error"
        in pstep(*line, "--scheduler", cluster.address, "--limit", "digits=30").out
    )
    assert (
        "2 stopped by --steps"
        in pstep(*line, "--scheduler", cluster.address, "--limit", "digits=99").out
    )


def test_a_run_that_always_kills_its_worker_takes_no_other_with_it(pstep, cluster):
    line = "sweep", written(COINS, "deadly.psys"), "--runs", 12, "--watch", "heads", "--json"
    here, there = pstep(*line, "--jobs", 1), pstep(*line, "--scheduler", cluster.address)
    different = [b for a, b in zip(here.json["runs"], there.json["runs"], strict=True) if a != b]
    assert [(row["seed"], row["stopped"]) for row in different] == [(7, "error")]


def test_ctrl_c_stops_endless_runs_on_the_workers(cluster):
    def busy():
        return sum(client.run(lambda dask_worker: len(dask_worker.active_threads)).values())

    with cluster.client() as client, cluster.sweep(written("init [a]_1\n[a -> a]_1")) as process:
        wait_until(busy)
        os.killpg(process.pid, signal.SIGINT)
        out, _ = process.communicate(timeout=60)
        assert (process.returncode, json.loads(out)["unfinished"]) == (130, 100)
        wait_until(lambda: not busy())


def test_a_worker_with_another_version_is_named(pstep, cluster):
    def set_release(release):
        from pstep.core import version

        version.RELEASE = release

    with cluster.client() as client:
        client.wait_for_workers(2, timeout=120)
        odd = [*client.nthreads()][:1]
        client.run(set_release, "9.9", workers=odd)
        result = pstep("sweep", written(COINS), "--scheduler", cluster.address)
        client.run(set_release, RELEASE, workers=odd)
    assert (result.status, result.out) == (2, "")
    assert f"the worker at {odd[0]} has pstep 9.9, and this is pstep {RELEASE}" in result.err


def test_a_sweep_waits_for_workers_but_not_for_a_scheduler_that_has_gone(tmp_path):
    Path("own").mkdir()
    with ExitStack() as stack:
        cluster = Cluster(tmp_path / "own", stack)
        with cluster.sweep(written(FATE)) as process:
            assert "has no workers" in process.stderr.readline()
            cluster.scheduler.kill()
            _, err = process.communicate(timeout=90)
    assert process.returncode == 2 and "has stopped answering" in err and "Traceback" not in err


@pytest.mark.parametrize("listens", [False, True])
def test_a_scheduler_that_does_not_answer(pstep, monkeypatch, listens):
    monkeypatch.setattr("pstep.snapshots.sweeps.cluster.SECONDS_TO_ANSWER", 0.5)
    with socket.socket() as mute:
        mute.bind(("127.0.0.1", 0))
        if listens:
            mute.listen()
        address = f"tcp://127.0.0.1:{mute.getsockname()[1]}"
        result = pstep("sweep", written(COINS), "--scheduler", address)
    assert result.status == 2 and f"the scheduler at {address} does not answer" in result.err


@pytest.mark.parametrize("address", ["", "nonsense://127.0.0.1:1", "tcp://127.0.0.1:port"])
def test_a_malformed_address_is_refused(pstep, address):
    result = pstep("sweep", written(COINS), "--scheduler", address)
    assert result.status == 2 and "`dask scheduler` prints" in result.err
