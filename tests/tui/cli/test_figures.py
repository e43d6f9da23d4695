import subprocess
import sys
from fractions import Fraction
from pathlib import Path
from xml.etree import ElementTree

import pytest

from pstep.snapshots.inquiries.charts import game_charts
from pstep.snapshots.plots.charts import Chart, Grid, Line
from pstep.snapshots.plots.files import write_plot
from pstep.snapshots.plots.scales import Scale
from tests.spiking_files import JSON

DOCS = Path(__file__).parents[3] / "docs"


def texts(path):
    found = ElementTree.parse(path).findall(".//{*}text")
    return ["".join(each.itertext()).strip() for each in found]


def test_a_model_is_drawn_as_its_trace_is(pstep, multiply_trace):
    assert pstep("draw", "multiply", "--step", 4, "--rules", "-o", "a.svg") == (0, "", "")
    drawn = pstep("draw", multiply_trace, "--step", 4, "--rules", "--format", "svg", "-o", "-")
    assert drawn.out == Path("a.svg").read_text(encoding="utf-8")
    pstep("draw", multiply_trace, "--step", 4, "--in", 2, "-o", "a.svg")
    assert texts("a.svg") == ["d11", "2"]
    pstep("draw", multiply_trace, "-o", "a.tex")
    assert "d^{143}" in Path("a.tex").read_text()


def test_the_drawing_in_the_manual_is_todays(pstep):
    pstep("draw", "divisibility", "--rules", "-o", "a.svg")
    assert Path("a.svg").read_bytes() == (DOCS / "divisibility.svg").read_bytes()


def test_draw_warns_of_what_it_only_counts(pstep):
    Path("m.psys").write_text("init [(x_{i} for i in 1..90)]_1\n")
    assert "10 kinds of object" in pstep("draw", "m.psys", "-o", "a.svg").err
    assert pstep("draw", "m.psys", "--all", "-o", "a.svg") == (0, "", "")


def test_the_deepest_system_is_drawn_and_a_deeper_one_refused(pstep):
    Path("m.psys").write_text("init [a]_1\n[a -> new [a]_1]_1\n")
    line = "draw", "m.psys", "--all", "--limit", "nesting=999", "-o", "a.svg", "--step"
    assert pstep(*line, 219) == (0, "", "")
    assert "220 levels" in pstep(*line, 220).err


def test_tex_has_a_caret_and_a_tilde(pstep):
    Path("m.json").write_text(JSON.replace("src", "x^2~"))
    assert pstep("draw", "m.json", "--rules", "-o", "a.tex") == (0, "", "")


def test_draw_warns_of_letters_that_tex_lacks(pstep):
    Path("m.psys").write_text("init [兔]_1\n", encoding="utf-8")
    assert "code points" in pstep("draw", "m.psys", "-o", "a.tex").err
    assert pstep("draw", "m.psys", "-o", "a.svg") == (0, "", "")


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("draw multiply -o old.pdf", "End it in .svg or .tex"),
        ("draw multiply --step 26 -o old.svg", "halts at 25"),
        ("draw multiply --step -1 -o old.svg", "no step -1"),
        ("draw multiply --in 9 -o old.svg", "label 9"),
        ("draw T --step 26 -o old.svg", "The steps are 0 to 25"),
        ("draw T --seed 1 -o old.svg", "its own"),
        ("draw multiply -o model.svg", "is a model"),
        ("watch T d --plot a.jpg", "End it in .svg, .pdf or .png"),
        ("watch T d --at count(d)>999 --plot old.svg", "nothing to plot"),
        ("watch T d --plot model.svg", "is a model"),
        ("carpet T --to 0 --plot old.svg", "nothing to plot"),
        ("carpet T --plot nowhere/a.svg", "cannot write"),
        ("gne market -o new.ptrace --plot a.gif", "End it in"),
        ("gne market --csv a.svg --plot a.svg", "a file of their own"),
    ],
)
def test_a_refusal_leaves_all_files_as_they_were(pstep, multiply_trace, line, message):
    before = {"old.svg": "<svg/>", "model.svg": "init [a]_1\n"}
    for name, text in before.items():
        Path(name).write_text(text)
    result = pstep(*(multiply_trace if word == "T" else word for word in line.split()))
    assert result.status == 2 and message in result.err
    assert {f.name: f.read_text() for f in Path().iterdir() if f.is_file()} == before


