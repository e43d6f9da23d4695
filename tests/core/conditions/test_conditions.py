import pytest

from pstep.core import PstepError
from pstep.snapshots import open_trace


@pytest.mark.parametrize(
    ("condition", "steps"),
    [
        ("k_1", [0, 6, 12, 18]),
        ("k{1} in 1", [0, 6, 12, 18]),
        ("k[1] in 0/1", [0, 6, 12, 18]),
        ("k_1 in 2", []),
        ("m_* in @0", [3, 4, 5, 15, 16, 17]),
        ("d", [4, 23, 24]),
        ("d in env", [24]),
        ("fired(RS_25)", [4, 16]),
        ("fired(RS_{25}) in 0", [4, 16]),
        ("fired(RS_25) in 2", []),
        ("changed(d in 2)", [4, 16, 23]),
        ("changed(d) in 2", [4, 16, 23]),
        ("fired(RS_25 in 0)", [4, 16]),
        ("fired(RS_25 in 2)", []),
        ("count(d) in env == 143", [24]),
        ("count(d) >= 50", [16]),
        ("count(d in env) == 143", [24]),
        ("count(d in env) == m * n", [24]),
        ("charge(0) == +", [3, 15]),
        ("charge(*) == -", [22]),
        ("charge(0) != 0", [3, 15, 22]),
        ("step == 5", [5]),
        ("step % 10 == 0", [0, 10, 20]),
        ("halted", [25]),
        ("not halted", [0]),
        ("k_1 and step > 6", [12, 18]),
        ("fired(RS_25) or step >= 24", [4, 16, 24, 25]),
        ("count(b) > 2 * (count(a) + 1) and count(a) - 3 <= -0", [5, 12, 17]),
        ("count(b) / count(a) > 40", [18]),
        ("choice", []),
    ],
)
def test_hits_in_multiply(multiply_trace, condition, steps):
    with open_trace(multiply_trace) as trace:
        assert trace.find(condition) == steps


@pytest.mark.parametrize(
    ("condition", "steps"),
    [
        *(
            (name, [53, 177])
            for name in [
                "y_<3,0>",
                "y_{3,0}",
                "y{3,0}",
                "y_⟨3,0⟩",
                "y[3][0]",
                "y_<3,*>",
                "y_<3, 0> in 2",
            ]
        ),
        ("<EXIT,*,*,*,2> in 0", [242]),
        ("y_{2,0} in ACUM_*", [50, 174]),
        ("k_2 in 0/1/MULT_{3,1}/M1 and step < 20", [13, 19]),
        ("fired(RS_{1,15})", [10, 134]),
        ("charge(P) == +", [4, 128]),
    ],
)
def test_hits_in_the_market(market_trace, condition, steps):
    with open_trace(market_trace) as trace:
        assert trace.find(condition) == steps


@pytest.mark.parametrize(
    ("condition", "complaint"),
    [
        ("y_<3,9>", "never produces the object y_<3,9>\n.*\n.*\nDid you mean y_{3,"),
        ("fired(RS_{5,99})", "there is no rule"),
        ("pos in ACUM_9", "no membrane has the label ACUM_9"),
        ("pos in @80", "no membrane @80\nThe ids are @0 to @79"),
        ("fired(RS_25[1])", "RS_25 names that rule"),
        ("count(pos", "unexpected end"),
        ("count(pos)", "this is a number"),
        ("pos > 3", r"Did you mean count\(pos\)"),
        ("charge(P) > +", "== or !="),
        ("", "unexpected end"),
    ],
)
def test_a_wrong_condition_is_explained(market_trace, condition, complaint):
    with open_trace(market_trace) as trace, pytest.raises(PstepError, match=complaint):
        trace.find(condition)


def test_a_lookup_that_finds_several_membranes_lists_them(market_trace):
    with open_trace(market_trace) as trace:
        with pytest.raises(
            PstepError, match=r"8 membranes match M1: @8 \(0/1/MULT_\{3,1\}/M1\), @11"
        ):
            trace[0]["M1"]
        assert trace[0]["@8"].label == "M1"
