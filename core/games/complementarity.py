"""An equilibrium under shared constraints, by Lemke's method, with no P system.

All players pay the same price for a unit of load. That equilibrium solves a linear complementarity
problem. Once all costs are shifted above zero its matrix is copositive-plus, and then Lemke's
method finds a solution exactly when some shares meet the constraints.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pstep.core.games.game import Game

Vector = NDArray[np.floating[Any]]
_SLACK = 1e-11
"""Added to each bound, so that one which can just be met is not lost to rounding."""


class Equilibrium(NamedTuple):
    shares: list[float]
    multipliers: list[float]
    """One for each of the game's limits."""


def dense(game: Game) -> tuple[Vector, Vector, Vector]:
    """The matrix, the offset, and a row for each player that has 1 at each of its strategies."""
    size = len(game.offset)
    matrix, members = np.zeros((size, size)), np.zeros((len(game.players), size))
    for row, entries in enumerate(game.matrix):
        matrix[row, list(entries)] = list(map(float, entries.values()))
    for player, rows in enumerate(game.rows):
        members[player, rows] = 1
    return matrix, np.array(list(map(float, game.offset))), members


def is_feasible(game: Game) -> bool:
    size = len(game.offset)
    return _solve(game, np.eye(size), np.zeros(size)) is not None


def constrained_equilibrium(game: Game) -> Equilibrium | None:
    matrix, offset, _ = dense(game.without_negatives())
    masses = np.array(list(map(float, game.masses)))
    return _solve(game, masses[:, None] * matrix, masses * offset)


def _solve(game: Game, matrix: Vector, offset: Vector) -> Equilibrium | None:
    """`matrix` and `offset` give the costs of whole populations, and have no negative entry."""
    members, scale = dense(game)[2], max(matrix.max(), offset.max()) or 1.0
    rows, bounds, worth = [], [], []
    for number, limit in enumerate(game.limits):
        for turn in (1, -1) if limit.is_equality else (1,):
            weights, least = game.from_zero([turn * weight for weight in limit.weights])
            largest = max(weights) or 1
            rows.append([float(weight / largest) for weight in weights])
            bounds.append(float((turn * limit.bound - least) / largest) + _SLACK)
            worth.append((number, turn * scale / float(largest)))
    size = len(offset)
    sides = np.vstack([-np.array(rows).reshape(-1, size), members])
    system = np.block([[matrix / scale + 1, -sides.T], [sides, np.zeros((len(sides),) * 2)]])
    solution = _lemke(system, np.concatenate([offset / scale + 1, bounds, -np.ones(len(members))]))
    if solution is None:
        return None
    multipliers = [0.0] * len(game.limits)
    for (number, unit), value in zip(worth, solution[size:], strict=False):
        multipliers[number] += float(unit * value)
    return Equilibrium(np.clip(solution[:size], 0, 1).tolist(), multipliers)


def _lemke(matrix: Vector, constants: Vector) -> Vector | None:
    """An x ≥ 0 for which w = matrix · x + constants ≥ 0 and x · w = 0. One constant is below 0."""
    size = len(constants)
    covering = 1 + np.sqrt(np.arange(size) / size)  # Unequal, so that ratios hardly ever tie.
    tableau = np.hstack([np.eye(size), -matrix, -covering[:, None], constants[:, None]])
    basis, artificial = list(range(size)), 2 * size
    entering, row = artificial, int(np.argmin(constants / covering))
    for _ in range(50 * size):
        pivot = tableau[row] / tableau[row, entering]
        tableau -= np.outer(tableau[:, entering], pivot)
        tableau[row] = pivot
        leaving, basis[row] = basis[row], entering
        if leaving == artificial:
            values = np.zeros(2 * size)
            values[basis] = np.maximum(tableau[:, -1], 0)
            return values[size:]
        entering = (leaving + size) % (2 * size)
        if not (blocking := np.flatnonzero(tableau[:, entering] > 1e-9)).size:
            return None
        ratios = tableau[blocking, -1] / tableau[blocking, entering]
        tied = blocking[ratios <= ratios.min() + 1e-13].tolist()
        row = basis.index(artificial) if basis.index(artificial) in tied else tied[0]
    return None
