"""Replacing the input trains of a spiking system. A recipe keeps them among its parameters."""

from collections.abc import Mapping
from typing import Any

from pstep.core.errors import PstepError
from pstep.core.model.model import Model
from pstep.core.model.names import listed
from pstep.core.model.network import Timers, Train
from pstep.core.model.vocabulary import NamePattern

_PREFIX = "input "
"""No parameter of a model has a space in its name."""


def as_params(inputs: Mapping[str, object]) -> dict[str, str]:
    """A train is its text, such as `0101`, or a list of counts."""
    return {
        f"{_PREFIX}{label}": (
            "".join(f"{count}," for count in train) if isinstance(train, list) else str(train)
        )
        for label, train in inputs.items()
    }


def as_option(name: str, value: str) -> tuple[str, str]:
    """The words of a command line that give this parameter."""
    return "--input" if name.startswith(_PREFIX) else "-p", f"{name.removeprefix(_PREFIX)}={value}"


def without_inputs(params: Mapping[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in params.items() if not name.startswith(_PREFIX)}


def feed(model: Model, params: Mapping[str, Any]) -> None:
    for name, text in params.items():
        if name.startswith(_PREFIX):
            _replace_train(model, name.removeprefix(_PREFIX), Train.read(str(text)))
            model.recipe = model.recipe._replace(params={**model.recipe.params, name: text})


def _replace_train(model: Model, typed: str, train: Train) -> None:
    if not (network := model.network):
        raise PstepError(f"{model.recipe.name} is no spiking system, so it has no input {typed}")
    ids = {network.labels[id]: id for id in network.inputs}
    if not (labels := NamePattern(typed, ids).among(ids)):
        hint = f"The inputs are {listed(ids)}." if ids else "This system has none."
        raise PstepError(f"there is no input {typed}", hint=hint)
    neurons = list(model.environment.children)
    for id in map(ids.__getitem__, labels):
        network.inputs[id] = train
        neurons[id] = neurons[id]._replace(properties=Timers(unread=train.length).properties)
    model.environment = model.environment._replace(children=tuple(neurons))
