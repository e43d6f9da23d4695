"""A population game with affine costs, in exact numbers."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import accumulate, pairwise
from typing import NamedTuple


class Player(NamedTuple):
    name: str
    strategies: list[str]
    numbers: list[int]
    """What the P system calls the strategies: time slots, or else 1, 2, …"""
    mass: Fraction = Fraction(1)
    start: list[Fraction] | None = None


@dataclass(frozen=True)
class Game:
    """cost(z) = matrix · z + offset, where z lists every player's shares, each adding up to 1."""

    name: str
    players: list[Player]
    matrix: list[dict[int, Fraction]]
    """For each row, its entries by column. Those left out are 0."""
    offset: list[Fraction]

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
        return Game(self.name, self.players, matrix, offset)

    def costs(self, shares: Sequence[float]) -> list[float]:
        return [
            float(constant) + sum(float(entry) * shares[column] for column, entry in row.items())
            for row, constant in zip(self.matrix, self.offset, strict=True)
        ]

    def regret(self, shares: Sequence[float]) -> float:
        """The most that anyone gains by switching to another strategy."""
        costs = self.costs(shares)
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
