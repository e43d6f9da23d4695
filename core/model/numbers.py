"""Numbers of any size: reading, writing and guarded arithmetic.

Python's own `int` and `str` refuse more than 4,300 digits; `Decimal` does not.
"""

import operator
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from typing import Any

from pstep.core import limits
from pstep.core.errors import PstepError

Number = int | Fraction


def read_integer(text: str) -> int:
    if len(text) < 100:
        return int(text)
    limits.check("digits", len(text))
    return int(Decimal(text))


def read_number(text: str) -> Number:
    """An integer, or a decimal read exactly."""
    return exact(Decimal(text)) if "." in text else read_integer(text)


def exact(number: Decimal) -> Number:
    limits.check("digits", max(abs(number.adjusted()), len(number.as_tuple().digits)))
    return whole_if_possible(Fraction(number))


def whole_if_possible(number: Number) -> Number:
    return number.numerator if number.denominator == 1 else number


def digits(number: int) -> str:
    return str(number) if number.bit_length() < 1000 else format(Decimal(number), "f")


def abbreviated(number: Number, width: int = 24) -> str:
    """All of a short number; the ends and the length of a long one."""
    if isinstance(number, Fraction):
        return format(Decimal(number.numerator) / Decimal(number.denominator), ".6g")
    text = digits(number)
    if len(text) <= width:
        return text
    return f"{text[:5]}…{text[-3:]}({len(text.lstrip('-'))} digits)"


def _bits(number: Number) -> int:
    return max(number.numerator.bit_length(), number.denominator.bit_length())


def _multiply(left: Number, right: Number) -> Number:
    product = left * right
    if (bits := _bits(product)) > 64:
        limits.check_bits(bits)
    return product


def _power(base: Number, exponent: Number) -> Number:
    if not isinstance(exponent, int):
        raise PstepError("an exponent must be a whole number")
    limits.check_bits((_bits(base) - 1) * abs(exponent))
    return _multiply(Fraction(base) ** exponent, 1)


_ARITHMETIC: dict[str, Callable[[Number, Number], Number]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": _multiply,
    "/": Fraction,
    "//": operator.floordiv,
    "%": operator.mod,
    "^": _power,
    "**": _power,
}
COMPARISONS: dict[str, Callable[[Any, Any], bool]] = {
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}


def calculate(sign: str, left: Number, right: Number) -> Number:
    try:
        return whole_if_possible(_ARITHMETIC[sign](left, right))
    except ZeroDivisionError:
        raise PstepError("division by zero") from None


def written_result(value: Number, whole: Callable[[int], str] = abbreviated) -> str:
    """Exact, so that two results look alike only if `whole` shortens them."""
    if isinstance(value, bool):
        return str(value).lower()
    return "/".join(map(whole, value.as_integer_ratio()[: 1 + (value.denominator > 1)]))
