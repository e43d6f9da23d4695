"""Putting numbers of any size on an axis, which only takes floats."""

from collections.abc import Iterable
from math import copysign, floor, isfinite, log10, nan
from typing import NamedTuple

from pstep.snapshots.plots.charts import Value

_MOST_DIGITS = 15
_ORDERS_ON_A_LINEAR_AXIS = 6


def order_of(value: Value) -> float:
    """The logarithm of the size of any number but 0, also of one that no float can hold."""
    above, below = value.as_integer_ratio()
    return log10(abs(above)) - log10(below)


class Scale(NamedTuple):
    unit: int = 0
    """Values are counted in this power of ten."""
    is_logarithmic: bool = False
    """Then a place on the axis is the logarithm of a value's size, with its sign."""

    @classmethod
    def fitting(cls, values: Iterable[Value]) -> "Scale":
        orders = [order_of(value) for value in values if value and _is_finite(value)]
        if not orders or abs(highest := max(orders)) < _MOST_DIGITS:
            return cls()
        if highest > 0 and highest - min(orders) > _ORDERS_ON_A_LINEAR_AXIS:
            return cls(is_logarithmic=True)
        return cls(floor(highest))

    def place(self, value: Value) -> float:
        if not _is_finite(value):
            return nan
        if not (value and (self.unit or self.is_logarithmic)):
            return float(value)
        order = order_of(value) - self.unit
        size = max(order, 0) if self.is_logarithmic else 10**order
        return copysign(size, 1 if value > 0 else -1)


def _is_finite(value: Value) -> bool:
    return not isinstance(value, float) or isfinite(value)
