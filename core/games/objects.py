"""Reading a game's numbers from the objects of its P system. Nothing is computed here."""

from collections.abc import Iterator
from typing import NamedTuple

from pstep.core.model.configuration import Configuration
from pstep.core.model.multiset import Multiset
from pstep.core.model.names import Index, join, split
from pstep.core.model.step import Step

Shares = list[list[int]]
"""In objects, one list for each player."""
_STAGE_AT_TICK = {"y_6": 2, "y_11": 3, "y_13": 4}
"""In `generalized`, the ticks by which the numbers of the paper's earlier stages have appeared."""


class Strategy(NamedTuple):
    player: int
    number: Index
    row: Index
    membrane: int
    """The id of its membrane S."""


class Sighting(NamedTuple):
    """A number that has appeared: `stage`, `mean`, `cost`, `excess` or `rate`."""

    what: str
    player: int
    strategy: Index | None
    value: int


class Layout:
    """Where the players and strategies are in an initial configuration, if it is such a system."""

    def __init__(self, start: Configuration) -> None:
        skin = next(iter(start.root.children), start.root)
        self.skin = skin.id
        self.pricing = next(iter(skin.groups.get("P", ())), skin.id)
        self.players: list[list[Strategy]] = []
        self.start: Shares = []
        self.player_at: dict[int, int] = {}
        while "P" in skin.groups and (group := skin.groups.get(str(len(self.players) + 1))):
            player, membrane = len(self.players) + 1, next(iter(group.values()))
            self.player_at[membrane.id] = player
            homes = [m for m in membrane.children if split(m.label)[0] == "S" and split(m.label)[1]]
            first = sum(map(len, self.players)) + 1
            strategies = [
                Strategy(player, split(m.label)[1][0], row, m.id)
                for row, m in enumerate(homes, first)
            ]
            self.players.append(strategies)
            self.start.append(
                [m.objects.get(join("", s[:3]), 0) for m, s in zip(homes, strategies, strict=True)]
            )
        self._strategy_at = {s.membrane: s for strategies in self.players for s in strategies}
        self.resolution = sum(self.start[0]) if self.start else 0
        self.is_game = self.resolution > 0 and all(
            sum(own) == self.resolution for own in self.start
        )

    def shares_after(self, skin: Multiset, iteration: int) -> Shares | None:
        """From the `EXIT` objects in the skin, once every player's are there."""
        shares = []
        for strategies in self.players:
            shares.append([skin.get(join("", ("EXIT", *s[:3], iteration)), 0) for s in strategies])
            if sum(shares[-1]) < self.resolution:
                return None
        return shares

    def multipliers(self, now: Configuration, count: int) -> list[int]:
        """In objects, for each limit."""
        held = now.by_id[self.pricing].objects if self.pricing in now.by_id else {}
        return [held.get(f"mu_{c}", 0) - held.get(f"nu_{c}", 0) for c in range(1, count + 1)]

    def extend(self, trajectory: list[Shares], skin: Multiset) -> None:
        while shares := self.shares_after(skin, len(trajectory)):
            trajectory.append(shares)

    def sightings(self, step: Step) -> Iterator[Sighting]:
        """A number that is 0 has no objects, so each is read when the marker after it arrives."""
        for id in step.given.keys() & self.player_at.keys():
            yield from self._in_player(self.player_at[id], step.given[id])
        for id in step.given.keys() & self._strategy_at.keys():
            given, (player, number, *_) = step.given[id], self._strategy_at[id]
            if "y_{5,0}" in given:
                yield Sighting("stage", player, None, 5)
                yield Sighting(
                    "rate", player, number, given.get("zvarp", 0) - given.get("zvarn", 0)
                )

    def _in_player(self, player: int, given: Multiset) -> Iterator[Sighting]:
        if "pos" in given:
            yield Sighting("mean", player, None, given["pos"])
        if "y_{3,0}" in given:
            yield Sighting("stage", player, None, 3)
        if "mean" in given:
            yield Sighting("mean", player, None, given["mean"])
        for tick in given.keys() & _STAGE_AT_TICK.keys():
            yield Sighting("stage", player, None, _STAGE_AT_TICK[tick])
        if "mult_0" in given:
            yield Sighting("stage", player, None, 2)
        for place, strategy in enumerate(self.players[player - 1], 1):
            number = strategy.number
            if gain := given.get(f"gain_{place}"):
                yield Sighting("excess", player, number, gain)
            if cost := given.get(join("", ("a", *strategy[:3]))):
                yield Sighting("cost", player, number, cost)
            if join("y", (3, 7, number)) in given:
                yield Sighting("stage", player, None, 4)
                yield Sighting("excess", player, number, given.get(join("q", [number]), 0))