def test_each_command_plots_in_each_format(pstep, multiply_trace):
    assert pstep("watch", multiply_trace, "d", "rem", "--plot", "w.svg") == (0, "", "")
    assert {"d", "rem", "step", "100"} <= set(texts("w.svg"))
    assert pstep("carpet", multiply_trace, "--plot", "c.PDF", "--json").json["steps"][-1] == 25
    assert Path("c.PDF").read_bytes().startswith(b"%PDF")
    assert pstep("gne", "hawk-dove", "--iterations", 2, "--plot", "g.png").status == 0
    assert Path("g.png").read_bytes().startswith(b"\x89PNG")


def test_plot_without_a_file_is_still_a_flag(pstep, multiply_trace):
    last = pstep("watch", multiply_trace, "d", "rem", "--every", 2, "--plot")
    assert "┤" in last.out
    assert pstep("watch", multiply_trace, "--plot", "d", "rem", "--every", 2) == last
    assert pstep("watch", "--plot", multiply_trace, "--every", 2, "d", "rem") == last


def test_a_missing_extra_is_told_before_any_work(pstep, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    result = pstep("gne", "market", "-o", "run.ptrace", "--plot", "a.svg")
    assert result.status == 2 and 'pip install ".[figures]"' in result.err
    assert not Path("run.ptrace").exists()


def test_only_a_plot_loads_matplotlib(multiply_trace):
    lines = [["draw", "T", "-o", "a.svg"], ["watch", "T", "d"], ["carpet", "T"]]
    script = (
        "import sys; sys.modules['matplotlib'] = None; from pstep.tui.cli.main import run\n"
        f"sys.exit(max(run([sys.argv[1] if w == 'T' else w for w in line]) for line in {lines}))"
    )
    done = subprocess.run([sys.executable, "-c", script, multiply_trace], capture_output=True)
    assert (done.returncode, done.stderr) == (0, b"")


def test_labels_stay_text_and_huge_values_fit():
    names = [r"$\nonsense^$", "_hidden", "</text>&兔"]
    lines = [Line(name, [0, 1], [1, 10**5000], ([0, 1], [2, 10**5001])) for name in names]
    write_plot("a.svg", Chart(lines, "$x^$", "$y^$", "$t^$"))
    assert {*names, "$x^$", "$y^$", "$t^$"} <= set(texts("a.svg"))
    grid = Grid({name: [0, 10**5000] for name in names}, 1, 2, 1, "times")
    write_plot("a.svg", grid)
    assert set(names) <= set(texts("a.svg"))
    write_plot("a.pdf", grid)


@pytest.mark.parametrize(
    ("values", "places"),
    [
        ([0, 5, Fraction(1, 2)], [0, 5, 0.5]),
        ([0, 2 * 10**400, -(10**399)], [0, 2, -0.1]),
        ([0, 10, -(10**400)], [0, 1, -400]),
        ([Fraction(3, 10**400)], [3]),
    ],
)
def test_a_scale_places_numbers_that_no_float_holds(values, places):
    assert list(map(Scale.fitting(values).place, values)) == pytest.approx(places)


def test_each_player_gets_its_own_shares_and_equilibrium():
    players = [("p", ["a", "b"]), ("q", ["c", "d"])]
    charts = game_charts(players, [[[5, 5], [2, 8]], [[4, 6], [1, 9]]], [0.25, 0.75, 0, 1])
    assert [[(line.label, line.y, line.level) for line in chart.lines] for chart in charts] == [
        [("a", [50, 40], 25), ("b", [50, 60], 75)],
        [("c", [20, 10], 0), ("d", [80, 90], 100)],
    ]
