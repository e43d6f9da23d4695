import errno
import gc
import json
import os
import sys
from typing import NamedTuple

import pytest
from hypothesis import HealthCheck, settings

from pstep.core import limits, load
from pstep.snapshots import record
from pstep.tui.cli.main import run

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")
gc.set_threshold(150_000, 20, 50)


@pytest.fixture(autouse=True)
def own_folder(tmp_path, monkeypatch):
    """Every test has its own working folder and settings, and starts from the default limits."""
    monkeypatch.setenv("PSTEP_HOME", str(tmp_path / "home"))
    monkeypatch.delenv("NO_COLOR", raising=False)
    monkeypatch.chdir(tmp_path)
    digits = sys.get_int_max_str_digits()
    yield
    sys.set_int_max_str_digits(digits)
    for name, (default, _) in limits.DEFAULTS.items():
        limits.set_limit(name, default)


class Result(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def pstep(capsys):
    """Runs a command line."""

    def invoke(*arguments):
        capsys.readouterr()
        status = run([str(argument) for argument in arguments])
        return Result(status, *capsys.readouterr())

    return invoke


@pytest.fixture(scope="session")
def multiply_trace(tmp_path_factory):
    path = tmp_path_factory.mktemp("traces") / "multiply.ptrace"
    record(load("multiply"), path)
    return path


@pytest.fixture(scope="session")
def market_trace(tmp_path_factory):
    path = tmp_path_factory.mktemp("traces") / "market.ptrace"
    record(load("energy-market", {"L": 2}), path)
    return path


@pytest.fixture
def windows(monkeypatch):
    """No file that is open can be renamed, replaced or removed."""

    def refusing(real):
        def call(*paths, **keywords):
            for descriptor in os.listdir("/proc/self/fd"):
                if os.path.realpath(f"/proc/self/fd/{descriptor}") in map(os.path.realpath, paths):
                    raise PermissionError(errno.EACCES, "The file is in use")
            return real(*paths, **keywords)

        return call

    for name in "replace", "rename", "remove", "unlink":
        monkeypatch.setattr(os, name, refusing(getattr(os, name)))


@pytest.fixture
def small_chunks(monkeypatch):
    monkeypatch.setattr("pstep.snapshots.format.writer.CHUNK_BYTES", 900)
