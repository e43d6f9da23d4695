"""A sweep's runs are those of `pstep run`, and its figures are the right ones."""

import csv
import shlex
import statistics
from collections import defaultdict
from itertools import pairwise
from math import comb
from pathlib import Path
from xml.etree import ElementTree

import pytest

from pstep.core.loading.loader import load_text
from pstep.snapshots.sweeps.plan import make_plan
from pstep.snapshots.sweeps.results import Results
from pstep.snapshots.sweeps.runs import Questions, Run
from pstep.snapshots.sweeps.statistics import describe, wilson
from tests.runs import PROJECT, VULTURE_FIGURES
from tests.sweeping import COINS, WALK, written

VULTURES = PROJECT.parent / "shared/models/plingua4/bv_model_bwmc12.pli"


@pytest.fixture
def sweep(pstep):
    return lambda model, line: pstep("sweep", model, "--jobs", 1, *shlex.split(line))


def test_coins_give_the_binomials_mean_deviation_and_tail(sweep):
    line = '--runs 2000 --over "n=[2, 100]" --watch heads --chance "count(heads) >= 60" --json'
    found = sweep(written(COINS), line).json
    assert list(found) == ["summary", "chances", "runs"]
    for row, n in zip(found["summary"], (2, 100), strict=True):
        assert list(row) == ["params", "watch", "step", "n", "mean", "sd", "min", "median", "max"]
        assert (row["params"], row["step"], row["n"], row["median"]) == (
            {"n": n},
            None,
            2000,
            n / 2,
        )
        assert row["mean"] == pytest.approx(n / 2, abs=3 * (n / 4 / 2000) ** 0.5)
        assert row["sd"] == pytest.approx((n / 4) ** 0.5, rel=0.05)
    never, tail = found["chances"]
    assert list(tail) == ["params", "condition", "hits", "n", "low", "high"]
    assert (never["hits"], never["low"]) == (0, 0)
    assert tail["low"] < sum(comb(100, k) for k in range(60, 101)) / 2**100 < tail["high"] < 0.05
    assert list(found["runs"][0]) == ["params", "seed", "steps", "stopped", "values"]
    assert [run["seed"] for run in found["runs"]] == [*range(2000)] * 2


@pytest.mark.skipif(not VULTURES.exists(), reason="needs ../shared")
def test_the_vultures_come_out_as_under_plinguacore(sweep):
    watches = " ".join(f"--watch 'X{{{i},*}} in 1'" for i in range(1, 8))
    rows = sweep(VULTURES, f"--runs 12 --steps 30 {watches} --json").json["summary"]
    for row, (mean, sd) in zip(rows, VULTURE_FIGURES, strict=True):
        assert row["mean"] == pytest.approx(mean, abs=3 * sd * (1 / 12 + 1 / 40) ** 0.5)
        assert 0.5 < row["sd"] / sd < 2


@pytest.mark.parametrize("sampling", ["--every 3", "--at bell", "--at 'count(life) > 2' --every 2"])
def test_each_run_is_that_of_pstep_run(pstep, sweep, sampling):
    model, watches = written(WALK), ["life", "fired(up)", "count(life) / 3", "halted"]
    chances = ["fired(up) and step > 3", "walker", "halted"]
    asked = [f"--watch '{w}'" for w in watches] + [f"--chance '{c}'" for c in chances]
    result = sweep(
        model, f"--runs 12 --steps 9 --over lives=[0,4,7] {sampling} {' '.join(asked)} --json"
    )
    values, hits = defaultdict(list), defaultdict(int)
    for row in result.json["runs"]:
        lives = row["params"]["lives"]
        given = "-p", f"lives={lives}", "--seed", row["seed"], "--steps", 9
        alone = pstep("run", model, *given, "-o", "t", "--json").json
        assert (row["steps"], row["stopped"]) == (alone["step"], alone["stopped"])
        whole = pstep("watch", "t", *watches, "--json").json["watches"]
        assert row["values"] == {watch: whole[watch][-1] for watch in watches}
        steps = pstep("watch", "t", "life", *shlex.split(sampling), "--json").json["steps"]
        for watch in watches:
            for step in *steps, None:
                values[lives, watch, step].append(whole[watch][-1 if step is None else step])
        for chance in chances:
            hits[lives, chance] += bool(pstep("find", "t", chance).out.strip())
    assert {row["stopped"] for row in result.json["runs"]} == {"halted", "limit", "assertion"}
    assert result.status == 1
    assert {
        (r["params"]["lives"], r["condition"]): r["hits"] for r in result.json["chances"]
    } == hits
    for row in result.json["summary"]:
        own = values.pop((row["params"]["lives"], row["watch"], row["step"]))
        sd = statistics.stdev(own) if own[1:] else None
        expected = len(own), statistics.mean(own), sd, min(own), statistics.median(own), max(own)
        assert list(row.values())[3:] == pytest.approx(expected)
    assert not values


