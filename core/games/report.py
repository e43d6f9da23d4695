"""Following a run of a game's P system, and judging its answer."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, pairwise
from typing import TYPE_CHECKING

from pstep.core.games.compiler import Settings
from pstep.core.games.game import Game
from pstep.core.games.objects import Layout, Shares
from pstep.core.model.configuration import Configuration
from pstep.core.model.step import Step

if TYPE_CHECKING:
    from pstep.core.games.complementarity import Equilibrium

_CLOSE_ENOUGH = 0.05
"""Percentage points."""
_WITHIN = "Try --within 0.01, which chooses the settings for you. By hand, try"
_OVERFLOWS = {"n", "overflow"}


class Progress:
    """`tremors` has, for each limit, by how much its price can change when the load is as near its
    bound as whole objects can bring it."""

    def __init__(self, start: Configuration, tremors: Sequence[int] = ()) -> None:
        self._tremors = tremors
        self.multipliers = [[0] * len(tremors)]
        """In objects, after each iteration."""
        self._layout = Layout(start)
        self.trajectory: list[Shares] = [self._layout.start]
        self.steps = 0
        self.beginnings = [0]
        """The step at which each iteration began."""
        self.overflows: list[int] = []

    @property
    def is_stable(self) -> bool:
        if self.trajectory[-1:] != self.trajectory[-2:-1]:
            return False
        changes = zip(*self.multipliers[-2:], self._tremors, strict=True)
        return all(abs(new - old) <= tremor for old, new, tremor in changes)

    def follow(self, now: Configuration, step: Step) -> None:
        self.steps = now.step
        has_overflowed = any(
            not _OVERFLOWS.isdisjoint(step.given[id])
            for id in step.given.keys() & self._layout.player_at.keys()
        )
        if has_overflowed and len(self.trajectory) not in self.overflows[-1:]:
            self.overflows.append(len(self.trajectory))
        if self._layout.skin in step.given:
            self._layout.extend(self.trajectory, now.by_id[self._layout.skin].objects)
            if len(self.multipliers) < len(self.trajectory):
                self.multipliers.append(self._layout.multipliers(now, len(self._tremors)))
        if "y_0" in step.given.get(self._layout.pricing, ()):
            self.beginnings.append(now.step)


@dataclass
class Report:
    game: Game
    settings: Settings
    progress: Progress
    is_near_enough: bool = False
    """The run was stopped at the distance that was asked for."""

    @property
    def multipliers(self) -> list[float]:
        unit = self.settings.R * self.settings.Q
        return [count / unit for count in self.progress.multipliers[-1]]

    @property
    def prices(self) -> list[float]:
        return self.game.prices(self.multipliers)

    @property
    def exact_prices(self) -> list[float] | None:
        return self.game.prices(self.solution.multipliers) if self.solution else None

    @property
    def shares(self) -> list[float]:
        return [count / self.settings.R for count in chain(*self.progress.trajectory[-1])]

    @cached_property
    def solution(self) -> "Equilibrium | None":
        from pstep.core.games.equilibrium import unique_equilibrium

        return unique_equilibrium(self.game)

    @property
    def exact(self) -> list[float] | None:
        return self.solution.shares if self.solution else None

    @property
    def distance(self) -> float | None:
        """The largest difference from the exact equilibrium, in percentage points."""
        pairs = zip(self.shares, self.exact or (), strict=False)
        return max((100 * abs(share - exact) for share, exact in pairs), default=None)

    @cached_property
    def regret(self) -> float:
        return self.game.regret(self.shares, self.multipliers)

    @property
    def steps_per_iteration(self) -> list[int]:
        """The last iteration does not prepare another, and so is a little shorter."""
        beginnings = self.progress.beginnings[: len(self.progress.trajectory) - 1]
        return [end - start for start, end in pairwise([*beginnings, self.progress.steps])]

    @property
    def status(self) -> str:
        """`overflowed`, `unsettled`, `stalled` or `settled`."""
        return "overflowed" if self.progress.overflows else self._ending

    @property
    def _ending(self) -> str:
        if self.is_near_enough:
            return "settled"
        if not self.progress.is_stable:
            return "unsettled"
        if self.distance is not None:
            return "stalled" if self.distance > _CLOSE_ENOUGH else "settled"
        steepest = max((abs(e) for row in self.game.matrix for e in row.values()), default=0)
        return "stalled" if self.regret > float(steepest) * _CLOSE_ENOUGH / 100 else "settled"

    def advice(self) -> list[str]:
        settings, overflows, found = self.settings, self.progress.overflows, []
        if overflows:
            found.append(
                f"The update overflowed in {len(overflows)} of the iterations, first in iteration "
                f"{overflows[0]}: the step is too large for this game. {_WITHIN} --euler-step "
                f"{settings.Q / settings.QH / 10:g}, with a higher --resolution."
            )
        if self._ending == "stalled":
            found.append(
                "The shares have only stalled in rounding: every update rounds to zero, but this "
                f"is not the equilibrium. {_WITHIN} --resolution {settings.R * 100} "
                "--until-stable; a higher --cost-scale or --euler-step helps too."
            )
        if self._ending == "unsettled":
            before, last = self.progress.trajectory[-2:]
            changed = "a price" if before == last else "them"
            found.append(
                f"The shares have not settled: the last iteration still changed {changed}. "
                f"{_WITHIN} --until-stable or more --iterations, or if they swing a smaller "
                "--euler-step."
            )
        return found

    def json(self) -> dict[str, object]:
        exact = [self.exact[r.start : r.stop] for r in self.game.rows] if self.exact else None
        return {
            "resolution": self.settings.R,
            "trajectory": self.progress.trajectory,
            "steps": self.progress.steps,
            "exact": exact,
            "distance": self.distance,
            "regret": self.regret,
            "status": self.status,
            "steps_per_iteration": self.steps_per_iteration,
            "dynamics": "smith" if self.settings.smith else "bnn",
            "prices": self.prices,
            "exact_prices": self.exact_prices,
            "constraints": [
                {"name": each.name, "load": each.load(self.shares)}
                | {key: float(bound) for key, bound in each.bounds.items()}
                for each in self.game.constraints
            ],
        }
