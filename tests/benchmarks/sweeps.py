"""What a sweep gains from a second core, and how its memory grows. It needs two idle cores."""

from pathlib import Path

from tests.benchmarks.timing import PSTEP, cost, heading, interleaved, row
from tests.runs import PROJECT
from tests.sweeping import COINS

VULTURES = PROJECT.parent / "shared/models/plingua4/bv_model_bwmc12.pli"
WORKLOADS = [
    (VULTURES, "--runs 100 --steps 30 --watch X{1,*}"),
    ("predator-prey", "--runs 200 --over foxes=[50,100] --watch fox --every 2"),
    ("coins.psys", "--runs 50000 -p n=100 --watch heads"),
]


def two_jobs_against_one(options):
    Path("coins.psys").write_text(COINS)
    heading("Sweep", "One job", "Two jobs", "Gain", "Largest process: one job, two")
    for model, flags in WORKLOADS:
        if model is not VULTURES or VULTURES.exists():
            command = [*PSTEP, "sweep", model, *flags.split(), "--jobs"]
            costs = interleaved({jobs: [*command, jobs] for jobs in (1, 2)}, options.rounds)
            one, two = costs[1], costs[2]
            row(
                f"`{Path(model).name} {flags}`",
                f"{one.seconds:.2f} s",
                f"{two.seconds:.2f} s",
                f"{one.seconds / two.seconds:.2f}",
                f"{one.megabytes:.0f} MB, {two.megabytes:.0f} MB",
            )
    print()
    heading("Runs", "Steps in each", "Peak memory, with one job")
    Path("walk.psys").write_text("init [a^9]_1\n[a -> a]_1\n[a -> b]_1\n[b -> a]_1")
    for runs, steps in (1, 10), (1, 100_000), (10_000, 10), (50_000, 2):
        flags = f"--runs {runs} --steps {steps} --watch a --jobs 1"
        peak = cost([*PSTEP, "sweep", "walk.psys", *flags.split()]).megabytes
        row(f"{runs:,}", f"{steps:,}", f"{peak:.0f} MB")
