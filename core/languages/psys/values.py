"""The values of `.psys` expressions, and the built-in functions on them."""

import math
from collections.abc import Callable, Sequence
from decimal import Decimal
from fractions import Fraction
from itertools import compress, count
from operator import itemgetter
from typing import Any

from pstep.core import limits
from pstep.core.errors import PstepError
from pstep.core.model.names import Index, Unknown
from pstep.core.model.numbers import Number, abbreviated, exact

Value = Any
"""A number, a symbol (str), a list or a range, an `Unknown`, or a function."""
Scope = dict[str, Value]


def described(value: Value) -> str:
    if isinstance(value, str):
        return f"the name {value}"
    if isinstance(value, list | range):
        return "a list"
    if isinstance(value, Unknown):
        return f"{value}, which is only known at run time"
    return "a function" if callable(value) else abbreviated(value)


def number(value: Value) -> Number:
    if isinstance(value, int | Fraction):
        return value
    hint = f"No parameter or variable is called {value}." if isinstance(value, str) else ""
    raise PstepError(f"a number is needed here, not {described(value)}", hint=hint)


def integer(value: Value) -> int:
    if isinstance(number(value), int):
        return int(value)
    raise PstepError(f"a whole number is needed here, not {described(value)}")


def index(value: Value) -> Index | Unknown:
    return value if type(value) is int or isinstance(value, str | Unknown) else integer(value)


def sequence(value: Value) -> Sequence[Value]:
    if isinstance(value, list | range):
        return value
    raise PstepError(f"a list is needed here, not {described(value)}")


def element(values: Value, at: Value) -> Value:
    if not 1 <= integer(at) <= len(sequence(values)):
        raise PstepError(
            f"there is no element {described(at)} in a list of {len(values)}",
            hint="Lists count from 1.",
        )
    return values[at - 1]


def span(first: Value, last: Value) -> range:
    limits.check("expansion", integer(last) - integer(first))
    return range(first, last + 1)


def from_python(value: object) -> Value:
    """The value of a parameter that a program has passed."""
    if isinstance(value, list | tuple):
        return [item if type(item) is int else from_python(item) for item in value]
    if isinstance(value, int):
        return int(value)
    if isinstance(value, float) and math.isfinite(value):
        return exact(Decimal(repr(value)))
    raise PstepError(f"a parameter is a number or a list, not {value!r}")


def _numbers(values: tuple[Value, ...]) -> list[Number]:
    return [number(item) for item in (sequence(values[0]) if len(values) == 1 else values)]


def _column(matrix: Value, at: Value) -> list[Value]:
    rows = sequence(matrix)
    if set(map(type, rows)) == {list} and 1 <= integer(at) <= min(map(len, rows)):
        return list(map(itemgetter(at - 1), rows))
    return [element(row, at) for row in rows]


def _position(value: Value, values: Value) -> int:
    if isinstance(value, list) or value not in sequence(values):
        raise PstepError(f"{described(value)} is not in the list")
    return int(values.index(value)) + 1


FUNCTIONS: dict[str, Callable[..., Value]] = {
    "len": lambda values: len(sequence(values)),
    "sum": lambda values: sum(_numbers((values,))),
    "min": lambda *values: min(_numbers(values)),
    "max": lambda *values: max(_numbers(values)),
    "abs": lambda value: abs(number(value)),
    "floor": lambda value: math.floor(number(value)),
    "ceil": lambda value: math.ceil(number(value)),
    "position": _position,
    "column": _column,
    "nonzero": lambda values: list(compress(count(1), sequence(values))),
}
