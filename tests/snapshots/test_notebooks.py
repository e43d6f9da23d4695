"""The Python API gives what the commands give, in objects that suit a notebook."""

import copy
import gc
import json
import pickle
import shlex
import subprocess
import sys
from xml.etree import ElementTree

import numpy
import pandas
import psutil
import pytest

from pstep.core import PstepError, load, load_text
from pstep.snapshots import explore, open_trace, run, sweep, verify, why
from pstep.snapshots.sweeps.runs import Runner
from tests.runs import DATA
from tests.sweeping import COINS, WALK, written


@pytest.mark.parametrize(
    ("given", "line"),
    [
        ({"seed": 3}, "--seed 3"),
        ({"seed": 2, "steps": 2}, "--seed 2 --steps 2"),
        ({"until": "bell"}, "--break bell"),
        ({"until": "walker"}, "--break walker"),
    ],
)
def test_run_makes_the_run_of_the_command(pstep, given, line):
    trace = run(load_text(WALK, {"lives": numpy.int8(5)}, name="m.psys"), **given)
    alone = pstep("run", written(WALK), "-p", "lives=5", *line.split(), "-o", "t", "--json").json
    assert (len(trace) - 1, trace.stopped) == (alone["step"], alone["stopped"])
    steps = map(json.loads, pstep("export", "t", "--format", "jsonl").out.splitlines())
    assert [each.fired for each in trace] == [step["fired"] for step in steps]
    assert [trace.watch("life")] == [
        *pstep("watch", "t", "life", "--json").json["watches"].values()
    ]


def test_fired_has_bindings_and_outlives_its_trace(pstep, market_trace):
    with open_trace(market_trace) as trace:
        kept = list(trace[:70])
    lines = pstep("export", market_trace, "--format", "jsonl").out.splitlines()[:70]
    assert any("bindings" in line for line in lines)
    assert [each.fired for each in kept] == [json.loads(line)["fired"] for line in lines]


@pytest.mark.parametrize("part", [numpy.s_[2:9], numpy.s_[::-1], numpy.s_[-3:], numpy.s_[5:2]])
def test_a_slice_is_a_trace_of_those_steps(multiply_trace, part):
    with open_trace(multiply_trace) as trace:
        piece = trace[part]
        assert list(piece) == list(trace)[part] and list(piece[1::2]) == list(trace)[part][1::2]
        assert piece.watch("count(d) / 2") == trace.watch("count(d) / 2")[part]
        assert piece.find("changed(d)") == [n for n in piece.steps if n in trace.find("changed(d)")]
        with pytest.raises(IndexError, match="in a slice"):
            piece[len(piece)]
    with pytest.raises(PstepError, match="is closed"):
        piece.watch("d")


@pytest.mark.parametrize("name", ["deep.psys", "spiking-multiples"])
def test_a_copy_of_a_configuration_is_as_good_as_itself(name):
    written("init [a]_1\n[a -> new [a]_1]_1", "deep.psys")
    one = run(load(name), steps=199)[-1]
    for same in one.copy(), copy.copy(one), copy.deepcopy(one), pickle.loads(pickle.dumps(one)):
        assert (same, same.fired, repr(same)) == (one, one.fired, repr(one))
        assert same.first_spikes == one.first_spikes
        same.environment["added"] = 1
        assert same != one


def test_a_long_run_gives_its_temporary_file_back(small_chunks):
    def files():
        gc.collect()
        return psutil.Process().num_fds()

    before, piece = files(), run(load("predator-prey"), steps=30)[1:]
    assert piece[0].step == 1 and files() == before + 1
    del piece
    assert files() == before


@pytest.mark.parametrize(
    ("ask", "line"),
    [
        (lambda m, t: why(t, "RS_8", 7), "why t RS_8 --step 7"),
        (lambda m, t: why(t), "why t"),
        (lambda m, t: why(t, object="a", step=7, inside="1"), "why t --object a --step 7 --in 1"),
        (lambda m, t: why(t, never="d in 1", depth=2), "why t --never 'd in 1' --depth 2"),
        (lambda m, t: verify(t), "verify t"),
        (lambda m, t: explore(m, "count(d) > 20"), "explore multiply --never 'count(d) > 20'"),
        (lambda m, t: explore(m, result="d in env"), "explore multiply --result 'd in env'"),
        (
            lambda m, t: sweep(
                m, 2, over={"m": numpy.arange(2, 4)}, watch="d", every=9, chance=numpy.array(["f"])
            ),
            "sweep multiply --runs 2 --over m=2..3 --watch d --every 9 --chance f",
        ),
    ],
)
def test_an_answer_has_the_fields_of_its_json(pstep, ask, line):
    trace = run(model := load("multiply"))
    trace.save("t")
    answer, printed = ask(model, trace), pstep(*shlex.split(line), "--json").json
    assert json.loads(json.dumps(answer)) == printed
    assert all(getattr(answer, field) is answer[field] for field in printed)
    assert repr(answer).splitlines()[0] == pstep(*shlex.split(line)).out.splitlines()[0]
    for same in pickle.loads(pickle.dumps(answer)), copy.deepcopy(answer):
        assert same == answer and repr(same) == repr(answer)


