"""`explore` beside a plain search of the graph that the enumerator defines."""

import re
from collections import Counter
from functools import cache

import pytest

from pstep.core.analyses.explore import explore, search
from pstep.core.analyses.explore.dot import dot_lines
from pstep.core.analyses.explore.packed import packed_spaces
from pstep.core.analyses.explore.questions import Questions
from pstep.core.analyses.explore.space import Stepper
from pstep.core.loading.loader import load_text
from pstep.core.model.configuration import Configuration
from pstep.core.model.modes import Mode
from tests.enumerator import canonical, cells_of, successors
from tests.random_systems import busy_system, in_mode, psys_text, random_system

modes = pytest.mark.parametrize("mode", list(map(str, Mode)))
RESULT = "count(b in 1)"


class PlainSearch:
    def __init__(self, system):
        self.start = canonical(system.cells)
        self.cells, self.depths, self.edges = {self.start: system.cells}, {self.start: 0}, {}
        pending = [self.start]
        for key in pending:
            cells = self.cells[key]
            size = sum(cell.objects.total() for cell in cells.values())
            if len(pending) > 25 or len(cells) > 6 or size > 10:
                raise OverflowError
            self.edges[key] = successors(system, cells)
            for target, after in self.edges[key].items():
                if target not in self.cells:
                    self.cells[target], self.depths[target] = after, self.depths[key] + 1
                    pending.append(target)
        self.halting = {key for key in self.edges if not self.edges[key]}

    def value(self, key):
        return sum(cell.objects["b"] for cell in self.cells[key].values() if cell.label == "1")

    def results(self, steps=99):
        return sorted({self.value(key) for key in self.halting if self.depths[key] <= steps})

    def is_endless(self):
        """A run with more steps than there are configurations has been round a cycle."""
        reached = {self.start}
        for _ in self.cells:
            reached = {target for key in reached for target in self.edges[key]}
        return bool(reached)

    def follow(self, model, run):
        """The configurations of a run, each of which must follow from the one before."""
        now, keys = Configuration.initial(model.environment), [self.start]
        for step in run.steps:
            step.apply(now)
            keys.append(canonical(cells_of(now)))
            assert keys[-1] in self.edges[keys[-2]]
        assert keys[-1] == canonical(cells_of(run.configuration))
        return keys


@cache
def cases(mode):
    found = []
    for seed in (seed for seed in range(600) if seed % 3):  # The others are busy, and too large.
        system = in_mode(mode)(seed, rich=seed % 4 > 1)
        try:
            plain = PlainSearch(system)
        except OverflowError:
            continue
        is_dull = len(plain.cells) < 3 and seed % 10
        if not is_dull and "b" in (model := load_text(psys_text(system))).vocabulary.objects:
            found.append((psys_text(system), model, plain))
    return found


@modes
def test_results_halting_and_confluence_are_those_of_a_plain_search(mode):
    seen = Counter()
    for text, model, plain in cases(mode):
        found = explore(model, result=RESULT)
        assert (found.configurations, found.complete) == (len(plain.cells), True), text
        assert {canonical(cells_of(each)) for each in found.halting} == plain.halting, text
        assert (found.results, found.endless) == (plain.results(), plain.is_endless()), text
        assert found.confluent == (len(plain.results()) < 2), text
        for result in found.results:
            keys = plain.follow(model, found.run_giving(result))
            givers = [key for key in plain.halting if plain.value(key) == result]
            assert keys[-1] in givers, text
            assert len(keys) - 1 == min(map(plain.depths.get, givers)), text
        seen.update([f"endless {found.endless}", f"confluent {found.confluent}"])
    assert len(seen) == 4 and min(seen.values()) > 1, seen


@modes
def test_each_violation_comes_with_runs_that_show_it(mode):
    for text, model, plain in cases(mode):
        loop = explore(model, halts=True).violation
        assert bool(loop) == plain.is_endless(), text
        if loop:
            *earlier, last = plain.follow(model, loop.run)
            assert len(set(earlier)) == len(earlier) and earlier[loop.repeats] == last, text

        split = explore(model, result=RESULT, confluent=True).violation
        assert bool(split) == (len(plain.results()) > 1), text
        if split:
            assert split.result != split.other[1]
            for run, result in (split.run, split.result), split.other:
                end = plain.follow(model, run)[-1]
                assert end in plain.halting and plain.value(end) == result, text

        met = explore(model, [f"{RESULT} == 2"]).violation
        guilty = [depth for key, depth in plain.depths.items() if plain.value(key) == 2]
        assert (met and len(plain.follow(model, met.run)) - 1) == min(guilty, default=None), text


@modes
def test_a_bounded_search_claims_only_what_is_so(mode):
    for text, model, plain in cases(mode):
        for bound in 0, 1, 2:
            by_steps = explore(model, result=RESULT, steps=bound)
            assert by_steps.results == plain.results(bound), text
            assert by_steps.configurations == sum(n <= bound for n in plain.depths.values())
            for found in by_steps, explore(model, most=1 + 2 * bound, result=RESULT):
                assert found.endless in (None, plain.is_endless()), text
                assert found.confluent in (None, len(plain.results()) < 2), text
                assert set(found.results) <= set(plain.results()), text
                assert found.complete <= (found.configurations == len(plain.cells)), text
                assert found.complete or not (found.endless is False or found.confluent), text


