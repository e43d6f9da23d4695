import re
import shutil
import subprocess
from itertools import combinations
from pathlib import Path
from xml.etree import ElementTree

import pytest

from pstep.core import load
from pstep.core.drawing.layout import Layout
from pstep.core.drawing.membranes import MembraneDrawing
from pstep.core.drawing.notation import rule_words
from pstep.core.drawing.shapes import Box, Caption
from pstep.core.drawing.tex import in_tex
from pstep.core.drawing.text import joined
from pstep.core.drawing.tikz import tikz_width
from pstep.core.drawing.widths import width_of
from pstep.core.engine.engine import Engine
from pstep.core.errors import PstepError
from pstep.core.model.configuration import Configuration
from pstep.core.model.rules import Seed

ODD_NAMES = ["</text><b>&amp;", r"\input{x}$%#~^", "a\0\x1b\ud800", "兔_α", "é'", "a⟩b", "<>", "_"]
needs_latex = pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")


def configuration_svg(configuration):
    return MembraneDrawing(configuration.root).svg()


def holding(*seeds):
    return Configuration.initial(Seed("environment", "environment", children=seeds))


def odd_configuration():
    objects = tuple((name, 10**5000) for name in ODD_NAMES)
    return holding(*(Seed(name, name, "+", objects) for name in ODD_NAMES[:4]))


def drawn(example, steps=0):
    engine = Engine(model := load(example), 0)
    for _ in range(steps):
        engine.step()
    return MembraneDrawing(engine.configuration.root, model, model.inexhaustible)


def lines(svg):
    return ["".join(each.itertext()) for each in ElementTree.fromstring(svg).findall("{*}text")]


@pytest.mark.parametrize(
    ("language", "rule", "printed"),
    [
        ("psys", "y_{5,6}^2 [ ]_{S_{3,1}}^+ -> [<A,1>]_2^0", r"y_{5,6}^2\ [\ ]_{S_{3,1}}^+\ \to \ [\langle A,1\rangle]_2^0"),
        ("psys", "[a -> λ]_1 unless b", r"[a\ \to \ \lambda ]_1\ \mathrm{unless}\ b"),
        ("plingua", "+[a{1,2}*3 -[]'2 --> #]'1", r"[a_{1,2}^3\ [\ ]_2^-\ \to \ {\lambda }]_1^+"),
        ("plingua", "[a]'1 <--> [@d]'0", r"[a]_1\ \leftrightarrow \ [{\delta }]_0"),
        ("upl", "a[1][i]^2 -> (b, out)", r"a_{1,i}^2\ \to \ (b,\ \mathrm{out})"),
    ],
)  # fmt: skip
def test_rules_of_every_language_are_printed_as_in_a_paper(language, rule, printed):
    def unbraced(tex):
        return re.sub(r"\{(\\[a-z]+ )\}", r"\1", tex)

    assert unbraced(in_tex(joined(rule_words(rule, language)))) == unbraced(printed)


def test_an_index_is_lowered_and_a_count_is_raised():
    svg = configuration_svg(holding(Seed("1", "1", objects=(("a_17", 5),))))
    spans = {span.text: span for span in ElementTree.fromstring(svg).findall(".//{*}tspan")}
    raised = float(spans["5"].get("dy"))
    assert raised < 0 < raised + float(spans["17"].get("dy"))


def test_the_label_is_at_the_lower_right_and_the_charge_at_the_upper_right():
    picture = ElementTree.fromstring(configuration_svg(holding(Seed("7", "7", "+"))))
    box = picture.findall("{*}rect")[1]
    x, y, width, height = (float(box.get(key)) for key in ("x", "y", "width", "height"))
    at = {t.text: (float(t.get("x")), float(t.get("y"))) for t in picture.findall("{*}text")}
    assert min(at["7"][0], at["+"][0]) > x + width
    assert y < at["+"][1] < y + height / 2 < at["7"][1]
    assert lines(configuration_svg(holding(Seed("7", "7")))) == ["7"]


