from contextlib import closing

import pytest

from pstep.core.loading.loader import load_text
from pstep.snapshots.inquiries.causes import Copies
from pstep.snapshots.inquiries.following import Absent, follow
from pstep.snapshots.inquiries.why import explain
from pstep.snapshots.runs.cursor import Cursor
from pstep.snapshots.runs.live_trace import LiveTrace

MODEL = """
init [t_0 a b x [ ]_2]_1
[t_0 -> t_1]_1
[t_2 -> t_3]_1
[t_3 -> t_4]_1
Flip: [t_1 x]_1 -> [t_2]_1^+
Eat: [b -> λ]_1
Neutral: [a t_4 -> z]_1^0
Gone: [a b t_4 -> z]_1
Few: [a^2 -> z]_1
Never: [q -> z]_1
Inner: [q -> z]_2^-
"""


def lead(rule, step=5):
    with closing(LiveTrace.of(load_text(MODEL))) as live:
        live.reach(0, step)
        (verdict,) = explain(Cursor(live.store), step, rule).verdicts
        return follow(live.store, 0, step, verdict)


@pytest.mark.parametrize(("rule", "step", "cause"), [("Neutral", 2, "Flip"), ("Gone", 1, "Eat")])
def test_a_verdict_leads_to_the_rule_that_set_the_charge_or_took_the_object(rule, step, cause):
    moment = lead(rule)
    assert (moment.step, moment.rule.name) == (step, cause)


def test_too_few_copies_lead_to_their_origin():
    assert lead("Few") == Copies("a", 0, "1", 4, 1)


def test_what_was_never_there_leads_to_why_not():
    assert lead("Never") == Absent("q", "@0")
    assert lead("Inner") == Absent("Inner", "@1")