def test_an_illegal_run_does_not_pass_an_assert():
    with open_trace(DATA / "release-0.1.0" / "charge-changed-twice.ptrace") as trace:
        assert not verify(trace) and verify(trace).step == 2


def test_a_sweeps_rows_are_those_of_its_csv(pstep):
    found = sweep(load_text(COINS), 3, over={"p": [0.25, 0.5]}, watch="heads", every=1, jobs=1)
    line = "--runs 3 --over p=[1/4,1/2] --watch heads --every 1 --csv rows.csv"
    pstep("sweep", written(COINS), *line.split())
    pandas.testing.assert_frame_equal(pandas.DataFrame(found.rows), pandas.read_csv("rows.csv"))


def test_a_sweep_keeps_the_models_parameters_and_finds_bundled_files():
    found = sweep(load("hawk-dove", {"L": 1}), 1, over={"smith": range(2)}, jobs=1)
    lengths = [len(run(load("hawk-dove", {"L": 1, "smith": smith}))) - 1 for smith in (0, 1)]
    assert [row["steps"] for row in found.runs] == lengths


def test_an_interrupted_sweep_hands_over_what_has_finished(monkeypatch):
    def interrupting(self, seed, pulse, run=Runner.run):
        if seed == 4:
            raise KeyboardInterrupt
        return run(self, seed, pulse)

    monkeypatch.setattr(Runner, "run", interrupting)
    with pytest.raises(KeyboardInterrupt) as caught:
        sweep(load_text(COINS), 10, jobs=1)
    assert (len(caught.value.finished.runs), caught.value.finished.unfinished) == (4, 6)


def test_objects_show_themselves_also_with_huge_numbers():
    sys.set_int_max_str_digits(4300)
    model = load_text(COINS, params={"n": 10**5000})
    trace = run(model)
    assert repr(model) == "<Model model: 1 membrane, 2 rules, maximally_parallel>"
    assert repr(trace[0]["1"]) == "<Membrane @0 1 0: coin^10000…000(5001 digits)>"
    assert repr(trace[0]) == "<Configuration at step 0 | 1: coin^10000…000(5001 digits)>"
    assert "(5000 digits)" in repr(sweep(model, 2, watch="tails", jobs=1))
    assert "coin" in "".join(ElementTree.fromstring(trace[0]._repr_svg_()).itertext())
    assert len(repr(run(load("energy-market"), steps=9)[-1])) < 1000


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda m: load_text(b"init [a]_1"), "text must be"),
        (lambda m: load_text(COINS, "n=1"), "params must"),
        (lambda m: load_text(COINS, pandas.Series({"n": 1, "p": 1})), "params must"),
        (lambda m: load("gcd", inputs=[1]), "inputs must"),
        (lambda m: run(m)[0][1], "path or @id must be a text"),
        (lambda m: pickle.dumps(run(m)), "trace.save"),
        (lambda m: sweep(m, over={"n": range(10**30)}), "limit 'expansion'"),
        (lambda m: run("gcd"), "not a model"),
        (lambda m: run(m, steps=-1), "at least 0"),
        (lambda m: run(m, until=3), "until must be"),
        (lambda m: run(m, until="haeds"), "Did you mean heads"),
        (lambda m: run(m)["a":], "step must be"),
        (lambda m: run(m)[::0], "steps of 0"),
        (lambda m: run(m).watch(["heads"]), "expression must be"),
        (lambda m: run(m).save(written(COINS)), "left alone"),
        (lambda m: why(m), "<Model model.* is not a trace"),
        (lambda m: why(run(m), "toss", object="coin"), "not both"),
        (lambda m: why(run(m), never="toss", step=1), "whole run"),
        (lambda m: explore(m, [1]), "never must be"),
        (lambda m: sweep(m, 0), "runs must be at least 1"),
        (lambda m: sweep(m, over=[1]), "over must"),
        (lambda m: sweep(m, over={"n": 1}), "needs a list"),
        (lambda m: sweep(m, over={"k": [1]}), "no parameter k"),
    ],
)
def test_a_wrong_argument_is_named(call, cause):
    with pytest.raises(PstepError, match=cause):
        call(load_text(COINS))


def test_nothing_is_imported_before_it_is_used():
    code = (
        "import sys, pstep.core, pstep.snapshots, pstep.tui.cli.commands.run; print(*sys.modules)"
    )
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    late = (
        "pstep.snapshots.api",
        "pstep.snapshots.sweeps",
        "multiprocessing",
        "distributed",
        "pandas",
    )
    assert "pstep.core" in loaded and not set(late) & set(loaded)
