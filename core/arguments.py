"""What programs pass to pstep, as plain Python values. NumPy's numbers and arrays are welcome."""

import os
from collections.abc import Mapping
from typing import Any, SupportsIndex

from pstep.core import limits
from pstep.core.errors import PstepError


def whole_number(name: str, value: object) -> int:
    value = _plain(value)
    if isinstance(value, SupportsIndex) or (isinstance(value, float) and value.is_integer()):
        return int(value)
    raise PstepError(f"{name} must be a whole number, not {value!r}")


def at_least(least: int, name: str, value: object) -> int:
    if (number := whole_number(name, value)) < least:
        raise PstepError(f"{name} must be at least {least}, not {number}")
    return number


def file_name(name: str, value: object) -> str:
    if isinstance(value, str | bytes | os.PathLike):
        return str(os.fsdecode(value))
    raise PstepError(f"{name} must be a file's name, not {value!r}")


def text(name: str, value: object) -> str:
    if isinstance(value, str):
        return str(value)
    raise PstepError(f"{name} must be a text, not {value!r}")


def texts(name: str, value: object) -> tuple[str, ...]:
    """One text, or several."""
    several = _plain(value)
    return tuple(text(name, each) for each in (several if isinstance(several, list) else [several]))


def parameters(params: object, argument: str = "params") -> dict[str, Any]:
    if not _plain(params):
        return {}
    if not (isinstance(params, Mapping) and all(isinstance(name, str) for name in params)):
        raise PstepError(f"{argument} must map names to values, not {params!r}")
    return {str(name): _plain(value) for name, value in params.items()}


def _plain(value: object) -> object:
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, range):
        limits.check("expansion", (value.stop - value.start) // value.step)
    if isinstance(value, list | tuple | range):
        return [item if type(item) is int else _plain(item) for item in value]
    return value
