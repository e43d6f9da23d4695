"""A population game with affine costs, in exact numbers."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from itertools import accumulate, pairwise
from typing import NamedTuple


class Player(NamedTuple):
    name: str
    strategies: list[str]
    numbers: list[int]
    """What the P system calls the strategies: time slots, or else 1, 2, …"""
    mass: Fraction = Fraction(1)
    start: list[Fraction] | None = None


class Constraint(NamedTuple):
    """Bounds on a load, which is the sum of each strategy's share times its weight."""

    name: str
    weights: list[Fraction]
    at_least: Fraction | None
    at_most: Fraction | None

    def load(self, shares: Sequence[float]) -> float:
        return sum(float(w) * share for w, share in zip(self.weights, shares, strict=True))

    @property
    def bounds(self) -> dict[str, Fraction]:
        """By their keys in a game file."""
        if self.at_most is not None and self.at_least == self.at_most:
            return {"equals": self.at_most}
        given = {"at_least": self.at_least, "at_most": self.at_most}
        return {key: bound for key, bound in given.items() if bound is not None}

    @property
    def bounds_in_words(self) -> str:
        return ", ".join(f"{k.replace('_', ' ')} {float(b):g}" for k, b in self.bounds.items())


class Limit(NamedTuple):
    """One bound of a constraint, as weights · z ≤ bound, or = for an equality."""

    constraint: int
    weights: list[Fraction]
    bound: Fraction
    is_equality: bool
    sign: int
    """With which its multiplier counts in the price: −1 for the lower bound of a range."""


@dataclass(frozen=True)
class Game:
    """cost(z) = matrix · z + offset, where z lists every player's shares, each adding up to 1."""

    name: str
    players: list[Player]
    matrix: list[dict[int, Fraction]]
    """For each row, its entries by column. Those left out are 0."""
    offset: list[Fraction]
    constraints: Sequence[Constraint] = ()

    @cached_property
    def limits(self) -> list[Limit]:
        found = []
        for number, constraint in enumerate(self.constraints):
            for key, bound in constraint.bounds.items():
                turn = -1 if key == "at_least" else 1
                weights = [turn * weight for weight in constraint.weights]
                sign = turn if len(constraint.bounds) > 1 else 1
                found.append(Limit(number, weights, turn * bound, key == "equals", sign))
        return found

    def prices(self, multipliers: Sequence[float]) -> list[float]:
        """Each constraint's price, from a multiplier for each limit."""
        prices = [0.0] * len(self.constraints)
        for limit, multiplier in zip(self.limits, multipliers, strict=True):
            prices[limit.constraint] += limit.sign * multiplier
        return prices

    @property
    def masses(self) -> list[Fraction]:
        """That of its player, for each strategy."""
        return [player.mass for player in self.players for _ in player.numbers]

    def tolls(self, weights: Sequence[Fraction]) -> list[Fraction]:
        """The load that a unit of each strategy's demand makes, and so pays the price for."""
        return [weight / mass for weight, mass in zip(weights, self.masses, strict=True)]

    def from_zero(self, values: Sequence[Fraction]) -> tuple[list[Fraction], Fraction]:
        """One value for each strategy, less its player's lowest; and the sum of those lowest."""
        lowest = [min(values[rows.start : rows.stop]) for rows in self.rows]
        pairs = zip(self.rows, lowest, strict=True)
        return [values[row] - least for rows, least in pairs for row in rows], sum(
            lowest, Fraction()
        )

    @property
    def rows(self) -> list[range]:
        """The rows, and columns, of each player."""
        ends = accumulate((len(player.numbers) for player in self.players), initial=0)
        return [range(*pair) for pair in pairwise(ends)]

    def without_negatives(self) -> "Game":
        """Adding the same to all of a player's costs leaves the dynamics as they are."""
        matrix, offset = [dict(row) for row in self.matrix], list(self.offset)
        for rows in self.rows:
            for column in {c for row in rows for c, entry in matrix[row].items() if entry < 0}:
                lowest = min(matrix[row].get(column, Fraction(0)) for row in rows)
                for row in rows:
                    matrix[row][column] = matrix[row].get(column, 0) - lowest
            lowest = min(Fraction(0), *(offset[row] for row in rows))
            offset[rows.start : rows.stop] = [offset[row] - lowest for row in rows]
        return replace(self, matrix=matrix, offset=offset)

    def costs(self, shares: Sequence[float], multipliers: Sequence[float] = ()) -> list[float]:
        costs = [
            float(constant) + sum(float(entry) * shares[column] for column, entry in row.items())
            for row, constant in zip(self.matrix, self.offset, strict=True)
        ]
        for limit, multiplier in zip(self.limits, multipliers, strict=False):
            tolls = self.tolls(limit.weights)
            costs = [cost + multiplier * float(t) for cost, t in zip(costs, tolls, strict=True)]
        return costs

    def regret(self, shares: Sequence[float], multipliers: Sequence[float] = ()) -> float:
        """The most that anyone gains by switching to another strategy, at these prices."""
        costs = self.costs(shares, multipliers)
        return max(
            max(costs[row] for row in rows if shares[row]) - min(costs[row] for row in rows)
            for rows in self.rows
        )


def energy_market(
    name: str,
    players: list[Player],
    slopes: list[Fraction],
    prices: list[Fraction],
    own_costs: list[tuple[Fraction, Fraction]],
) -> Game:
    """The paper's equation for the payoff. `own_costs` has α and β for each row."""
    columns = [(slot - 1, player.mass) for player in players for slot in player.numbers]
    demand: dict[int, dict[int, Fraction]] = {}
    for column, (slot, mass) in enumerate(columns):
        demand.setdefault(slot, {})[column] = slopes[slot] * mass
    matrix, offset = [], []
    for row, ((slot, mass), (alpha, beta)) in enumerate(zip(columns, own_costs, strict=True)):
        # A player's own demand counts twice: it pays the price, and raises it on all that it buys.
        matrix.append(demand[slot] | {row: (2 * slopes[slot] + alpha) * mass})
        offset.append(prices[slot] + beta)
    return Game(name, players, matrix, offset)
