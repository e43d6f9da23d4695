"""An editable install finds any file in the checkout, so only a wheel shows what users get."""

import shutil
import subprocess
import sys
from pathlib import Path
from zipfile import ZipFile

from tests.runs import PROJECT

LAYERS = "core", "snapshots", "tui"
BUILD = "from setuptools.build_meta import build_wheel; build_wheel('dist')"


def test_the_wheel_has_every_source_and_data_file_and_no_other():
    # Building leaves files behind, so it is done in a copy.
    for layer in LAYERS:
        shutil.copytree(PROJECT / layer, layer, ignore=shutil.ignore_patterns("__pycache__", ".*"))
    for name in "pyproject.toml", "README.md", "LICENSE":
        shutil.copy(PROJECT / name, name)
    files = [path for layer in LAYERS for path in Path(layer).rglob("*") if path.is_file()]

    built = subprocess.run([sys.executable, "-c", BUILD], capture_output=True, text=True)

    assert built.returncode == 0, built.stderr
    [wheel] = Path("dist").glob("*.whl")
    with ZipFile(wheel) as archive:
        packed = {name for name in archive.namelist() if ".dist-info/" not in name}
    assert packed == {f"pstep/{path.as_posix()}" for path in files}
