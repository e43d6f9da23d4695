"""Checking the arguments that several functions of the API share."""

from pstep.core import arguments
from pstep.core.errors import PstepError
from pstep.core.model.model import Model


def require_model(model: object) -> Model:
    if not isinstance(model, Model):
        raise PstepError(f"{model!r} is not a model", hint="Get one from pstep.core.load.")
    return model


def at_least(least: int, name: str, value: object) -> int:
    if (number := arguments.whole_number(name, value)) < least:
        raise PstepError(f"{name} must be at least {least}, not {number}")
    return number
