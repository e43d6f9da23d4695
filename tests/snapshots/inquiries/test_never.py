import re
from collections import Counter
from contextlib import closing
from pathlib import Path

import pytest

from pstep.core.loading.loader import load_text
from pstep.snapshots.inquiries.never import why_never
from pstep.snapshots.runs.cursor import Cursor
from pstep.snapshots.runs.live_trace import LiveTrace
from tests.enumerator import cells_of, instances, is_allowed, parts
from tests.planted_faults import faults, outcome
from tests.random_systems import busy_system, clocked_system, psys_text, random_system

CHAIN = """init [a [ ]_2]_1
first:  [a -> {}]_1
second: token [ ]_2^{} -> [c]_2^+
third:  [c]_2^+ -> [ ]_2^+ done
"""
DOOR = """init [a [t]_2]_1
slow: [a -> b]_1
slower: [b -> c]_1
bring: [c -> key]_1
open: [t]_2^0 -> [u]_2^+
close: [u]_2^+ -> [ ]_2^-
enter: key [ ]_2^+ -> [done]_2^+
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
    assert "token is still in membrane 1 at the end" in told["roots"][0]["sentence"]
    lacked = told["tree"][0]["children"][0]
    assert lacked["sentence"] == "c was never in membrane 2; second could put it there"
    assert lacked["children"][0]["children"][0]["sentence"] == (
        "Membrane 2 never had charge -; no rule gives it that charge"
    )


def test_a_result_that_is_marked_as_intended_is_no_slip(pstep):
    model = "init [a]_1\nA: [a -> done_1]_1{}\nB: [done_2 -> z]_1\n"
    for comment, is_slip in ("", True), ("  # Intended: the result.", False):
        assert ("a slip for" in str(ask(pstep, model.format(comment), "z"))) == is_slip


def test_a_tree_that_is_cut_says_so(pstep):
    assert "(more with --depth)" in ask(pstep, CHAIN.format("token", "-"), "done", "--depth", 2).out


def test_what_did_come_is_told_with_its_step(pstep):
    sound = CHAIN.format("token", 0)
    assert ask(pstep, sound, "done").out == "done did come: first in step 3, in membrane 1\n"
    assert ask(pstep, sound, "a").out == "a did come: at the start, in membrane 1\n"
    assert ask(pstep, sound, "second", "--json").json["came"] == 2
    assert ask(pstep, sound, "done", "--in", "2", "--json").json["came"] is None


def test_a_misspelt_result_is_found_although_the_model_never_names_the_right_one(pstep):
    roots = ask(pstep, "init [a]_1\nr: [a -> ressult]_1", "result", "--json").json["roots"]
    assert (roots[0]["rule"], roots[0]["verdict"]) == ("r", "typo")


def test_a_missing_rule_is_named_by_both_its_ends(pstep):
    text = "init [a [ ]_2]_1\nr: [a -> f]_1\nlast: [f_1]_2^- -> [ ]_2 done"
    answer = ask(pstep, text, "done", "--json").json
    assert answer["roots"][0]["sentence"].endswith(
        "f came to membrane 1 in step 1, and no rule reads it there. Is a rule from f to f_1 missing?"
    )
    assert [need["sentence"] for need in answer["tree"][0]["children"]] == [
        "f_1 was never in membrane 2; no rule puts it there",
        "Membrane 2 never had charge -; no rule gives it that charge",
    ]


def test_a_rule_that_was_late_and_one_that_was_early_follow_the_rule_that_waited(pstep):
    roots = ask(pstep, DOOR, "done", "--json").json["roots"]
    assert [(root["rule"], root["step"], root["verdict"]) for root in roots[:3]] == [
        ("enter", 4, "charge"),
        ("bring", 3, "late"),
        ("open", 1, "early"),
    ]
    assert [root["sentence"] for root in roots[1:3]] == [
        "bring put key in membrane 1 in step 3. Was that too late for enter, which lacked only"
        " key in membrane 1 at step 1, and only charge + in membrane 1/2 at step 3?",
        "open gave membrane 1/2 charge + in step 1. Was that too early for enter?",
    ]


def test_what_was_there_from_the_start_was_taken_too_early(pstep):
    model = "init [a x]_1\nA: [a -> b]_1\nB: [b -> c]_1\nE: [x -> λ]_1\nW: [c x -> done]_1"
    told = ask(pstep, model, "done").out
    assert "2. E took x from membrane 1 in step 1. Was that too early for W, which lacked" in told
    assert "3. B put c in membrane 1 in step 2. Was that too late for W?" in told


def test_a_need_that_never_came_is_no_matter_of_timing(pstep):
    roots = ask(pstep, CHAIN.format("token", "-"), "done", "--json").json["roots"]
    assert not {root["verdict"] for root in roots} & {"late", "early"}


def test_what_no_rule_brings_is_told_once_with_where_it_is_or_what_was_meant(pstep):
    model = "init [a]_1\nr: [a -> result]_1  # Intended."
    assert ask(pstep, model, "result", "--in", "env").out.splitlines() == [
        "result never came to the environment, and the run halted at step 1",
        "",
        "The likeliest causes:",
        "1. result was never in the environment; no rule puts it there."
        " result is still in membrane 1 at the end",
    ]
    assert ask(pstep, model, "reslut").out.endswith("no rule makes it. Did you mean result?\n")


def test_an_idle_member_of_a_family_is_told_from_those_that_fired(pstep):
    Path("m.pli").write_text(
        "@model<transition> def main() { @mu = []'1; @ms(1) = a{1}; [a{i} --> b{i}]'1 : 1<=i<=2; }"
    )
    pstep("run", "m.pli", "-o", "run.ptrace")
    told = pstep("why", "run.ptrace", "--never", "b{2}").out
    assert "m.pli:1 ([a{2} --> b{2}]'1) never fired" in told
    model = "init [a_1]_1\nfor i in 1..2:\n    r: [a_i -> b_i]_1"
    assert "r (i=2) never fired" in ask(pstep, model, "b_2").out


@pytest.mark.parametrize(("model", "every"), [("sat", 1), ("multiply", 4), ("energy-market", 29)])
def test_the_first_three_causes_name_most_planted_faults(model, every):
    found = [each[0] for fault in list(faults(model))[::every] if (each := outcome(model, fault))]
    assert len(found) > 5
    assert sum(found) >= 0.75 * len(found)


PLACE = r"(?:[Mm]embrane |the )([\w/]+(?: @\d+)?)"


def titled(now, title):
    return next(membrane for membrane in now.by_id.values() if membrane.title == title)


def assert_deed_is_true(clue, system, run, seen):
    """The rule fired in that step, and by its text it does that to that membrane."""
    (before, _), (now, fired) = run[clue.step - 1 : clue.step + 1]
    deed, question = clue.sentence.split(f" in step {clue.step}. ")
    doer, verb, name, title, charge = re.fullmatch(
        rf"(\w+) (put|took|gave) (?:(\w) (?:in|from) )?{PLACE}(?: charge (.))?", deed
    ).groups()
    assert doer == clue.rule.name and (clue.rule.key, clue.membrane) in fired
    place, regions = titled(now, title), clue.rule.regions
    old = before.by_id[place.id]
    if verb == "gave":
        assert old.charge != place.charge == charge
        assert charge in [region.new_charge for region in regions]
    elif verb == "put":
        assert place.objects[name] > old.objects.get(name, 0)
        assert any(name in dict(region.products()) for region in regions)
    else:
        assert place.objects.get(name, 0) < old.objects[name]
        assert any(name in dict(region.takes) for region in regions)
    seen[verb] += 1
    seen[clue.verdict] += 1
    waiter = re.match(rf"Was that too {clue.verdict} for (\w+)", question)[1]
    if waits := re.findall(r"only (.+?) at step (\d+)", question):
        (_, first), (_, then) = waits
        assert int(first) < clue.step <= int(then) or clue.verdict == "early"
        lacks = [assert_lacked_only(waiter, *wait, place.id, system, run) for wait in waits]
        assert not lacks[0] & lacks[1]
        assert (place.id, name) in {lack[:2] for lack in lacks[clue.verdict == "early"]}


def assert_lacked_only(waiter, words, step, home, system, run):
    """Each thing was lacking, and given them all the enumerator allows the rule."""
    now, lacks = run[int(step)][0], set()
    cells = cells_of(now)
    for lack in words.split(" and "):
        pattern = rf"(?:charge (.)|(\w)(?:\^(\d+))?)(?: in {PLACE})?"
        charge, name, count, title = re.fullmatch(pattern, lack).groups()
        place = titled(now, title) if title else now.by_id[home]
        lacks.add((place.id, name, charge or count))
        if charge:
            assert place.charge != charge
            cells[place.id].charge = charge
        else:
            assert place.objects.get(name, 0) < int(count or 1)
            cells[place.id].objects |= Counter({name: int(count or 1)})
    assert any(
        is_allowed(system, cells, (), instance)
        for instance in instances(system, cells)
        if system.rules[instance[0]].name == waiter
        and {lack[0] for lack in lacks} <= {id for _, id in parts(system, cells, instance)}
    )
    return lacks


def assert_true(clue, run, seen):
    """Holds each claim of a sentence against the recorded configurations."""
    text = clue.sentence

    def steps_with(name, label):
        def has(m):
            return name == m.charge or name in m.objects

        return [
            now.step
            for now, _ in run
            if any(has(m) and label in (m.label, "") for m in now.by_id.values())
        ]

    if match := re.match(r"(\w+)( \(.*\))? (?:never fired|last fired in step (\d+))", text):
        fired = [now.step for now, keys in run if clue.rule.key in dict(keys)]
        assert (match[1], max(fired, default=0)) == (clue.rule.name, int(match[3] or 0))
        seen["rule"] += 1
    if clue.verdict in ("missing", "charge") and clue.membrane is not None:
        here = run[clue.step - 1][0].by_id[clue.membrane]
        for name, has in re.findall(r"needs (?:the promoter )?(\w)(?:\^\d+)?, has (\d+)", text):
            assert here.objects.get(name, 0) == int(has)
            seen["count"] += 1
        for has in re.findall(r"needs charge ., has (.)", text):
            assert here.charge == has
    where = rf"(?:{PLACE}|any membrane|some membrane)"
    span = r"(?:at step (\d+) only|(on and off )?from step (\d+) to step (\d+))"
    nevers = re.findall(rf"(\w) was never in {where}", text)
    nevers += [found[::-1] for found in re.findall(rf"{PLACE} never had charge (.)", text)]
    for name, label in nevers:
        assert not steps_with(name, label)
        seen["never"] += 1
    stays = re.findall(rf"(\w) was in {where} {span}", text)
    stays += [(b, a, *rest) for a, b, *rest in re.findall(rf"{PLACE} had charge (.) {span}", text)]
    assert len(nevers + stays) == len(re.findall(r"was (?:never )?in (?!the way)|had charge", text))
    for name, label, only, is_broken, first, last in stays:
        steps = steps_with(name, label)
        assert (steps[0], steps[-1]) == (int(only or first), int(only or last))
        assert bool(is_broken) == (len(steps) <= steps[-1] - steps[0])
        assert "; no rule" not in text or steps == list(range(len(steps)))
        seen["stay"] += 1
    for name, label, first in re.findall(rf"(\w) came to {PLACE} in step (\d+)", text):
        assert steps_with(name, label)[0] == int(first)
    left = rf"(\w) (?:is still in|came to) {PLACE} (?:in step \d+, and is there )?at the end"
    for name, label in re.findall(left, text):
        assert steps_with(name, label)[-1] == run[-1][0].step
        seen["left"] += 1


@pytest.mark.parametrize("generate", [random_system, busy_system, clocked_system])
def test_every_sentence_is_true_of_the_run(generate):
    seen = Counter()
    for seed in range(90):
        text = psys_text(system := generate(seed, rich=True))
        with closing(LiveTrace.of(load_text(text), seed)) as live:
            last = live.reach(0, 7 if generate is clocked_system else 4).step
            run = [
                (cursor.configuration.copy(), {firing[:2] for firing in cursor.firings()})
                for cursor in Cursor(live.store).through(last)
            ]
            for name, inside in [("r0", ""), ("r1", ""), ("c", "1"), ("b", "environment")]:
                never = why_never(live.store, 0, name, inside)
                for clue in [*never.roots, *(clue for _, clue, _ in never.outline(30))]:
                    try:
                        if clue.verdict in ("late", "early"):
                            assert_deed_is_true(clue, system, run, seen)
                        else:
                            assert_true(clue, run, seen)
                    except AssertionError as error:
                        raise AssertionError(f"{name}: {clue.sentence}\n{text}") from error
    assert min(seen[claim] for claim in ("rule", "count", "never", "stay", "left")) > 20, seen
    if generate is clocked_system:
        assert min(seen[claim] for claim in ("late", "early", "put", "took", "gave")) > 10, seen
