import re
from collections import Counter
from contextlib import closing
from pathlib import Path

import pytest

from pstep.core.loading.loader import load_text
from pstep.snapshots.inquiries.never import why_never
from pstep.snapshots.runs.cursor import Cursor
from pstep.snapshots.runs.live_trace import LiveTrace
from tests.planted_faults import faults, outcome
from tests.random_systems import busy_system, psys_text, random_system

CHAIN = """init [a [ ]_2]_1
first:  [a -> {}]_1
second: token [ ]_2^{} -> [c]_2^+
third:  [c]_2^+ -> [ ]_2^+ done
"""


def ask(pstep, text, *arguments):
    Path("m.psys").write_text(text)
    pstep("run", "m.psys", "-o", "run.ptrace")
    return pstep("why", "run.ptrace", "--never", *arguments)


def test_a_name_that_is_nearly_right_is_the_first_cause(pstep):
    roots = ask(pstep, CHAIN.format("tokn", 0), "done", "--json").json["roots"]
    assert [(root["rule"], root["step"], root["verdict"]) for root in roots[:2]] == [
        ("first", 1, "typo"),
        ("second", 2, "missing"),
    ]
    assert roots[0]["sentence"].count("Is that a slip for token, which second waits for?")


def test_an_object_left_waiting_for_a_charge_is_the_first_cause(pstep):
    told = ask(pstep, CHAIN.format("token", "-"), "third", "--in", "2", "--json").json
    assert (told["roots"][0]["rule"], told["roots"][0]["verdict"]) == ("second", "charge")
    assert "token is still in 1 at the end" in told["roots"][0]["sentence"]
    lacked = told["tree"][0]["children"][0]
    assert lacked["sentence"] == "c was never in 2; second could bring that about"
    assert lacked["children"][0]["children"][0]["sentence"].startswith(
        "the charge - was never in 2"
    )


def test_a_result_that_is_marked_as_intended_is_no_slip(pstep):
    model = "init [a]_1\nA: [a -> done_1]_1{}\nB: [done_2 -> z]_1\n"
    for comment, is_slip in ("", True), ("  # Intended: the result.", False):
        assert ("a slip for" in str(ask(pstep, model.format(comment), "z"))) == is_slip


def test_a_tree_that_is_cut_says_so(pstep):
    assert "(more with --depth)" in ask(pstep, CHAIN.format("token", "-"), "done", "--depth", 2).out


def test_what_did_come_is_told_with_its_step(pstep):
    sound = CHAIN.format("token", 0)
    assert ask(pstep, sound, "done").out == "done did come: first in step 3, in 1\n"
    assert ask(pstep, sound, "second", "--json").json["came"] == 2
    assert ask(pstep, sound, "done", "--in", "2", "--json").json["came"] is None


def test_a_misspelt_result_is_found_although_the_model_never_names_the_right_one(pstep):
    roots = ask(pstep, "init [a]_1\nr: [a -> ressult]_1", "result", "--json").json["roots"]
    assert (roots[0]["rule"], roots[0]["verdict"]) == ("r", "typo")


def test_a_missing_rule_is_named_by_both_its_ends(pstep):
    text = "init [a [ ]_2]_1\nr: [a -> f]_1\nlast: [f_1]_2^- -> [ ]_2 done"
    answer = ask(pstep, text, "done", "--json").json
    assert answer["roots"][0]["sentence"].endswith(
        "f came to 1 in step 1, and no rule reads it there. Is a rule from f to f_1 missing?"
    )
    assert [need["sentence"] for need in answer["tree"][0]["children"]] == [
        "f_1 was never in 2; no rule makes it there",
        "the charge - was never in 2; no rule sets it there",
    ]


@pytest.mark.parametrize(("model", "every"), [("sat", 1), ("multiply", 4), ("energy-market", 29)])
def test_the_first_three_causes_name_most_planted_faults(model, every):
    found = [each[0] for fault in list(faults(model))[::every] if (each := outcome(model, fault))]
    assert len(found) > 5
    assert sum(found) >= 0.75 * len(found)


def assert_true(clue, run, seen):
    """Holds each claim of a sentence against the recorded configurations."""
    text = clue.sentence

    def steps_with(name, label):
        def has(m):
            return m.charge == name[-1] if "he charge" in name else name in m.objects

        return [
            now.step
            for now, _ in run
            if any(has(m) and label in (m.label, "any membrane") for m in now.by_id.values())
        ]

    if match := re.match(r"(\w+) (?:never fired|last fired in step (\d+))", text):
        fired = [now.step for now, keys in run if clue.rule.key in keys]
        assert (match[1], max(fired, default=0)) == (clue.rule.name, int(match[2] or 0))
        seen["rule"] += 1
    if clue.verdict in ("missing", "charge") and clue.membrane is not None:
        here = run[clue.step - 1][0].by_id[clue.membrane]
        for name, has in re.findall(r"needs (?:the promoter )?(\w)(?:\^\d+)?, has (\d+)", text):
            assert here.objects.get(name, 0) == int(has)
            seen["count"] += 1
        for has in re.findall(r"needs charge ., has (.)", text):
            assert here.charge == has
    subject = r"(?:^|\. )((?:[Tt]he charge )?\S) was "
    for name, label in re.findall(subject + r"never in (any membrane|\w+)", text):
        assert not steps_with(name, label)
        seen["never"] += 1
    for name, label, first, last in re.findall(
        subject + r"in (\w+) (?:first )?at step (\d+)(?: and last at step (\d+))?", text
    ):
        steps = steps_with(name, label)
        assert (steps[0], steps[-1]) == (int(first), int(last or first))
        assert "no rule" not in text or steps == list(range(len(steps)))
        seen["stay"] += 1
    for name, label, first in re.findall(r"(\w) came to (\w+) in step (\d+)", text):
        assert steps_with(name, label)[0] == int(first)
    for name, label in re.findall(r"(\w) is still in (\w+) at the end", text):
        assert steps_with(name, label)[-1] == run[-1][0].step
        seen["left"] += 1


@pytest.mark.parametrize("generate", [random_system, busy_system])
def test_every_sentence_is_true_of_the_run(generate):
    seen = Counter()
    for seed in range(90):
        text = psys_text(generate(seed, rich=True))
        with closing(LiveTrace.of(load_text(text), seed)) as live:
            last = live.reach(0, 4).step
            run = [
                (cursor.configuration.copy(), {firing.rule for firing in cursor.firings()})
                for cursor in Cursor(live.store).through(last)
            ]
            for name, inside in [("r0", ""), ("r1", ""), ("c", "1"), ("b", "environment")]:
                never = why_never(live.store, 0, name, inside)
                for clue in [*never.roots, *(clue for _, clue, _ in never.outline(30))]:
                    try:
                        assert_true(clue, run, seen)
                    except AssertionError as error:
                        raise AssertionError(f"{name}: {clue.sentence}\n{text}") from error
    assert min(seen[claim] for claim in ("rule", "count", "never", "stay", "left")) > 20
