from pathlib import Path

import pytest

from pstep.core import load
from pstep.snapshots import open_trace, record
from pstep.snapshots.inquiries.causes import Copies
from pstep.snapshots.inquiries.following import follow
from pstep.snapshots.inquiries.never import why_never
from pstep.snapshots.inquiries.origin import Genealogy
from pstep.snapshots.inquiries.trains import trains
from pstep.snapshots.inquiries.verify import verify
from pstep.snapshots.inquiries.why import explain
from pstep.snapshots.runs.cursor import Cursor
from pstep.tui.cli.inputs import opened
from tests.random_networks import model_of, random_network
from tests.runs import DATA, history

SLOW = DATA / "slow-neuron.psys"
STORED = DATA / "slow-neuron.ptrace"


def recorded(seeds, steps=12):
    for seed in seeds:
        model = model_of(random_network(seed))
        record(model, "run.ptrace", seed, steps)
        with opened("run.ptrace") as store:
            yield store, history(model, seed, steps)


def test_a_trace_replays_its_spikes_in_any_order_and_is_legal(small_chunks):
    gaps = 0
    for store, run in recorded(range(40)):
        assert verify(store).legal
        cursor = Cursor(store)
        for number in [*reversed(range(len(run))), *range(0, len(run), 3)]:
            cursor.seek(number)
            assert (cursor.configuration, cursor.step) == run[number]
            assert cursor.configuration.first_spikes == run[number][0].first_spikes
        for id, label in store.header.vocabulary.outputs.items():
            train = trains(store, 0, len(run) - 1)[label]
            assert train == [step.output.get(id, 0) for _, step in run[1:]]
            spikes = [number for number, count in enumerate(train, 1) if count][:2]
            with open_trace("run.ptrace") as trace:
                assert list(trace.find(f"gap({label}) > 0")) == spikes[1:]
                assert not spikes[1:] or list(
                    trace.find(f"gap({label}) == {spikes[1] - spikes[0]}")
                )
            gaps += len(spikes) == 2
    assert gaps > 8


def test_origins_and_fates_account_for_every_spike():
    lost = 0
    for store, run in recorded(range(40, 75)):
        back, forth = Genealogy(store), Genealogy(store, is_forwards=True)
        sent = dict.fromkeys(range(len(run)), 0)
        for number, (now, step) in enumerate(run[1:], 1):
            for id in step.given.keys() | step.lost:
                amount = step.lost.get(id) or step.given[id]["a"]
                causes = back.causes(
                    Copies("a", id, now.by_id[id].path, number, amount, id in step.lost)
                )
                now_causes = [cause for cause in causes if cause.step == number]
                assert sum(cause.amount for cause in now_causes) == amount
                sent[number] += sum(cause.amount for cause in now_causes if cause.kind == "rule")
            for id in step.fired:
                for copies in next(forth.causes(Copies("a", id, "", number - 1, 1))).further:
                    assert copies.is_lost == (copies.membrane in run[copies.step][1].lost)
                    sent[copies.step] -= copies.amount
                    lost += copies.is_lost
        assert not any(sent.values())
    assert lost > 10


def test_why_never_tells_only_of_losses_that_happened():
    told = 0
    for store, run in recorded(range(100, 125)):
        for rule in store.model.rules:
            id = store.model.network.labels.index(rule.home)
            first = next((number for number, (_, step) in enumerate(run) if id in step.lost), None)
            for _, clue, _ in why_never(store, 0, rule.name).outline(3):
                if f"lost while neuron {rule.home} " in clue.sentence:
                    assert clue.sentence.endswith(f"first in step {first}")
                    told += 1
    assert told > 5