@modes
def test_the_graph_has_every_configuration_and_every_step(mode):
    for text, model, plain in cases(mode):
        dot = "\n".join(dot_lines(model, explore(model)))
        sources = Counter(re.findall(r"^  (\d+) -> \d+ ", dot, re.MULTILINE))
        assert len(re.findall(r"^  \d+ \[", dot, re.MULTILINE)) == len(plain.cells), text
        assert sorted(sources.values()) == sorted(filter(None, map(len, plain.edges.values())))
        assert dot.count("peripheries=2") == len(plain.halting), text


def is_fast(model, never=()):
    return any(packed_spaces(Stepper(model), Questions(model, never, None, False, False)))


def all_that_is_told(model, most):
    """Where a step can end early, the two paths find the same things in different orders."""
    in_order = not model.mode.can_end_early
    found = explore(model, most=most, steps=None if in_order else 2, result="count(*)")
    dot = list(dot_lines(model, found))
    if in_order:
        return found.summary(), found.answers(), found.halting, dot
    lines = sorted(re.sub(r"^[ \d>-]+", "", line) for line in dot)
    return (found.complete or found.steps_searched) and (found.summary(), found.answers(), lines)


@modes
def test_the_fast_path_tells_what_the_general_one_does(mode, monkeypatch):
    compared = 0
    for seed in range(70):
        system = (busy_system if seed % 2 else random_system)(seed, rich=seed % 4 > 1)
        system.mode = mode
        system.rules = [rule for rule in system.rules if not rule.effect and rule.gamble is None]
        if seed % 3 == 0:  # A guard on an object that no rule takes, which only a guard reads.
            giver, guarded = system.rules[0], system.rules[-1]
            giver.here.gives, guarded.here.label = giver.here.gives + "g", giver.here.label
            setattr(guarded, "promoter" if seed % 4 == 0 else "inhibitor", "g")
        names = {rule.name for rule in system.rules}
        system.priorities = [pair for pair in system.priorities if names.issuperset(pair)]
        model = load_text(psys_text(system))
        if is_fast(model):
            fast = all_that_is_told(model, 20)
            with monkeypatch.context() as patch:
                patch.setattr(search, "packed_spaces", lambda *_: ())
                assert fast == all_that_is_told(model, 20), psys_text(system)
            compared += bool(fast)
    assert compared > 15


@modes
def test_the_fast_path_finds_the_events_that_the_general_one_does(mode, monkeypatch):
    seen = Counter()
    events = "b", "b in 1 and count(b) > 1", "fired(r1)", "changed(b) and halted", "b or fired(r0)"
    for text, model, plain in cases(mode):
        for event in events if is_fast(model, events) else ():
            fast = explore(model, [event])
            with monkeypatch.context() as patch:
                patch.setattr(search, "packed_spaces", lambda *_: ())
                general = explore(model, [event])
            if fast.violation and general.violation:
                assert fast.violation.finding == general.violation.finding, (text, event)
                plain.follow(model, fast.violation.run)
            else:
                assert fast.summary() == general.summary(), (text, event)
            seen[bool(fast.violation)] += 1
    assert min(seen[True], seen[False]) > 20, seen


def test_an_event_is_found_in_a_step_back_to_a_known_configuration():
    model = load_text("init [a]_1\ngo: [a -> b]_1\nback: [b -> a]_1")
    assert len(explore(model, ["fired(back)"]).violation.steps) == 2
    assert is_fast(model, ["fired(back)"]) and not is_fast(model, ["not fired(back)"])


@pytest.mark.parametrize("rounds", [6, 7, 8, 31, 32, 127, 128, 200])
def test_a_count_that_outgrows_its_field_spoils_no_other(rounds):
    rules = f"for i in 1..{rounds}:\n  [t_i -> t_{{i+1}}]_1\n[a -> a^2]_1 unless t_{{{rounds + 1}}}"
    found = explore(load_text(f"init [a b t_1]_1\n{rules}"), result="count(a) + count(b)")
    assert (found.results, found.configurations) == ([2**rounds + 1], rounds + 1)


def test_a_membrane_that_is_yet_to_get_a_named_id_is_not_overlooked():
    text = "init [a]_1\n[a -> go]_1\n[a -> new [d]_2]_1\n[d -> go δ]_2\n[go -> new [e]_2]_1"
    assert explore(load_text(text), result="count(e in @1)").results == [0, 1]
    assert explore(load_text(text), ["count(e in @2) > 0"]).violation


def test_an_interrupted_search_claims_nothing():
    model = load_text("init [a]_1\n[a -> a b]_1\n[a -> λ]_1")
    found = explore(model, pulse=lambda seen: seen > 300, result="count(b)")
    assert (found.complete, found.endless, found.results[:3]) == (False, None, [0, 1, 2])
    assert found.summary().startswith("interrupted")


@pytest.mark.parametrize("guard", ["with", "unless"])
def test_a_guard_sees_an_object_that_no_rule_takes(guard):
    text = f"init [s]_1\n[s -> a]_1\n[s -> a g]_1\n[a -> b]_1 {guard} g"
    assert explore(load_text(text), result="count(b)").results == [0, 1]
