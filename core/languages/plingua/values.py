"""P-Lingua's values and operators. Integers are exact, and other numbers are doubles, as there."""

import math
import operator
from collections.abc import Callable
from functools import lru_cache
from typing import Any

from pstep.core import limits
from pstep.core.errors import PstepError
from pstep.core.model.numbers import COMPARISONS, calculate, digits, read_integer

Value = Any
"""An integer, a float or a string."""
Key = str | tuple[Value, ...]
"""A variable: its name, or its name and its indices."""


def read(text: str) -> Value:
    if text[:2] in ("0x", "0X"):
        limits.check_bits(4 * len(text))
        return int(text, 16)
    return read_integer(text) if text.lstrip("-").isdecimal() else float(text)


@lru_cache(maxsize=4096)
def written(value: Value) -> str:
    if isinstance(value, float):
        return digits(int(value)) if value.is_integer() else repr(value)
    return value if isinstance(value, str) else digits(int(value))


def name_of(key: Key) -> str:
    return key if isinstance(key, str) else key[0]


def key_text(key: Key) -> str:
    return key if isinstance(key, str) else f"{key[0]}{{{','.join(map(written, key[1:]))}}}"


def whole(value: Value, rounded: Callable[[float], int] = math.trunc) -> int:
    """A fraction is cut off, as both compilers do. But `100 * 0.29`, a hair below 29, is 29."""
    if isinstance(value, int):
        return int(value)
    if isinstance(value, str) or not math.isfinite(value):
        raise PstepError(f"a number is needed here, not {value!r}")
    nearest: int = round(value)
    return nearest if abs(value - nearest) < min(1e-11 * abs(value), 1e-3) else rounded(value)


def floor(value: Value) -> int:
    return whole(value, math.floor)


def ceil(value: Value) -> int:
    return whole(value, math.ceil)


def quotient(left: Value, right: Value) -> int:
    """Rounded towards zero."""
    return whole(abs(left) // abs(right)) * (1 if (left < 0) == (right < 0) else -1)


def _divide(left: Value, right: Value) -> Value:
    is_exact = type(left) is type(right) is int and left % right == 0
    return left // right if is_exact else left / right


def _exactly(
    sign: str, otherwise: Callable[[Value, Value], Value]
) -> Callable[[Value, Value], Value]:
    def apply(left: Value, right: Value) -> Value:
        if type(left) is type(right) is int and (sign == "*" or right >= 0):
            return calculate(sign, left, right)
        return otherwise(left + 0.0, right + 0.0)

    return apply


def _add(left: Value, right: Value) -> Value:
    if isinstance(left, str) or isinstance(right, str):
        limits.check("name-length", len(text := written(left) + written(right)))
        return text
    return left + right


def _round(value: Value) -> int:
    return value if isinstance(value, int) else floor(value + 0.5)


def _shift(left: int, right: int) -> int:
    limits.check_bits(whole(left).bit_length() + right)
    return left << right


OPERATORS: dict[str, Callable[[Value, Value], Value]] = {
    **COMPARISONS,
    **dict.fromkeys(("=<", "≤"), operator.le),
    **dict.fromkeys(("=>", "≥"), operator.ge),
    **dict.fromkeys(("<>", "≠"), operator.ne),
    "=": operator.eq,
    "+": _add,
    "-": operator.sub,
    "*": _exactly("*", operator.mul),
    "^": _exactly("^", math.pow),
    "/": _divide,
    "÷": quotient,
    "%": lambda left, right: left - right * quotient(left, right),
    "&": operator.and_,
    "|": operator.or_,
    "<<": _shift,
    ">>": operator.rshift,
}
PREFIXES: dict[str, Callable[[Value], Value]] = {
    "+": operator.pos,
    "-": operator.neg,
    "!": lambda value: int(not value),
    "~": operator.invert,
    "int_t": whole,
    "long_t": whole,
    "double_t": float,
    "string_t": written,
}
_FROM_MATH = "acos acosh asin asinh atan atan2 atanh cos cosh exp exp2 log sin sinh sqrt tan tanh"
FUNCTIONS: dict[str, Callable[..., Value]] = {
    **{name: getattr(math, name) for name in _FROM_MATH.split()},
    "abs": abs,
    "floor": floor,
    "ceil": ceil,
    "len": len,
    "min": min,
    "max": max,
    "pow": math.pow,
    "round": lambda value: _round(value) if value >= 0 else -_round(-value),
    "max0": lambda value: max(value, 0),
    **dict.fromkeys(("print", "printn", "println", "printf", "debug"), lambda *_: 0),
}
AT_FUNCTIONS = {**FUNCTIONS, "log": math.log2, "round": _round}
"""Version 4's `@log` and its like, where they differ from version 5's."""
CONSTANTS = {"pi": math.pi, "@pi": math.pi, "e": math.e, "true": 1, "false": 0}
