import pytest

from pstep.core.engine.engine import Engine
from pstep.core.graphs import grid
from pstep.core.graphs.graph import Graph, membrane_of, port
from pstep.core.graphs.systems import Linkage
from pstep.core.loading.loader import load, load_text
from tests.runs import PROJECT

TUNNELS = """Environment {
    Membrane a { Object x; Tunnel b, c; Rule r = x -> (x, go all); }
    Membrane b { Tunnel c; }
    Membrane c { }
}"""
PLINGUA = """@model<tissue_psystems>
def main() {
    @mu = [[]'1 []'2]'0;
    @ms(1) = a; @ms(2) = b;
    [a]'1 <--> [b]'2;
    [a]'2 <--> [#]'0;
}"""


def links_and_first_traffic(model):
    engine, linkage = Engine(model, 0), Linkage(model)
    step, now = engine.step(), engine.configuration
    graph = linkage.graph(now)
    traffic = linkage.traffic(now, step)
    named = {">".join(now.by_id[n].label[:3] for n in link): link for link in graph.links()}
    return set(named), {name for name, link in named.items() if traffic.carries(graph, *link)}


@pytest.mark.parametrize(
    ("text", "links", "used"),
    [
        (
            "init [a]_1 [b]_2 [ ]_3\n(1, a/b, 2)\n(2, a/λ, 3)\n(3, λ/c, 0)\n",
            "1>2 2>1 2>3 env>3",
            "1>2 2>1",
        ),
        (TUNNELS, "a>b a>c b>c", "a>b a>c"),
        (PLINGUA, "1>2 2>1 2>env", "1>2 2>1"),
    ],
)
def test_a_tissue_has_the_links_that_its_rules_make(text, links, used):
    assert links_and_first_traffic(load_text(text)) == (set(links.split()), set(used.split()))


def test_the_copies_of_a_cell_have_its_links():
    model = load("tissue")
    engine = Engine(model, 0)
    engine.step()
    graph = Linkage(model).graph(engine.configuration)
    assert graph.before(engine.configuration["store"].id) == [1, 3]


@pytest.mark.parametrize(
    "text", ["init [a]_1 [b]_2\n[a -> b]_1\n", "init [[a]_1 [b]_2]_0\n(1, a/b, 2)\n"]
)
def test_unlinked_or_nested_membranes_are_no_graph(text):
    model = load_text(text)
    assert Linkage(model).graph(Engine(model, 0).configuration) is None


def test_an_ordinary_neuron_gets_ports_at_the_two_ends():
    model = load(PROJECT / "tests/data/slow-neuron.psys")
    graph = Linkage(model).graph(Engine(model, 0).configuration)
    entry, way_out = port(2, False), port(1, True)
    assert (membrane_of(entry), membrane_of(way_out)) == (2, 1)
    assert set(graph.links()) == {(0, 1), (1, 2), (entry, 2), (1, way_out)}
    columns = {node: column for node, (column, _) in grid.placed(graph).items()}
    assert columns == {entry: 0, 0: 0, 1: 1, 2: 2, way_out: 2}


def test_layers_uncross_their_links():
    places = grid.layered(Graph({0: {3: 1}, 1: {2: 1}, 2: {}, 3: {}}))
    assert (places[0][1], places[1][1]) == (places[3][1], places[2][1])


def test_a_files_positions_are_kept_as_rows_and_columns():
    positions = {0: (405, 8), 1: (0, 0), 2: (-12, 210), 3: (0, 0)}
    graph = Graph({0: {1: 1}, 1: {}, 2: {}, 3: {}}, positions=positions)
    assert grid.placed(graph) == {0: (1, 0), 1: (0, 0), 2: (0, 1), 3: (0, 2)}
