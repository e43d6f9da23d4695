from itertools import pairwise

from pstep.core.drawing.arrows import Frame
from pstep.core.drawing.graph_layout import GraphLayout, Node
from pstep.core.drawing.layout import Contents, Layout
from pstep.core.drawing.notation import rule_words
from pstep.core.drawing.shapes import Arrow, Box, Drawing
from pstep.core.drawing.tex import in_tex
from pstep.core.drawing.text import joined, sign
from pstep.core.drawing.widths import usual_width
from pstep.core.graphs.grid import placed
from tests.random_graphs import random_graph


def test_every_arrow_joins_its_two_nodes_and_passes_through_none():
    for seed in range(100):
        graph = random_graph(seed)
        nodes = {n: Node(Contents([[sign("0" * 3 * n)]], [], [], [])) for n in graph.targets}
        page = GraphLayout(Layout(usual_width), graph, placed(graph), nodes).page(Drawing(0, 0, []))
        boxes = [shape for shape in page.shapes if isinstance(shape, Box)]
        frames = [Frame(x + w / 2, y + h / 2, w / 2, h / 2) for x, y, w, h, *_ in boxes]
        found = {}
        for arrow in (shape for shape in page.shapes if isinstance(shape, Arrow)):
            points = [(arrow.x + x, arrow.y + y) for x, y in [(0, 0), *arrow.points]]
            source, target = (
                next(n for n, frame in enumerate(frames) if frame.meets(end, end, 0.5))
                for end in (points[0], points[-1])
            )
            found[source, target] = arrow.is_two_way
            others = [frame for n, frame in enumerate(frames) if n not in (source, target)]
            assert not any(f.meets(*line, 0) for f in others for line in pairwise(points)), seed
        assert found == graph.wires()


def test_a_neurons_rule_is_set_as_in_a_paper():
    def tex(text):
        return in_tex(joined(rule_words(text, "spiking"))).replace("\\ ", "")

    assert tex("a(aa)^+/a^2 -> a;1") == tex("a(aa)+/a*2 --> a; 1") == r"a(aa)^+/a^2\to a;1"
    assert tex("(a^{12})*/a -> λ") == r"(a^{12})^*/a\to {\lambda }"
