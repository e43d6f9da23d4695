import pytest

from pstep.tui.app.widgets.syntax import highlighted


@pytest.mark.parametrize(
    ("line", "keywords", "names"),
    [
        ("in skin:  # its rules", ["in"], []),
        ("in skin: r: a -> b", ["in"], ["r:"]),
        ("  r1: b -> (b, here) (c,in_4) (d, out) (e, in)", ["here", "in_4", "out", "in"], ["r1:"]),
        ("  (a, out; e^2, in_{k+1})", ["out", "in_{k+1}"], []),
        ("result count(c in 4)", ["result", "in"], []),
        ("result [here]_1 -> [out in_2]_1", [], []),
        ("result: [a -> b]_1", [], ["result:"]),
        ("neuron n_i for i in 1..k: a^2", ["neuron", "for", "in"], []),
        ("output terminal y", ["output terminal"], []),
        ("synapses (1, 2)", ["synapses"], []),
        ("input x [a]_1 -> [ ]_1", [], []),
        ("    output: a -> a", [], ["output:"]),
    ],
)
def test_the_classic_words_are_coloured_only_where_they_are_keywords(line, keywords, names):
    spans = highlighted(line, "psys").spans
    assert [line[s.start : s.end] for s in spans if s.style == "magenta"] == keywords
    assert [line[s.start : s.end] for s in spans if s.style == "cyan"] == names
