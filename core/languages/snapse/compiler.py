"""From a file of Snapse or WebSnapse to a model."""

import re
from collections.abc import Mapping
from typing import Any

from pstep.core.errors import PstepError
from pstep.core.languages.snapse.drawing import Drawing
from pstep.core.languages.snapse.json_files import read_json
from pstep.core.languages.snapse.snapse_files import read_snapse
from pstep.core.languages.snapse.xml_files import read_xml
from pstep.core.languages.sources import Sources
from pstep.core.model.model import Model

_READERS = {"{": read_json, "<": read_xml, "neurons": read_snapse}


def compile_model(sources: Sources, params: Mapping[str, Any]) -> Model:
    source = sources.main
    for name in params:
        raise PstepError(f"{source.name} has no parameter {name}: its format has none")
    drawing = Drawing(source)
    first = re.search(r"^\s*+([<{]|neurons\b)", source.text, re.MULTILINE)
    if not first:
        raise PstepError("this is no file of Snapse or WebSnapse", drawing.position(0))
    _READERS[first[1]](drawing)
    return drawing.model(sources.recipe(params))
