"""The benchmark: python -m tests.benchmarks [PART ...]. It prints the tables of docs/performance.md."""

import argparse
import os
import tempfile

from tests.benchmarks import answering, exploring, games, recording, release, simulators, sweeps

PARTS = {
    "simulators": simulators.beside_the_others,
    "release": release.beside_a_release,
    "sweep": sweeps.two_jobs_against_one,
    "large": recording.a_large_game,
    "traces": recording.long_traces,
    "app": answering.keys_and_screens,
    "explore": exploring.searches,
    "resolution": games.resolution_against_distance,
    "within": games.answers_to_order,
}

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("parts", nargs="*", metavar="PART", help=f"Default: all of {', '.join(PARTS)}")
parser.add_argument("--rounds", type=int, default=5, help="Runs of each short process")
parser.add_argument("--release", metavar="COMMAND", help="The pstep of an earlier release")
for other in simulators.OTHERS:
    parser.add_argument(
        f"--{other.lower()}", metavar="COMMAND", help="With {model} and {steps} in it"
    )
options = parser.parse_args()
if unknown := set(options.parts) - PARTS.keys():
    parser.error(f"there is no part {unknown.pop()}")

with tempfile.TemporaryDirectory() as folder:
    os.chdir(folder)
    os.environ["PSTEP_HOME"] = folder
    for part in options.parts or PARTS:
        print(f"\n{part}\n")
        PARTS[part](options)
