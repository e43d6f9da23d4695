from contextlib import closing
from itertools import product

import pytest

from pstep.core.loading.loader import load_text
from pstep.snapshots.debugging.session import DebugSession
from pstep.snapshots.runs.live_trace import LiveTrace

LOOP = "init [a]_1\n[a -> b]_1\n[b -> a]_1\n"


def stop_of(text, *breaks):
    with closing(LiveTrace.of(load_text(text))) as live:
        session = DebugSession(live)
        for condition in breaks:
            session.add_breakpoint(condition)
        return session.next_stop(lambda step: step > 300)


def test_a_repeat_is_told_from_its_first_step():
    for first, period in product((0, 1, 2, 7, 20), (1, 2, 5, 16)):
        following = [*range(1, first + period), first]
        rules = "".join(f"[a_{n} -> a_{after}]_1\n" for n, after in enumerate(following))
        stop = stop_of(f"init [a_0]_1\n{rules}")
        assert (stop.step, stop.repeat) == (first + period, (first, period))


@pytest.mark.parametrize(
    "text",
    [
        LOOP + "[b -> c]_1\n[c -> a]_1",
        "init [a]_1\n[a -> a]_1 probability 0.999999\n[a -> b]_1 probability 0.000001",
        "init [a]_1\n[a -> a b]_1",
    ],
)
def test_a_run_with_a_choice_a_chance_or_growth_goes_on(text):
    assert stop_of(text).reason == "interrupted"


def test_a_charge_is_part_of_the_configuration():
    assert stop_of("init [a]_1\n[a]_1^0 -> [a]_1^+\n[a]_1^+ -> [a]_1^0").repeat == (0, 2)


def test_a_condition_on_the_step_is_waited_for():
    assert stop_of(LOOP, "step == 100")[:2] == (100, "breakpoint")
    assert stop_of(LOOP + "assert step < 50")[:2] == (50, "assertion")
