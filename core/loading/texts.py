"""The Python API's `load_text`, whose arguments are checked and ordered like those of `load`."""

from collections.abc import Mapping
from typing import Any

from pstep.core import arguments
from pstep.core.loading import loader
from pstep.core.loading.inputs import as_params
from pstep.core.model.model import Model


def load_text(
    text: str,
    params: Mapping[str, Any] | None = None,
    mode: str | None = None,
    inputs: Mapping[str, Any] | None = None,
    *,
    name: str = "model.psys",
) -> Model:
    """Compile a model from its text, in any language. It can import bundled files only.

    `name` is what messages call it. The other arguments are those of `load`.
    """
    given = arguments.parameters(params) | as_params(arguments.parameters(inputs, "inputs"))
    return loader.load_text(arguments.text("text", text), arguments.text("name", name), given, mode)
