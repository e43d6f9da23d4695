"""`pstep draw`: one configuration, as a figure for a paper."""

import click

from pstep.core.drawing.systems import drawing_of
from pstep.core.drawing.tex import has_code_points
from pstep.core.engine.engine import Engine
from pstep.core.errors import PstepError
from pstep.core.model.configuration import Configuration
from pstep.core.model.model import Model
from pstep.core.model.places import Place
from pstep.snapshots.exports.drawings import DRAWING_FORMATS, drawing_format, drawing_text
from pstep.snapshots.format import records
from pstep.tui.cli.inputs import cursor_at, load_model, opened
from pstep.tui.cli.options import command
from pstep.tui.cli.printing import progress, text_output, warn


@command
@click.argument("source", metavar="MODEL_OR_TRACE")
@click.option("--step", type=int, help="Default: 0 for a model, and the last for a trace.")
@click.option("--rules", is_flag=True, help="Write the rules and priorities in their membranes.")
@click.option("--all", "is_whole", is_flag=True, help="Leave nothing out, however large it gets.")
@click.option("-o", "--output", metavar="FILE", required=True, help="An .svg or a TikZ .tex file.")
@click.option(
    "--format", "form", type=click.Choice(list(DRAWING_FORMATS.values())), help="Default: by -o."
)
def draw_command(
    source: str,
    step: int | None,
    inside: str,
    rules: bool,
    is_whole: bool,
    output: str,
    form: str | None,
    params: dict[str, str],
    mode: str | None,
    seed: int,
    branch: int,
) -> None:
    """Draw nested membranes or a network as papers do, in SVG or TikZ."""
    form = form or drawing_format(output)
    with text_output(output) as file:
        if records.is_trace(source):
            if params or mode or seed:
                raise click.UsageError("A trace has its own parameters, mode and seed.")
            with opened(source) as store:
                now = cursor_at(store, branch, step).configuration
                top, supply = now[inside] if inside else now.root, store.header.inexhaustible
                drawing = drawing_of(now, top, lambda: store.model, supply, rules, is_whole)
        else:
            if branch:
                raise click.UsageError("--branch goes with a trace.")
            model = load_model(source, params, mode)
            if inside:
                Place(inside, model.vocabulary.labels).checked()
            now = _reached(model, seed, step or 0)
            top = now[inside] if inside else now.root
            drawing = drawing_of(now, top, lambda: model, model.inexhaustible, rules, is_whole)
        file.write(text := drawing_text(drawing, form))
    if form == "tikz" and has_code_points(text):
        warn("TeX lacks some letters, which are written as code points; an .svg file keeps them")
    if drawing.left_out:
        warn(f"the drawing only counts {drawing.omissions()}; --all draws everything")


def _reached(model: Model, seed: int, step: int) -> Configuration:
    if step < 0:
        raise PstepError(f"there is no step {step}", hint="A run begins at step 0.")
    engine = Engine(model, seed)
    with progress("step", step) as pulse:
        while (number := engine.configuration.step) < step:
            if engine.halted:
                raise PstepError(f"there is no step {step}", hint=f"The run halts at {number}.")
            engine.step()
            if pulse:
                pulse(number)
    return engine.configuration
