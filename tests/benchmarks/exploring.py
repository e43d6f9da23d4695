"""How fast `explore` is, and how much memory it takes."""

from pathlib import Path

from tests.benchmarks.release import both_sides
from tests.benchmarks.simulators import SHARED
from tests.benchmarks.timing import PSTEP, heading, interleaved, row, side_by_side

FOUR = Path(__file__).with_name("four-membranes.psys")
SEARCHES = {
    "`grid.psys`: 83,521 configurations": [SHARED / "grid.psys"],
    "The same in four membranes": [FOUR],
    # A condition on `choice` takes the path that serves every model.
    "10,000 of them, by the general search": [FOUR, "-p", "top=9", "--never", "choice and 0 > 1"],
}
MILLION = [FOUR, "-p", "top=31", "--max-configurations", 2_000_000]


def searches(options):
    present = {title: each for title, each in SEARCHES.items() if each[0].exists()}
    commands = {title: [*PSTEP, "explore", *each] for title, each in present.items()}
    large = {"1,048,576 in four membranes": [*PSTEP, "explore", *MILLION]}
    heading("`explore`", "Time", "Yardsticks", "Memory")
    for costs in interleaved(commands, options.rounds), interleaved(large, 1):
        yardstick = costs.pop("yardstick").seconds
        for title, (seconds, megabytes) in costs.items():
            row(title, f"{seconds:.2f} s", f"{seconds / yardstick:.1f}", f"{megabytes:.0f} MB")
    if not options.release:
        print("\n(no --release COMMAND)")
        return
    print()
    ours, theirs = both_sides(options.release)
    warming = "explore", FOUR, "-p", "top=1"
    side_by_side(ours(*warming), theirs(*warming))
    heading("CPU time", "This checkout", "The release", "Times as fast")
    for title, each in present.items():
        new, old = side_by_side(ours("explore", *each), theirs("explore", *each))
        row(title, f"{new:.2f} s", f"{old:.1f} s", f"{old / new:.1f}")