@pytest.mark.parametrize(("example", "steps"), [("energy-market", 30), ("sat", 3), ("tissue", 0)])
def test_any_two_shapes_are_apart_or_one_is_inside_a_box(example, steps):
    page = Layout(tikz_width).page(drawn(example, steps)._page)

    def edges(s):
        if isinstance(s, Box):
            return s.x, s.y, s.x + s.width, s.y + s.height
        return s.x, s.y - 7, s.x + width_of(s.text, tikz_width), s.y + 2

    shapes = [(s, edges(s)) for s in (Box(0, 0, page.width, page.height, 0), *page.shapes)]
    for (first, a), (_, b) in combinations(shapes, 2):
        is_apart = a[2] <= b[0] or b[2] <= a[0] or a[3] <= b[1] or b[3] <= a[1]
        is_inside = a[0] < b[0] and a[1] < b[1] and b[2] < a[2] and b[3] < a[3]
        assert is_apart or (is_inside and isinstance(first, Box))


def test_equal_membranes_are_folded_and_the_rest_is_counted():
    inner = (Seed("3", "3"),)
    different = (Seed("2", "2", objects=(("a", n),), children=inner) for n in range(1, 31))
    many = tuple((f"x_{n}", 1) for n in range(100))
    now = holding(*[Seed("2", "2")] * 1000, *different, Seed("4", "4", objects=many))
    drawing = MembraneDrawing(now.root)
    text = " ".join(lines(drawing.svg()))
    assert "1,000×" in text and "… 19 more membranes labelled 2 with 19 inside" in text
    assert "… 20 more kinds of object" in text
    assert drawing.left_out == {"membrane": 38, "kind of object": 20}
    whole = MembraneDrawing(now.root, is_whole=True)
    assert not whole.left_out and lines(whole.svg()).count("3") == 30


def test_every_rule_is_written_or_counted():
    Path("m.psys").write_text(
        "init [a]_1\nfor i in 1..60:\n    r: [x_{i} -> a]_1\ns: [a -> new [b]_2]_1\nt: [b -> c]_2\n"
    )
    drawing = drawn("m.psys")
    text = lines(drawing.svg())
    assert "r: [x1 → a]1 (… 59 more rules like it)" in text
    assert "… 1 more rule of membranes not drawn" in " ".join(text)
    assert drawing.omissions() == "60 rules"


def test_priorities_that_follow_from_others_are_left_out():
    Path("m.psys").write_text(
        "init [a]_1\nr: [a -> b]_1\ns: [a -> c]_1\nt: [a -> d]_1\npriority r > s > t\n"
    )
    assert [line for line in lines(drawn("m.psys").svg()) if ">" in line] == ["r > s", "s > t"]


def test_names_stay_text():
    drawing = MembraneDrawing(odd_configuration().root)
    picture = ElementTree.fromstring(drawing.svg().encode())
    assert {e.tag.partition("}")[2] for e in picture.iter()} == {"svg", "rect", "text", "tspan"}
    assert "兔α" in lines(drawing.svg())
    assert drawing.tikz().isascii() and "\\input" not in drawing.tikz()


def test_a_drawing_too_large_for_tex_is_refused():
    with pytest.raises(PstepError, match="a page of TeX"):
        MembraneDrawing(holding(Seed("w" * 3000, "w")).root).tikz()


@needs_latex
@pytest.mark.parametrize("example", ["multiply", "predator-prey", None])
def test_tikz_compiles_to_one_page_and_its_text_is_no_wider_than_its_room(example):
    drawing = drawn(example, 4) if example else MembraneDrawing(odd_configuration().root)
    texts = [s.text for s in Layout(tikz_width).page(drawing._page).shapes if type(s) is Caption]
    measuring = "".join(
        f"\\sbox0{{${in_tex(text, True)}$}}\\typeout{{width \\the\\wd0}}\n" for text in texts
    )
    end = "\\end{tikzpicture}"
    Path("d.tex").write_text(
        drawing.tikz().replace(
            end, f"\\pgfinterruptpicture{measuring}\\endpgfinterruptpicture{end}"
        )
    )
    command = ["pdflatex", "-halt-on-error", "-no-shell-escape", "d.tex"]
    log = subprocess.run(command, capture_output=True, text=True, timeout=120).stdout
    if "tikz.sty' not found" in log:
        pytest.skip("TikZ is not installed")
    assert "(1 page" in log and "Overfull" not in log
    widths = map(float, re.findall(r"width ([0-9.]+)pt", log))
    for text, width in zip(texts, widths, strict=True):
        assert width < width_of(text, tikz_width) + 3