@pytest.mark.parametrize(
    ("command", "expected"),
    [
        (
            "why slow --step 2",
            "closed: slow in 2 waits: the neuron is closed for 1 step from this one on, and can fire again in step 4",
        ),
        ("why slow --step 3", "the neuron opens only in this step"),
        ("why odd --step 5", "content: odd in 3 needs a(aa)^+, and the content a^2 does not match"),
        (
            "why --never pair",
            "1. pair never fired. It came nearest in step 1, in neuron 2: needs a^2, has 1. Spikes were lost while neuron 2 was closed, first in step 1",
        ),
        ("origin a --in 2 --step 2", "a lost at 2, closed in step 2\n  step 2: r ×1 in 1 made 1"),
        ("origin a --in 1 --step 0 --fate", "step 2: 1 lost, since slow closed 2 in step 1"),
        ("origin a --in 3 --step 4", "step 3: slow ×1 in 2 made 1, having fired in step 1"),
        ("origin a --in 3 --step 4", "step 2: the input 3 brought 1"),
        ("slow --step 1", "These are lost at a closed neuron: a at 2."),
        ("show --step 1", "2 (delay=2, pending=1): λ"),
        ("show", "train of 2: 0010010"),
        ("export --format latex", r"C_1 = \langle 2/0,\allowbreak\;" "\n0/2,"),
        ("verify", "legal: checked 7 steps"),
    ],
)
def test_what_the_commands_say_of_a_stored_trace(pstep, command, expected):
    name, *options = command.split()
    assert expected in pstep(name, STORED, *options).out


def test_a_verdict_leads_to_the_firing_that_closed_the_neuron_or_to_the_lost_spike():
    with opened(str(STORED)) as store:
        (closed,) = explain(Cursor(store), 3, "slow").verdicts
        assert follow(store, 0, 3, closed).sentence == "slow closed 2 in step 1"
        closed.verdict, closed.facts = "missing", {"object": "a"}
        assert follow(store, 0, 3, closed) == Copies("a", 1, "2", 2, 1, is_lost=True)


def test_a_replaced_input_is_kept_in_the_trace(pstep):
    ran = pstep("run", SLOW, "--input", "3=0,12", "-o", "run.ptrace", "--json").json
    assert ran["membranes"][2]["objects"] == {"a": 12}
    assert pstep("show", "run.ptrace", "--step", 3, "--json").json["trains"] == {"2": [0, 0, 1]}
    assert pstep("verify", "run.ptrace").status == 0
    assert load(SLOW, inputs={"3": [0, 12]}).network.inputs[2].runs == [(0, 1), (12, 1)]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((SLOW, "--input", "2=1"), "there is no input 2\nThe inputs are 3."),
        ((SLOW, "--input", "3=1x"), "1x is no spike train"),
        ((SLOW, "--break", "gap(1) > 0"), "1 is no output"),
        (("multiply", "--input", "1=1"), "multiply is no spiking system"),
        (("multiply", "--break", "gap(1) > 0"), "only a spiking system has gaps"),
    ],
)
def test_a_wrong_input_or_gap_is_refused(pstep, arguments, message):
    result = pstep("run", *arguments)
    assert (result.status, message in result.err) == (2, True), result.err


def test_gap_is_still_a_name_for_an_object(pstep):
    Path("m.psys").write_text("init [a]_1\n[a -> gap]_1\n[gap -> b]_1\n")
    assert (
        pstep("run", "m.psys", "--break", "gap in 1 and count(gap) > 0", "--json").json["step"] == 1
    )


@pytest.mark.parametrize(
    ("rules", "warning"),
    [
        ("a^2/a^3 -> a", "1.1 can never fire: it takes 3 spikes, which its guard forbids"),
        ("a^+/a -> a\n    a^2 -> λ", "1.2 forgets where 1.1 fires, at 2 spikes"),
        ("a -> a\nneuron 2:\n    a -> λ", "2.1 can never fire: no spike ever reaches 2"),
        ("a -> a\nneuron 2: a\n    a -> a", "2.1 emits in vain"),
    ],
)
def test_warnings_about_neurons(pstep, rules, warning):
    Path("m.psys").write_text(f"neuron 1: a\n    {rules}\noutput 1\n")
    out = pstep("check", "m.psys").out
    assert warning in out
    assert "1 warning" in out


def test_a_script_gets_the_trains(multiply_trace):
    with open_trace(STORED) as trace, open_trace(multiply_trace) as other:
        assert trace.trains == {"2": [0, 0, 1, 0, 0, 1, 0]}
        assert (trace[2:4].trains, other.trains) == ({"2": [0, 1]}, None)
