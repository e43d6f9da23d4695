"""What programs may pass, and what they are told when something fails."""

from pathlib import Path

import numpy
import pytest

from pstep.core import PstepError, load
from pstep.snapshots import open_trace, record


def test_numpy_values_do_what_plain_ones_do():
    Path("m.psys").write_text(
        "param S = [1]\nparam n = 1\ninit [a^(sum(S) * n)]_1\n[a -> b]_1\n[a -> c]_1"
    )
    record(load("m.psys", {"S": [20, 30], "n": 2}), "plain", seed=3, steps=1)
    model = load(b"m.psys", {"S": numpy.array([20, 30]), "n": numpy.uint8(2)})
    record(model, b"numpy", seed=numpy.int64(3), steps=numpy.int32(1))
    assert Path("numpy").read_bytes() == Path("plain").read_bytes()
    with open_trace("numpy", numpy.int64(0)) as trace:
        assert type(trace[numpy.int8(-1)].step) is int


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda t: record(load("gcd"), "t", seed=None), "seed must be"),
        (lambda t: record(load("gcd"), "t", seed=1.5), "seed must be"),
        (lambda t: record(load("gcd"), "t", steps="3"), "steps must be"),
        (lambda t: record(load("gcd"), None), "path must be"),
        (lambda t: record(load("gcd"), ""), "not a file name"),
        (lambda t: record("gcd", "t"), "not a model"),
        (lambda t: load(3), "model must be"),
        (lambda t: load("gcd", [("a", 1)]), "params must"),
        (lambda t: open_trace("t", "1"), "branch must be"),
        (lambda t: open_trace("a\0b"), "not a file name"),
        (lambda t: t["1"], "step must be"),
        (lambda t: t.find(None), "condition must be"),
    ],
)
def test_a_wrong_argument_is_named(multiply_trace, call, cause):
    with open_trace(multiply_trace) as trace, pytest.raises(PstepError, match=cause):
        call(trace)
    assert not Path("t").exists()


@pytest.mark.parametrize("read", [lambda t: t[0], lambda t: t[9], list, lambda t: t.find("d")])
def test_a_closed_trace_says_so(multiply_trace, read):
    with open_trace(multiply_trace) as trace:
        assert trace[0].step == 0
    with pytest.raises(PstepError, match="is closed"):
        read(trace)


@pytest.mark.parametrize("bug", [AttributeError, TypeError, KeyError, ValueError, AssertionError])
@pytest.mark.parametrize(
    "place",
    [
        "core.model.step.Step.apply",
        "core.model.configuration.Configuration.of",
        "core.analyses.verdicts.Hearing.__init__",
        "snapshots.format.encoding.decode_step",
        "snapshots.format.encoding.decode_rule",
        "snapshots.format.chunks.Summary.unpack",
        "snapshots.format.contents.Contents.add",
        "snapshots.format.header.Recipe",
    ],
)
def test_a_bug_is_not_blamed_on_a_sound_trace(pstep, multiply_trace, monkeypatch, place, bug):
    def fail(*_):
        raise bug("planted")

    monkeypatch.setattr(f"pstep.{place}", fail)
    with pytest.raises(bug, match="planted"):
        pstep("why", multiply_trace, "--step", 4)


@pytest.mark.parametrize("fired", [{0: {"9999": 1}}, {77: {"0": 1}}, {0: {"0@x": 1}}, {0: []}])
def test_a_step_that_contradicts_the_model_is_called_damaged(pstep, monkeypatch, fired):
    from pstep.snapshots.format import encoding

    encode = encoding.encode_step
    monkeypatch.setattr(encoding, "encode_step", lambda step: (*encode(step)[:2], fired))
    record(load("multiply"), "t", steps=2)
    assert "is damaged" in pstep("why", "t", "--step", 1).err
