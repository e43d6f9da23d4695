"""pstep, recording every step, beside simulators that record nothing."""

import shlex
from pathlib import Path

from tests.benchmarks.timing import PSTEP, cost, heading, interleaved, row
from tests.runs import PROJECT

OTHERS = {"psim": ".pli", "pLinguaCore": ".pli", "UPSimulator": ".upl"}
SHARED = PROJECT.parent / "shared" / "benchmarks"
ZEBRA = "../models/plingua5/zebra_mussel"
WORKLOADS = {
    "`energy-market`, L = 10": ("energy-market", "energy-market", 1234),
    "`sat10.pli`": (SHARED / "sat10.pli", "sat10", 93),
    "Loading `zebra_mussel.pli`": (SHARED / f"{ZEBRA}.pli", ZEBRA, 0),
    "`clock.pli`, 20,000 steps": (SHARED / "clock.pli", "clock", 20_000),
    "`clock.pli`, 1,000 steps": (SHARED / "clock.pli", "clock", 1000),
}


def beside_the_others(options):
    commands = {}
    for title, (model, stem, steps) in WORKLOADS.items():
        if isinstance(model, Path) and not model.exists():
            print(f"(no {model.name} in ../shared/benchmarks)")
            continue
        commands[title, "pstep"] = [*PSTEP, "run", model, "--steps", steps, "-o", "run.ptrace"]
        for other, ending in OTHERS.items():
            command, file = getattr(options, other.lower()), SHARED / f"{stem}{ending}"
            if command and file.exists():
                commands[title, other] = [
                    word.format(model=file, steps=steps) for word in shlex.split(command)
                ]
    for power in (6, 30) if (SHARED / "clock.pli").exists() else ():
        Path(f"clock{power}.pli").write_text(
            (SHARED / "clock.pli").read_text().replace("*1000", f"*{10**power}")
        )
        commands[f"the same with 10^{power} copies", "pstep"] = [
            *PSTEP,
            "run",
            f"clock{power}.pli",
            "--steps",
            1000,
            "-o",
            "run.ptrace",
        ]
    for (_, simulator), command in commands.items():
        if simulator == "pstep":
            cost(command)  # Fills the caches of bytecode and syntax trees.
    costs = interleaved(commands, options.rounds)
    yardstick = costs["yardstick"].seconds
    heading(f"In yardsticks of {yardstick:.2f} s", "pstep", *OTHERS)
    for title in dict.fromkeys(title for title, _ in commands):
        found = (costs.get((title, simulator)) for simulator in ("pstep", *OTHERS))
        row(title, *(f"{each.seconds / yardstick:.2f}" if each else "" for each in found))