def test_a_choice_is_seen_wherever_it_is_asked_about(sweep):
    def asked(line, more=""):
        return sweep(written(COINS + more), f"--runs 1 {line} --json").json

    assert asked("--watch choice")["summary"][0]["mean"] == 1
    assert asked("--watch heads --at choice")["summary"][0]["step"] == 1
    assert asked("--chance choice")["chances"][0]["hits"] == 1
    assert asked("", "assert not choice")["runs"][0]["stopped"] == "assertion"


def test_wilsons_interval_is_the_roots_of_its_equation():
    for hits, n in (1, 1), (0, 7), (3, 10), (81, 263):
        low, high = wilson(hits, n)
        assert 0 <= low <= hits / n <= high <= 1 and low < high
        for p in low, high:
            assert (hits / n - p) ** 2 == pytest.approx(1.959964**2 * p * (1 - p) / n)


def test_numbers_too_large_for_a_float_stay_exact(sweep):
    big = 10**5000
    assert [*describe([big + 2, big - 2, big]).values()] == [3, big, 2, big - 2, big, big + 2]
    assert describe([0, 3 * big, 6 * big])["sd"] == 3 * big
    line = "--runs 3 -p n=10^5000 --watch heads"
    assert (
        abs(sweep(written(COINS), f"{line} --json").json["summary"][0]["mean"] - big // 2)
        < 10**2502
    )
    assert "digits)" in sweep("m.psys", f"{line} --csv rows.csv").out
    assert len(Path("rows.csv").read_text()) > 15000
    assert "heads, in digits" in sweep("m.psys", f"{line} --every 1").out


@pytest.mark.parametrize("more", ["", "--every 1", "--steps 0 --every 5", "--at 'step == 99'"])
def test_one_run_has_no_deviation(sweep, more):
    assert (
        sweep(written(COINS), f"--runs 1 --watch heads {more} --json").json["summary"][-1]["sd"]
        is None
    )
    assert "1 run: 1 " in sweep("m.psys", f"--runs 1 --watch heads {more}").out


def test_a_run_that_passes_a_limit_is_reported_and_the_others_go_on(sweep):
    model = written("param k = 1\ninit [a]_1\n[a -> a^k]_1")
    line = "--runs 2 --steps 40 --over k=[1000,2] --watch a --limit digits=30"
    result = sweep(model, f"{line} --json")
    assert result.status == 1
    assert [(r["stopped"], r["values"]["a"]) for r in result.json["runs"]] == [
        ("error", None)
    ] * 2 + [("limit", 2**40)] * 2
    assert "the limit 'digits'" in result.json["runs"][0]["cause"]
    assert [(row["n"], row["mean"]) for row in result.json["summary"]] == [(0, None), (2, 2**40)]
    assert "pstep debug m.psys --limit digits=30 -p k=1000 --seed 0" in sweep(model, line).out


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("--over m=[1]", "no parameter m"),
        ("-p m=1", "no parameter m"),
        ("--over n=[1,-1]", "(with n=-1)"),
        ("--over n=[1,1]", "1 twice"),
        ("--over n=[]", "needs a list"),
        ("--over n=5", "needs a list"),
        ("--over n=[1,", "--over n:1"),
        ("--over n=[NaN]", "a number or a list"),
        ("--over n", "NAME=VALUE"),
        ("--over n=[1] --over n=[2]", "given twice"),
        ("--over n=[1] -p n=2", "both -p and --over"),
        ("--over n=1..9999 --over p=1..9999", "limit 'expansion'"),
        ("--watch haeds", "Did you mean heads?"),
        ("--chance 'count(heads)'", "a condition is needed"),
        ("--watch heads --at 'fired(tos)'", "Did you mean toss?"),
        ("--every 2", "nothing to sample"),
        ("--mode sequential", "no meaning"),
        ("--scheduler tcp://127.0.0.1:1", "not both"),
        ("--plot p.svg", "nothing to plot"),
        ("--watch heads --plot p.gif", "End it in"),
        ("--csv m.psys", "left alone"),
        ("--csv no/such.csv", "cannot write"),
    ],
)
def test_bad_input_is_refused_before_any_run(sweep, monkeypatch, line, cause):
    monkeypatch.delattr("pstep.snapshots.sweeps.runs.Runner.run")
    result = sweep(written(COINS), line)
    assert (result.status, result.out) == (2, "")
    assert cause in result.err


