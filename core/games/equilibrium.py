"""A game's Nash equilibrium, found with no P system, to measure the P system's answer against."""

from collections.abc import Iterator
from itertools import product
from math import prod

import numpy as np
from numpy.typing import NDArray

from pstep.core.games.complementarity import Equilibrium, Vector, constrained_equilibrium, dense
from pstep.core.games.game import Game

Support = NDArray[np.bool_]
_MOST_SUPPORTS = 20_000
_TOLERANCE = 1e-9


def unique_equilibrium(game: Game) -> Equilibrium | None:
    """None if there are several, or if the solver cannot tell."""
    solver = _Solver(game)
    if game.constraints:
        return constrained_equilibrium(game) if solver.is_strictly_monotone() else None
    found = solver.by_pivoting() if solver.is_strictly_monotone() else solver.by_enumeration()
    return None if found is None else Equilibrium(np.clip(found, 0, 1).tolist(), [])


def equilibrium_near(game: Game, guess: Equilibrium, radius: float) -> Equilibrium | None:
    """The nearest one in which just the strategies with a share above `radius` are used, and just
    the limits with a price bind, if there is such a one."""
    matrix, offset, members = dense(game)
    shares, multipliers = np.array(guess.shares), np.array(guess.multipliers)
    weights = np.array([[*map(float, each.weights)] for each in game.limits]).reshape(
        -1, len(shares)
    )
    bounds = np.array([float(limit.bound) for limit in game.limits])
    is_equality = np.array([limit.is_equality for limit in game.limits], dtype=bool)
    used, binding = shares > radius, is_equality | (multipliers != 0)
    scale = max(np.abs(matrix).max(), np.abs(offset).max()) or 1.0
    # The unknowns: the shares, the multipliers in units of `scale`, and each player's lowest cost.
    costs = np.hstack([matrix / scale, (weights / [*map(float, game.masses)]).T, -members.T])
    sums = np.pad(np.vstack([weights, members]), ((0, 0), (0, len(bounds) + len(members))))
    system, wanted = np.vstack([costs, sums]), np.hstack([-offset / scale, bounds, members.max(1)])
    lowest = np.array(game.costs(guess.shares, guess.multipliers)) * shares @ members.T / scale
    free = np.hstack([used, binding, members.any(1)])
    found = np.hstack([shares, multipliers / scale, lowest]) * free
    gap = wanted - system @ found
    found[free] += np.linalg.lstsq(system[np.ix_(free, free)], gap[free], rcond=_TOLERANCE)[0]
    slack, size = system @ found - wanted, len(shares)
    shares, multipliers = found[:size], found[size : size + len(bounds)]
    loads = slack[size : size + len(bounds)]
    faults = [np.abs(slack[free]), -slack[:size], loads, -shares, -multipliers[~is_equality]]
    if np.hstack(faults).max() > _TOLERANCE:
        return None
    return Equilibrium(np.clip(shares, 0, 1).tolist(), (multipliers * scale).tolist())


class _Solver:
    def __init__(self, game: Game) -> None:
        size, self._rows = len(game.offset), game.rows
        matrix, offset, members = dense(game)
        self._owner = np.repeat(np.arange(len(self._rows)), list(map(len, self._rows)))
        self._members = members.T
        self._centring = np.eye(size) - self._members @ (self._members / self._members.sum(0)).T
        # What all of a player's costs share is taken out, so tolerances are relative to the rest.
        matrix, offset = self._centring @ matrix, self._centring @ offset
        scale = np.abs(matrix).max() or np.abs(offset).max() or 1.0
        self._matrix, self._offset = matrix / scale, offset / scale
        self._masses = np.array([float(player.mass) for player in game.players])[self._owner]

    def is_strictly_monotone(self) -> bool:
        """Then the equilibrium is unique: moving anyone makes the strategies they join dearer."""
        weighted = (self._masses / self._masses.max())[:, None] * self._matrix @ self._centring
        form = weighted + weighted.T + np.eye(len(weighted)) - self._centring
        return bool(np.linalg.eigvalsh(form)[0] > _TOLERANCE)

    def _system(self, support: Support) -> tuple[Vector, Vector]:
        """Equal costs within each player's support, and shares that add up to 1."""
        members, players = self._members[support], len(self._rows)
        costs = [self._matrix[np.ix_(support, support)], -members]
        left = np.block([costs, [members.T, np.zeros((players, players))]])
        return left, np.concatenate([-self._offset[support], np.ones(players)])

    def _faults(self, support: Support, solution: Vector) -> tuple[Vector, Support]:
        """The shares, and the strategies with a negative one or with a cost below those in use."""
        shares = np.zeros(len(support))
        shares[support] = solution[: support.sum()]
        excess = self._matrix @ shares + self._offset - solution[support.sum() :][self._owner]
        return shares, np.where(support, shares, excess) < -_TOLERANCE

    def by_pivoting(self) -> Vector | None:
        """Swap all faults in or out while that lessens them, and else only the last one."""
        support: Support = np.ones(len(self._offset), dtype=bool)
        fewest = len(support) + 1
        for _ in range(100 + 10 * len(support)):
            shares, faults = self._faults(support, np.linalg.solve(*self._system(support)))
            if not faults.any():
                return shares
            if faults.sum() >= fewest:
                faults[: np.flatnonzero(faults)[-1]] = False
            else:
                fewest = int(faults.sum())
            support = support ^ faults
        return None

    def by_enumeration(self) -> Vector | None:
        if prod(2 ** len(rows) - 1 for rows in self._rows) > _MOST_SUPPORTS:
            return None
        found: Vector | None = None
        for support in self._supports():
            left, right = self._system(support)
            solution, _, rank, _ = np.linalg.lstsq(left, right, rcond=_TOLERANCE)
            if not np.allclose(left @ solution, right, rtol=0, atol=1e-7):
                continue
            shares, faults = self._faults(support, solution)
            is_new = found is not None and not np.allclose(found, shares, atol=1e-6)
            if rank < len(right) or (is_new and not faults.any()):
                return None  # With a singular system, there may be a whole line of equilibria.
            if not faults.any():
                found = shares
        return found

    def _supports(self) -> Iterator[Support]:
        each = [list(filter(any, product([False, True], repeat=len(rows)))) for rows in self._rows]
        return (np.concatenate(parts) for parts in product(*each))
