"""How near the P system gets to the exact equilibrium, on 20 games of the paper's shape."""

import json
import os
import subprocess
import time
from pathlib import Path
from statistics import median

from pstep.core.games.files import as_toml, random_market
from tests.benchmarks.timing import ENVIRONMENT, PSTEP, YARDSTICK, cost, heading, row
from tests.games import with_capacity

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


def answers_to_order(options):
    """`--within 0.01` with a capacity, in turn with the last row of the table above."""
    resolution, scale, step = SETTINGS[-1]
    by_hand = f"--resolution {resolution} --cost-scale {scale} --euler-step {step} --until-stable"
    reports, ratios = [], []
    for seed in range(20):
        Path("game.toml").write_text(as_toml(random_market(seed, 3, 5)))
        Path("held.json").write_text(json.dumps(with_capacity(seed)))
        command = [*PSTEP, "gne", "held.json", "--within", "0.01", "--json"]
        reports.append(json.loads(subprocess.check_output(command)))
        ratios.append(
            (cost(command).seconds, cost([*PSTEP, "gne", "game.toml", *by_hand.split()]).seconds)
        )
    iterations = [len(report["trajectory"]) - 1 for report in reports]
    errors = [abs(r["prices"][0] / r["exact_prices"][0] - 1) for r in reports]
    ours, theirs = map(median, zip(*ratios, strict=True))
    heading("Iterations: median, most", "Distance, worst", "Price, worst", "Median time")
    row(
        f"{median(iterations):.0f}, {max(iterations)}",
        f"{max(report['distance'] for report in reports):.2g}",
        f"{max(errors):.2%} off",
        f"{ours:.1f} s, or {ours / theirs:.2f} of the last row's {theirs:.1f} s",
    )