def test_a_printed_command_opens_its_run(pstep, sweep, monkeypatch):
    model = written(WALK + "param S = [0]\nparam q = 1", "it's $my model.psys")
    line = "--runs 30 --steps 8 -p 'q=1 + 2' --over 'S=[[1, 0.5]]' --over lives=3..4 --watch life --chance 'fired(up) and step > 4'"
    lines = sweep(model, line).out.splitlines()
    commands = [(above, line) for above, line in pairwise(lines) if "pstep debug" in line]
    assert len(commands) == 8
    opened = []
    for heading, command in commands:

        def check(session, *_, heading=heading):
            assert f"lives={session.store.model.constants['lives']}" in heading
            stop = session.live.next_stop(0, 0, [point.condition for point in session.breakpoints])
            session.cursor.seek(stop.step)
            if heading.startswith("first"):
                assert f"at step {stop.step}" in heading
                assert stop.reason == ("assertion" if "assertion" in heading else "breakpoint")
            else:
                assert heading.endswith(
                    f"({session.cursor.configuration['1'].objects.get('life', 0)}):"
                )
            opened.append(heading)

        monkeypatch.setattr("pstep.tui.cli.launch.open_app", check)
        assert pstep(*shlex.split(command)[1:]).status == 0
    assert len(opened) == 8


def test_the_csv_is_tidy_and_has_no_formulas(sweep):
    model = written(COINS + "param seed = 0")
    line = "--runs 2 -p p=1 --over seed=[-1/3] --watch '-count(heads)' --every 1 --chance tails"
    assert sweep(model, f"{line} --csv rows.csv").status == 0
    text = Path("rows.csv").read_text()
    assert list(csv.reader(text.splitlines()))[:5] == [
        ["param seed", "seed", "steps", "stopped", "kind", "watch", "step", "value"],
        ["'-1/3", "0", "1", "halted", "sample", "'-count(heads)", "0", "0"],
        ["'-1/3", "0", "1", "halted", "sample", "'-count(heads)", "1", "-10"],
        ["'-1/3", "0", "1", "halted", "end", "'-count(heads)", "", "-10"],
        ["'-1/3", "0", "1", "halted", "chance", "tails", "", "0"],
    ]
    assert sweep(model, f"{line} --csv -").out == text


def test_the_plots_show_the_mean_and_its_spread(sweep):
    along = sweep(written(WALK), "--runs 20 --steps 9 --watch life --every 1").out
    assert along.count("░") > 50 and "Not every run was sampled at every step" in along
    assert "─▒" in sweep(written(COINS), "--runs 50 --watch heads").out


