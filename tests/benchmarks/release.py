"""This checkout beside an earlier release."""

import os
import shlex
import subprocess
import sys
from functools import partial
from statistics import median

from tests.benchmarks.simulators import SHARED
from tests.benchmarks.timing import ENVIRONMENT, PSTEP, heading, row, side_by_side

MODELS = SHARED.parent / "models"
SAT = SHARED / "sat10.pli"
RUNS = {
    "`multiply`, 25 steps": ("multiply", 25),
    "`fibonacci`, a file of a few lines, 200 steps": ("fibonacci", 200),
    "`energy-market`, L = 10": ("energy-market", 1234),
    "`sat10.pli`": (SAT, 93),
    "`clock.pli`, 1,000 steps": (SHARED / "clock.pli", 1000),
    "`clock.pli`, 20,000 steps": (SHARED / "clock.pli", 20_000),
    "`bv_model_bwmc12.pli`, 300 steps": (MODELS / "plingua4" / "bv_model_bwmc12.pli", 300),
    "Loading `zebra_mussel.pli`": (MODELS / "plingua5" / "zebra_mussel.pli", 0),
}
READINGS = {
    "`show` of a long trace": ["show", "long.ptrace"],
    "`find` in it": ["find", "long.ptrace", "count(rem) > 20"],
    "`export` of it": ["export", "long.ptrace", "--format", "csv", "--watch", "count(rem)"],
}


def both_sides(release):
    """For this checkout and for the release, a function from arguments to those of Popen."""
    ours = partial(_process, PSTEP, "ours", os.environ)
    # With this checkout on its path, the release would run the code that it is compared with.
    installed = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    return ours, partial(_process, shlex.split(release), "theirs", installed)


def beside_a_release(options):
    if not options.release:
        print("(no --release COMMAND)")
        return
    ours, theirs = both_sides(options.release)

    def compare(title, first, second):
        side_by_side(first, second)  # Fills the caches of bytecode and syntax trees.
        times = [side_by_side(first, second) for _ in range(options.rounds)]
        seconds = (f"{median(each):.2f} s" for each in zip(*times, strict=True))
        row(title, *seconds, f"{median(one / other for one, other in times):.2f}")

    heading("CPU time", "This checkout", "The release", "Ratio")
    compare("Start-up", ours("--version"), theirs("--version"))
    for title, (model, steps) in RUNS.items():
        if _is_there(model):
            compare(title, ours(*_run(model, steps)), theirs(*_run(model, steps)))
    recording = "run", "energy-market", "-p", "L=100", "--seed", 1, "-o", "long.ptrace"
    side_by_side(ours(*recording), theirs(*recording))
    for title, arguments in READINGS.items():
        compare(title, ours(*arguments), theirs(*arguments))

    if _is_there(writer := SHARED / "write_spiking.py"):
        print()
        heading("CPU time", "This checkout", "The release on `clock.pli`, 20,000 steps", "Ratio")
        subprocess.run([sys.executable, writer], check=True)
        clock = theirs(*_run(SHARED / "clock.pli", 20_000))
        for name, steps in ("chain.json", 1010), ("complete.json", 100):
            compare(f"`{name}`, {steps:,} steps", ours(*_run(os.path.abspath(name), steps)), clock)

    print()
    heading("CPU time, in this checkout", "`verify`", "The run", "Ratio")
    for title, (model, steps) in RUNS.items():
        if model in ("energy-market", SAT) and _is_there(model):
            side_by_side(ours(*_run(model, steps, "checked.ptrace")))
            compare(title, ours("verify", "checked.ptrace"), ours(*_run(model, steps)))


def _run(model, steps, trace="run.ptrace"):
    return "run", model, "--steps", steps, "--seed", 1, "-o", trace


def _is_there(model):
    if isinstance(model, str) or model.exists():
        return True
    print(f"(no {model.name} in ../shared)", file=sys.stderr)
    return False


def _process(command, side, environment, *arguments):
    """Each side has a folder of its own, for its traces, settings and cached syntax trees."""
    folder = os.path.abspath(side)
    os.makedirs(folder, exist_ok=True)
    return {
        "args": [*command, *map(str, arguments)],
        "cwd": folder,
        "env": environment | ENVIRONMENT | {"PSTEP_HOME": folder, "XDG_CACHE_HOME": folder},
    }
