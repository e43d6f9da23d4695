"""Solving a game with its P system, and reading the game's state off a trace."""

from collections.abc import Callable
from contextlib import nullcontext

from pstep.core.engine.engine import Engine
from pstep.core.errors import PstepError
from pstep.core.games.compiler import Settings, price_tremors
from pstep.core.games.files import read_game
from pstep.core.games.game import Constraint, Game
from pstep.core.games.objects import Layout, Shares, Sighting
from pstep.core.games.report import Progress
from pstep.core.loading.table import language_of
from pstep.core.model.model import Model
from pstep.core.model.names import Index
from pstep.snapshots.format.store import TraceStore
from pstep.snapshots.runs.cursor import Cursor
from pstep.snapshots.runs.landmarks import Landmarks
from pstep.snapshots.runs.pulse import Pulse
from pstep.snapshots.runs.recorder import recording

Numbers = dict[tuple[str, int, Index | None], int]
"""By what it is, the player and the strategy."""


def solve(
    model: Model,
    seed: int,
    output: str | None,
    is_over: Callable[[Progress], bool],
    pulse: Pulse | None,
) -> Progress:
    """Records the run only if there is an `output`. After each iteration, `is_over` is asked and
    the pulse is told."""
    game, settings = read_game(model.recipe.sources[0]), Settings.of(model.recipe.params)
    with recording(model, output, seed) if output else nullcontext() as recorder:
        runner = recorder or Engine(model, seed)
        advance = runner.step if isinstance(runner, Engine) else runner.advance
        run = Progress(runner.configuration, price_tremors(game, settings))
        while True:
            iteration = len(run.trajectory)
            run.follow(runner.configuration, step := advance())
            is_new = len(run.trajectory) > iteration
            if step.halted or (is_new and is_over(run)):
                return run
            if pulse and is_new:
                pulse(iteration)


def is_game(store: TraceStore) -> bool:
    """Whether it has a game's rule for reporting, and a game's membranes and shares."""
    reports = any(name in store.header.vocabulary.rules for name in ("RS_{5,47}", "report"))
    return reports and Layout(Cursor(store).configuration).is_game


class GameReader:
    def __init__(self, store: TraceStore, branch: int) -> None:
        self.store = store
        self.branch = branch
        self.layout = Layout(Cursor(store, branch).configuration)
        if not self.layout.is_game:
            hint = "Open a game, such as: pstep market"
            raise PstepError("this model is not a game's system", hint=hint)
        self.names = [
            (f"player {k}", [f"slot {strategy.number}" for strategy in own])
            for k, own in enumerate(self.layout.players, 1)
        ]
        rules, recipe = store.header.vocabulary.rules, store.header.recipe
        self.numbers = [
            "cost",
            *["excess"] * ("saving" not in rules),
            *["rate"] * ("report" not in rules),
        ]
        """Those that this system has for each strategy."""
        self._game: Game | None = None
        if language_of(recipe.sources[0]) == "games":
            game = read_game(recipe.sources[0])
            names = [(player.name, player.strategies) for player in game.players]
            if [len(own) for _, own in names] == [len(own) for _, own in self.names]:
                self.names, self._game = names, game
        self._trajectory = [self.layout.start]
        self._read_to = -1
        self._first = -1
        self._iteration = 1
        self._sightings: list[list[Sighting]] = []
        """For each step of one iteration, from step `_first` on."""

    def trajectory(self, cursor: Cursor) -> list[Shares]:
        """As far as the run is recorded."""
        if (last := self.store.last(self.branch)) > self._read_to:
            end = cursor if cursor.number == last else Cursor(self.store, self.branch, last)
            if skin := end.configuration.by_id.get(self.layout.skin):
                self.layout.extend(self._trajectory, skin.objects)
            self._read_to = last
        return self._trajectory

    def constraints(self, cursor: Cursor, shares: Shares) -> list[tuple[Constraint, float, float]]:
        """Each with its load under these shares, and its price at the cursor."""
        if not (game := self._game) or not game.constraints:
            return []
        settings = Settings.of(self.store.header.recipe.params)
        counts = self.layout.multipliers(cursor.configuration, len(game.limits))
        prices = game.prices([count / (settings.R * settings.Q) for count in counts])
        flat = [count / settings.R for own in shares for count in own]
        return [(each, each.load(flat), prices[at]) for at, each in enumerate(game.constraints)]

    def iteration(self, cursor: Cursor) -> tuple[int, Numbers]:
        """The cursor's iteration, from 1, and the numbers that have appeared in it so far."""
        starts = Landmarks(self.store, self.branch).stages_back_from(cursor.number)
        beginnings = (start.step for start in starts if start.number == 0)
        first = next(beginnings, 0)
        if first != self._first:
            self._first, self._sightings, self._iteration = first, [], 1 + len(list(beginnings))
        while (number := first + len(self._sightings)) <= cursor.number:
            entry, is_here = self.store.entry(self.branch, number), number == cursor.number
            with self.store.reading(entry):
                step = cursor.step if is_here else self.store.chunk(entry).step(number)
            self._sightings.append(list(self.layout.sightings(step)))
        seen = self._sightings[: cursor.number - first + 1]
        numbers = {each[:3]: each.value for sightings in seen for each in sightings}
        return self._iteration, numbers
