"""Choosing how to draw a configuration: as a graph, or as nested membranes."""

from collections.abc import Callable, Iterable
from contextlib import suppress

from pstep.core.drawing.figure import Figure
from pstep.core.drawing.membranes import MembraneDrawing
from pstep.core.drawing.networks import NetworkDrawing
from pstep.core.errors import PstepError
from pstep.core.graphs.systems import Linkage, may_be_graph
from pstep.core.model.configuration import Configuration, Membrane
from pstep.core.model.model import Model


def drawing_of(
    now: Configuration,
    top: Membrane,
    compile_model: Callable[[], Model],
    inexhaustible: Iterable[str],
    has_rules: bool = False,
    is_whole: bool = False,
) -> Figure:
    """All of it if `top` is the environment. The model is asked for only if it is needed."""
    model = None
    if has_rules or now.is_spiking:
        model = compile_model()
    elif may_be_graph(now):
        with suppress(PstepError):  # A trace is drawn even if its model no longer compiles.
            model = compile_model()
    if model and (graph := Linkage(model).graph(now)):
        return NetworkDrawing(model, graph, now, top, has_rules, is_whole)
    return MembraneDrawing(top, model if has_rules else None, inexhaustible, is_whole)
