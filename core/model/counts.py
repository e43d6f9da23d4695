"""Sets of counts, such as a regular expression over one letter describes.

Every such set is a finite union of arithmetic progressions. So a count is tested by a few
divisions, however large it is, and `a^{1000000}` takes no more room than `a`.
"""

from collections.abc import Iterable, Iterator
from math import gcd

from pstep.core import limits

Progression = tuple[int, int]
"""A start and a period. With the period 0 it is the start alone."""


class Counts:
    """`|` is union and `+` is concatenation. `Counts.of(1)` is `a`, and `Counts.of(0)` is `λ`."""

    __slots__ = ("_singles", "_starts")

    def __init__(self, progressions: Iterable[Progression]) -> None:
        self._singles: set[int] = set()
        self._starts: dict[int, dict[int, int]] = {}
        """By period and then by remainder, the least count."""
        for start, period in sorted(set(progressions), key=lambda each: (not each[1], each[::-1])):
            if not self._covers(start, period):
                if period:
                    self._starts.setdefault(period, {})[start % period] = start
                else:
                    self._singles.add(start)

    @classmethod
    def of(cls, count: int) -> "Counts":
        return cls([(count, 0)])

    def _covers(self, start: int, step: int) -> bool:
        for period, starts in self._starts.items():
            if step % period == 0 and starts.get(start % period, start + 1) <= start:
                return True
        return False

    def __contains__(self, count: int) -> bool:
        return count in self._singles or self._covers(count, 0)

    def progressions(self) -> list[Progression]:
        endless = [(s, period) for period, starts in self._starts.items() for s in starts.values()]
        return [(count, 0) for count in self._singles] + endless

    def least_from(self, count: int) -> int | None:
        """The least member that is at least `count`."""
        reached = (
            max(start, count + (start - count) % period) if period else start
            for start, period in self.progressions()
        )
        return min((each for each in reached if each >= count), default=None)

    def __or__(self, other: "Counts") -> "Counts":
        return Counts(self.progressions() + other.progressions())

    def __add__(self, other: "Counts") -> "Counts":
        mine, theirs = self.progressions(), other.progressions()
        limits.check("guard", len(mine) * len(theirs))
        made = limits.Allowance("guard")
        return Counts(each for a in mine for b in theirs for each in _sums(a, b, made))

    def star(self) -> "Counts":
        result = nothing = Counts.of(0)
        for start, period in sorted(self.progressions()):
            result += nothing | (Counts([(start, period)]) + Counts([(0, start)]))
        return result

    def repeated(self, fewest: int, most: int | None) -> "Counts":
        """As `{fewest,most}` in a regular expression. With no `most`, there is no upper bound."""
        rest = self.star() if most is None else (self | Counts.of(0))._power(most - fewest)
        return self._power(fewest) + rest

    def _power(self, exponent: int) -> "Counts":
        result = Counts.of(0)
        for digit in f"{exponent:b}":
            result += result
            if digit == "1":
                result += self
        return result


def _sums(a: Progression, b: Progression, made: limits.Allowance) -> Iterator[Progression]:
    start, (short, long) = a[0] + b[0], sorted((a[1], b[1]))
    limits.check_bits(start.bit_length())
    turns = short // gcd(short, long) if short else 1
    made.spend(turns)
    return ((start + turn * long, short or long) for turn in range(turns))
