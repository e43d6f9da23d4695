"""Large systems and long traces."""

from contextlib import closing
from itertools import islice
from pathlib import Path
from random import Random

from pstep.core.games.files import as_toml, random_market
from pstep.snapshots import open_trace
from pstep.snapshots.format.store import TraceStore
from pstep.snapshots.inquiries.origin import Genealogy, copies_at
from pstep.snapshots.inquiries.why import explain
from pstep.snapshots.runs.cursor import Cursor
from pstep.snapshots.runs.recorder import recording
from pstep.tui.garbage_collection import load_to_keep
from tests.benchmarks.timing import PSTEP, cost, heading, interleaved, row, seconds, spread

STEADY = """
init [ t_0 (x_i^i for i in 1..5) [ p ]_2 ]_1
for i in 0..99:
    [t_i -> t_{(i + 1) % 100} tick^{i == 99}]_1
for i in 1..5:
    [x_i -> x_{i % 5 + 1}]_1
[p]_2^0 -> [q]_2^+
[q]_2^+ -> [p]_2^0
Alarm: [tick^5000 -> alarm]_1
"""


def large_game():
    Path("large.toml").write_text(as_toml(random_market(1, 100, 10, 10)))
    return "large.toml"


def _seconds_per_instance(model):
    """Of one recorded iteration, without loading. However often an instance is applied, it is once."""
    applied = []

    def run():
        with recording(model, "one.ptrace") as recorder:
            while not recorder.step.halted:
                applied.extend(map(len, recorder.advance().fired.values()))

    return seconds(run) / sum(applied)


def a_large_game(options):
    costs = interleaved(
        {"large": [*PSTEP, "run", large_game(), "-p", "L=1", "-o", "large.ptrace"]}, 3
    )
    large, yardstick = costs["large"], costs["yardstick"].seconds
    heading("100 players with 10 strategies each, one iteration", "Measured")
    row(
        "The whole process",
        f"{large.seconds:.1f} s ({large.seconds / yardstick:.1f} yardsticks), {large.megabytes:.0f} MB",
    )
    small = sorted(_seconds_per_instance(load_to_keep("market", {"L": "1"})) for _ in range(9))[4]
    ratio = _seconds_per_instance(load_to_keep("large.toml", {"L": "1"})) / small
    row("Time for each rule application, against 3 players", f"{ratio:.2f}×")


def long_traces(options):
    heading("Long traces", "Measured")
    cost([*PSTEP, "run", "energy-market", "-p", "L=200", "-o", "market.ptrace"])
    with open_trace("market.ptrace") as trace:
        row(
            "Size, `energy-market` with L = 200",
            f"{Path('market.ptrace').stat().st_size / len(trace):.0f} bytes a step",
        )
    Path("steady.psys").write_text(STEADY)
    short, long = (
        cost([*PSTEP, "run", "steady.psys", "--steps", n, "-o", "steady.ptrace"])
        for n in (10**5, 10**6)
    )
    row(
        "Memory, 1,000,000 steps against 100,000",
        f"{long.megabytes / short.megabytes:.2f}× ({long.megabytes:.0f} MB)",
    )
    conditions = "alarm", "fired(Alarm)", "count(tick) > 4000", "count(x_1) > 5"
    commands = {text: [*PSTEP, "find", "steady.ptrace", text] for text in conditions}
    costs = interleaved(commands | {"show": [*PSTEP, "show", "steady.ptrace"]}, 3)
    row(
        "`pstep show` of that trace, as a process",
        f"{costs['show'].seconds:.2f} s ({costs['show'].seconds / costs['yardstick'].seconds:.2f} yardsticks)",
    )
    random = Random(0)
    with open_trace("steady.ptrace") as trace:
        row(
            "Going to any step",
            spread([seconds(lambda: trace[random.randrange(len(trace))]) for _ in range(60)]),
        )
    for text in conditions:
        row(
            f"`pstep find` of `{text}`, against running",
            f"{long.seconds / costs[text].seconds:.0f}× faster",
        )
    _explanations(random)


def _explanations(random):
    running = cost(
        [*PSTEP, "run", "energy-market", "-p", "L=810", "--steps", 100_000, "-o", "market.ptrace"]
    )
    for text in "y_<3,0>", "fired(RS_{5,12})", "count(pos in 1) > 0", "count(rem) > 20":
        ratio = running.seconds / cost([*PSTEP, "find", "market.ptrace", text]).seconds
        row(f"`pstep find` of `{text}` in 100,000 steps of `energy-market`", f"{ratio:.0f}× faster")
    whys, levels = [], []
    with closing(TraceStore.open("market.ptrace")) as store:
        loading = seconds(lambda: store.rule_index)
        for number in random.sample(range(1000, 100_000), 30):
            whys.append(seconds(lambda n=number: explain(Cursor(store, 0, n), n, "RS_{5,12}")))
            cursor = Cursor(store, 0, number)
            membrane = random.choice(
                [m for m in cursor.configuration.membranes if m.objects]
                + [cursor.configuration["0"]] * 9
            )
            pending = [copies_at(cursor, random.choice(list(membrane.objects)), membrane.address)]
            genealogy = Genealogy(store)
            for copies in islice(pending, 4):
                causes = []
                levels.append(
                    seconds(lambda c=copies, found=causes, g=genealogy: found.extend(g.causes(c)))
                )
                pending += causes[0].further[:1]
    row("`why`, in 100,000 steps of `energy-market`", spread(whys))
    row("A level of `origin`, in the same", spread(levels))
    row("Compiling its model, once, for either", f"{1000 * loading:.0f} ms")