@pytest.mark.parametrize(
    ("line", "texts"),
    [
        (
            "--over lives=2..3 --watch life --every 2 --chance bell",
            {"step", "lives=3", "life", "bell"},
        ),
        ("--over lives=2..3 --watch life --chance bell", {"lives", "life", "share of runs"}),
        ("--watch life", {"life", "share of runs, in order of their values"}),
        ("--chance bell", {"step", "share of runs so far"}),
    ],
)
def test_a_plot_file_has_the_axis_that_suits_the_sweep(sweep, line, texts):
    sweep(written(WALK), f"--runs 9 --steps 6 {line} --plot plot.svg")
    assert texts <= set(ElementTree.parse("plot.svg").getroot().itertext())


def test_a_chart_has_the_figures_of_the_summary(sweep, monkeypatch):
    charts = []
    monkeypatch.setattr(
        "pstep.tui.cli.commands.sweep.write_plot", lambda _, *all: charts.extend(all)
    )
    line = (
        "--runs 30 --over n=[40,20] --watch heads --chance 'count(heads) > 11' --plot p.svg --json"
    )
    found = sweep(written(COINS), line).json
    ([means], [shares]), rows = (chart.lines for chart in charts), found["summary"][::-1]
    assert (means.x, means.y) == ((20, 40), tuple(row["mean"] for row in rows))
    assert means.band[1] == pytest.approx([row["mean"] + row["sd"] for row in rows])
    assert shares.band[0] == tuple(row["low"] for row in found["chances"][::-1])


def test_spiking_systems_with_their_gaps_and_inputs(pstep, sweep):
    line = "--runs 8 --steps 60 --over k=[2,5] --watch gap(out) --json"
    for row in sweep("spiking-multiples", line).json["runs"]:
        given = "-p", f"k={row['params']['k']}", "--seed", row["seed"], "--steps", 60, "--json"
        assert row["values"]["gap(out)"] == pstep("run", "spiking-multiples", *given).json["result"]
    out = sweep("spiking-adder", "--runs 1 --input '*=11111111' --chance halted").out
    heading, command = out.splitlines()[-2:]
    assert "--input '*=11111111'" in command
    last = pstep("run", *shlex.split(command)[2:], "--json").json["step"]
    assert (
        f"at step {last}:" in heading
        and last != pstep("run", "spiking-adder", "--json").json["step"]
    )


def test_a_long_decimal_is_not_rounded(sweep):
    model, long = written("param x = 1\ninit [a^(x * 10^20)]_1"), "0.12345678901234567891"
    [row] = sweep(model, f"--runs 1 --over x=[{long}] --watch a --json").json["runs"]
    assert (row["params"], row["values"]) == ({"x": long}, {"a": 12345678901234567891})


def test_plingua_tells_a_whole_number_from_a_decimal(pstep, sweep):
    text = "@model<transition>\ndef main() { @mu = []'1; @ms(1) = a*(n / 2 * 2); }"
    rows = sweep(written(text, "m.pli"), "--runs 1 --over n=[3,3.0] --watch a --json").json["runs"]
    for row, typed in zip(rows, ("3", "3.0"), strict=True):
        alone = pstep("run", "m.pli", "-p", f"n={typed}", "--json").json
        assert (repr(row["params"]["n"]), row["values"]) == (
            typed,
            alone["membranes"][0]["objects"],
        )


def test_a_summary_includes_the_runs_that_came_after_the_last_one():
    plan = make_plan(lambda _: load_text("init [a]_1"), {}, 2, Questions(watches=("count(a)",)))
    results = Results(plan)
    for seed, (value, mean) in enumerate([(2, 2), (4, 3)]):
        results.add(0, Run(seed, 0, "halted", "", (value,), ()))
        assert [row["mean"] for row in results.summary()] == [mean]
