"""The combinations of parameters that a sweep goes over."""

import json
import math
from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction
from itertools import product
from typing import Any

from pstep.core import limits
from pstep.core.errors import PstepError
from pstep.core.model.numbers import abbreviated, digits

Params = dict[str, Any]
"""Each value is one that JSON can hold: a number, a list or a text."""


def combinations(over: Mapping[str, Any]) -> list[Params]:
    """The last parameter changes fastest. With none, there is one combination."""
    lists = {name: _values(name, given) for name, given in over.items()}
    limits.check("expansion", math.prod(map(len, lists.values())))
    return [dict(zip(lists, values, strict=True)) for values in product(*lists.values())]


def as_typed(value: Any) -> str:
    """The text after `-p NAME=`. A sweep compiles from it, so its printed commands agree."""
    if isinstance(value, list):
        return f"[{', '.join(map(as_typed, value))}]"
    if isinstance(value, int):
        return digits(value)
    if isinstance(value, Fraction):
        return f"{digits(value.numerator)}/{digits(value.denominator)}"
    return format(Decimal(repr(value)), "f") if isinstance(value, float) else str(value)


def title(params: Params) -> str:
    return ", ".join(f"{name}={shown(value)}" for name, value in params.items())


def shown(value: Any) -> str:
    return abbreviated(value) if isinstance(value, int) else as_typed(value)


def _values(name: str, given: Any) -> list[Any]:
    values = _read(name, given) if isinstance(given, str) else given
    if not (isinstance(values, list) and values):
        hint = f'Write "{name}=[1, 2, 5]" or "{name}=1..10".'
        raise PstepError(f"a sweep over {name} needs a list of values, not {given}", hint=hint)
    found: dict[str, Any] = {}
    for value in (_checked(name, each) for each in values):
        if (text := as_typed(value)) in found:
            raise PstepError(f"the values of {name} have {shown(value)} twice")
        found[text] = value
    return list(found.values())


def _read(name: str, text: str) -> Any:
    """JSON comes first, since in P-Lingua 1.0 is not 1, and a value can be a text."""
    from pstep.core.languages.psys.compiler import parameter

    try:
        return json.loads(text, parse_float=_decimal)
    except (ValueError, RecursionError):
        return parameter(name, text, "--over")


def _decimal(text: str) -> float | str:
    """One that a float would round stays a text."""
    return float(text) if Decimal(repr(float(text))) == Decimal(text) else text


def _checked(name: str, value: Any) -> Any:
    if isinstance(value, list):
        items = [_checked(name, item) for item in value]
        return as_typed(items) if any(isinstance(item, str) for item in items) else items
    if isinstance(value, Fraction):
        is_decimal = abs(value) < 10**15 and Fraction(repr(float(value))) == value
        return float(value) if is_decimal else as_typed(value)
    if isinstance(value, int):
        return int(value)
    if isinstance(value, str) or (isinstance(value, float) and math.isfinite(value)):
        return value
    raise PstepError(f"a value of {name} is a number or a list, not {value!r}")
