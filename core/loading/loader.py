"""Loading a model: from a file, from the gallery, or from the sources that a trace carries."""

import gc
import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from importlib import import_module
from typing import Any

from pstep.core import arguments, examples
from pstep.core.errors import PstepError, Source, suggest
from pstep.core.files.text import read_text
from pstep.core.languages.sources import Sources
from pstep.core.loading.inputs import as_params, feed, without_inputs
from pstep.core.loading.table import LANGUAGES, language_of, refuse_foreign
from pstep.core.model.model import Model, Recipe
from pstep.core.model.modes import Mode
from pstep.core.parsing.grammar import bounded_recursion


def load(
    model: str | os.PathLike[str],
    params: Mapping[str, Any] | None = None,
    mode: str | None = None,
    inputs: Mapping[str, Any] | None = None,
) -> Model:
    """Compile a model file, or the bundled example with this name.

    A parameter's value is a number, a nested list of numbers, or the text of one. `mode` is a
    derivation mode, such as `sequential`, in place of the model's own. `inputs` replaces
    spike trains, each given as text such as `0101` or as a list of counts.
    """
    path = locate(arguments.file_name("model", model))
    source = Source(os.path.basename(path), read_text(path))
    return _load(source, os.path.dirname(path), params, mode, inputs)


def locate(model: str | os.PathLike[str]) -> str:
    path = os.fspath(model)
    if not os.path.isfile(path) and path in examples.paths():
        return examples.paths()[path]
    if not os.path.exists(path):
        is_bare = os.path.basename(path) == path and "." not in path
        hint = suggest(path, examples.paths()) if is_bare else ""
        raise PstepError(f"there is no file or bundled example {path}", hint=hint)
    return path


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
    source = Source(arguments.text("name", name), arguments.text("text", text))
    return _load(source, examples.FOLDER, params, mode, inputs)


def _load(source: Source, folder: str, params: object, mode: str | None, inputs: object) -> Model:
    given = arguments.parameters(params) | as_params(arguments.parameters(inputs, "inputs"))
    title, chosen = os.path.splitext(source.name)[0], None if mode is None else Mode.named(mode)
    return _compile(Sources(title, source, folder, (), chosen), given)


def rebuild(recipe: Recipe) -> Model:
    name, sources, params, mode = recipe
    return _compile(Sources(name, sources[0], None, sources, mode), params)


def vary(model: Model, params: Mapping[str, Any]) -> Model:
    """The model with other values for some parameters, which may call for other bundled files."""
    if not params:
        return model
    name, sources, own, mode = model.recipe
    return _compile(Sources(name, sources[0], examples.FOLDER, sources, mode), {**own, **params})


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Compiling makes millions of containers that all stay. Searching them for cycles is waste."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def _compile(sources: Sources, params: Mapping[str, Any]) -> Model:
    from pstep.core.conditions.markers import Markers

    language = LANGUAGES[language_of(sources.main)]
    compiler = import_module(f"pstep.core.{language.package}.compiler")
    with bounded_recursion(sources.main), _collector_paused():
        try:
            model: Model = compiler.compile_model(sources, without_inputs(params))
        except PstepError:
            refuse_foreign(sources.main)
            raise
        feed(model, params)
        Markers(model)  # Refuses a wrong stage or assertion now, and not when the run starts.
    return model
