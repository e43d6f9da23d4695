"""From a file of Snapse or WebSnapse to a model."""

from collections.abc import Mapping
from typing import Any

from pstep.core.errors import PstepError
from pstep.core.languages.snapse.drawing import Drawing
from pstep.core.languages.snapse.json_files import read_json
from pstep.core.languages.sources import Sources
from pstep.core.model.model import Model


def compile_model(sources: Sources, params: Mapping[str, Any]) -> Model:
    source = sources.main
    for name in params:
        raise PstepError(f"{source.name} has no parameter {name}: its format has none")
    drawing = Drawing(source)
    read_json(drawing)
    return drawing.model(sources.recipe(params))
