"""Choosing the settings that bring a game's P system within a distance of an equilibrium.

The first guess comes from the size of the costs. After that, only the P system's own runs are
looked at: each attempt is watched, and the way in which it fails says what to change.
"""

import math
from collections.abc import Callable, Mapping
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from pstep.core.games.compiler import Settings
from pstep.core.games.complementarity import Equilibrium, dense
from pstep.core.games.equilibrium import equilibrium_near, unique_equilibrium
from pstep.core.games.game import Game
from pstep.core.games.report import Progress, Report

Params = dict[str, str]
Run = Callable[[Params, Callable[[Progress], bool]], Progress]
"""Runs the game's P system to its halt, or until the function is content after an iteration."""
_FINEST = 1e-7
"""Percentage points. Below that, the solver's own rounding would decide."""
_PATIENCE = 250
"""Iterations in which an attempt has to come a tenth nearer."""
_MOST_ATTEMPTS = 12
_FAILURES = {
    "overflowed": "the updates overflowed",
    "stalled": "the shares stalled in rounding",
    "swinging": "the shares were circling or swinging, and coming no nearer,",
    "slow": "the shares were still on their way",
}


class Tuning(NamedTuple):
    params: Params
    """They repeat the run."""
    report: Report
    distance: float | None
    """To an equilibrium, where one was found."""
    failure: str
    """Why it is not near enough, if it is not."""


def tune(game: Game, points: float, fixed: Mapping[str, str], run: Run) -> Tuning:
    """`fixed` has the parameters that the user chose, and `L` as the iterations after which
    no further attempt is begun."""
    solution, aim = unique_equilibrium(game), max(points, _FINEST)
    attempts: list[_Attempt] = []
    params: Params | None = _first_guess(game, aim) | dict(fixed)
    while params and len(attempts) < _MOST_ATTEMPTS:
        attempt = _Attempt(game, params, aim, solution)
        attempt.is_over(run(params, attempt.is_over))
        attempts.append(attempt)
        if attempt.ending == "near":
            below = f"the solver cannot vouch for less than {_FINEST:g} points"
            return attempt.tuning(below if points < _FINEST else "")
        has_time = sum(each.iterations for each in attempts) < int(fixed["L"])
        params = _mended(params, attempt.ending, fixed) if has_time else None
    best = min(attempts, key=lambda each: (each.ending == "overflowed", each.error))
    tried = f"in the best of {len(attempts)} attempts, " * (len(attempts) > 1)
    return best.tuning(f"{tried}{_FAILURES[best.ending]} after {best.iterations:,} iterations")


def _first_guess(game: Game, points: float) -> Params:
    """No population may be asked to move more than itself, nor past where its costs level."""
    matrix, offset, members = dense(game)
    centring = np.eye(len(offset)) - members.T @ (members / members.sum(1, keepdims=True))
    slope = float(np.linalg.norm(centring @ matrix @ centring, 2))
    costs = matrix @ (members.T @ (1 / members.sum(1))) + offset
    outflow = max(float(np.sum(costs[rows].max() - costs[rows])) for rows in game.rows)
    scale = max(slope, outflow) or 1.0
    return {
        "smith": "1",  # BNN crawls wherever a strategy dies out, and is no faster elsewhere.
        "R": _written(_power_of_ten(max(1e5 / points, 1e3))),
        "Q": _written(_power_of_ten(max(1e6 / points / scale, 100 / scale, 1))),
        "euler_step": _written(_round_down(1 / scale)),
        "price_step": _written(_round_down(scale / 8)),
    }


def _mended(params: Params, ending: str, fixed: Mapping[str, str]) -> Params | None:
    """The next attempt's parameters, unless the user has fixed all that could help."""
    cures: dict[str, dict[str, float]] = {
        "overflowed": {"euler_step": 0.5, "price_step": 0.5},
        "swinging": {"euler_step": 0.5, "price_step": 0.2},
        "stalled": {"R": 100, "Q": 100},
        "slow": {},
    }
    changes = {
        name: _written(_round_down(float(params[name]) * factor))
        for name, factor in cures[ending].items()
        if name not in fixed
    }
    return params | changes if changes.keys() - {"Q"} else None


def _power_of_ten(least: float) -> Decimal:
    return Decimal(10) ** min(math.ceil(math.log10(least) - 1e-9), 99)


def _round_down(number: float) -> Decimal:
    """To 1, 2 or 5 times a power of ten, by which a larger power of ten can be divided."""
    unit = Decimal(10) ** math.floor(math.log10(number) + 1e-9)
    return next(digit * unit for digit in (5, 2, 1) if float(digit * unit) <= number * 1.000001)


def _written(number: Decimal) -> str:
    return format(number.normalize(), "f")


class _Attempt:
    def __init__(
        self, game: Game, params: Params, points: float, solution: Equilibrium | None
    ) -> None:
        self._game, self._params, self._points, self._solution = game, params, points, solution
        self._settings = Settings.of(params)
        self._record, self._record_at = math.inf, 0
        self.iterations = 0
        self.error = math.inf
        """The distance, or where no equilibrium is known the regret."""
        self.distance: float | None = None
        self.ending = "slow"

    def is_over(self, progress: Progress) -> bool:
        report = self._report = Report(self._game, self._settings, progress)
        self.iterations = len(progress.trajectory) - 1
        now = Equilibrium(report.shares, report.multipliers)
        goal = self._solution or equilibrium_near(self._game, now, self._points / 100)
        self.distance = 100 * _largest_gap(now.shares, goal.shares) if goal else None
        self.error = (
            self.distance if self._solution and self.distance is not None else report.regret
        )
        if self.error < 0.9 * self._record:
            self._record, self._record_at = self.error, self.iterations
        if progress.overflows:
            self.ending = "overflowed"
        elif goal and self._is_near(now, goal, progress.is_stable):
            self.ending = "near"
        elif progress.is_stable:
            self.ending = "stalled"
        elif self.iterations - self._record_at > max(_PATIENCE, self._record_at // 2):
            self.ending = "swinging"
        return self.ending != "slow"

    def _is_near(self, now: Equilibrium, goal: Equilibrium, is_stable: bool) -> bool:
        """The prices must be within 1% too, or at rest: at a corner, many prices are right."""
        pairs = zip(now.multipliers, goal.multipliers, strict=True)
        are_right = all(abs(mine - exact) <= abs(exact) / 100 for mine, exact in pairs)
        return 100 * _largest_gap(now.shares, goal.shares) <= self._points and (
            are_right or is_stable
        )

    def tuning(self, failure: str) -> Tuning:
        self._report.is_near_enough = not failure
        params = self._params | {"L": str(self.iterations)}
        return Tuning(params, self._report, self.distance, failure)


def _largest_gap(shares: list[float], others: list[float]) -> float:
    return max(abs(share - other) for share, other in zip(shares, others, strict=True))
