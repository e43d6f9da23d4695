"""How near the P system gets to the exact equilibrium, on 20 games of the paper's shape."""

import json
import os
import subprocess
import time
from pathlib import Path
from statistics import median

from pstep.core.games.files import as_toml, random_market
from tests.benchmarks.timing import ENVIRONMENT, PSTEP, YARDSTICK, cost, heading, row

SETTINGS = [(100, 1, 0.01), (1000, 10, 0.01), (10_000, 100, 0.01), (1_000_000, 1000, 0.02)]


def resolution_against_distance(options):
    heading(
        "R",
        "Q",
        "Euler step",
        "Iterations, median and most",
        "Distance, median",
        "Distance, worst",
        "Time, median",
    )
    for resolution, scale, step in SETTINGS:
        reports, times, yardsticks = [], [], []
        for seed in range(20):
            Path("game.toml").write_text(as_toml(random_market(seed, 3, 5)))
            flags = f"--resolution {resolution} --cost-scale {scale} --euler-step {step} --until-stable --json"
            yardsticks.append(cost(YARDSTICK).seconds)
            start = time.perf_counter()
            done = subprocess.run(
                [*PSTEP, "gne", "game.toml", *flags.split()],
                capture_output=True,
                check=True,
                env=os.environ | ENVIRONMENT,
            )
            times.append(time.perf_counter() - start)
            reports.append(json.loads(done.stdout))
        iterations, distances = (
            [len(r["trajectory"]) - 1 for r in reports],
            [r["distance"] for r in reports],
        )
        took = f"{median(times):.1f} s ({median(times) / median(yardsticks):.1f} yardsticks)"
        row(
            f"{resolution:,}",
            f"{scale:,}",
            step,
            f"{median(iterations):.0f}, {max(iterations):,}",
            f"{median(distances):.2g}",
            f"{max(distances):.3g}",
            took,
        )
