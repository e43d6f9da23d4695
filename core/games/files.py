"""Game files: energy markets, and any game given by a matrix. docs/games.md has the keys."""

import json
import os
from fractions import Fraction
from random import Random
from typing import Any

from pstep.core import limits
from pstep.core.errors import Position, PstepError, Source
from pstep.core.games.constraints import with_constraints
from pstep.core.games.game import Game, Player, energy_market
from pstep.core.parsing.fields import Table, shown
from pstep.core.parsing.grammar import bounded_recursion

_MARKET_KEYS = ("price_slope", "base_price", "slot_names")
_KIND_KEYS = ("costs", "payoffs", *_MARKET_KEYS)
_KINDS = (
    "A game has players, and either price_slope and base_price (an energy market) or costs or "
    "payoffs (a matrix game).\nSee them with: pstep examples market, pstep examples hawk-dove"
)
_PAPERS_SLOTS = [[3, 5], [1, 3, 5], [1, 2, 4]]


def read_game(source: Source) -> Game:
    with bounded_recursion(source):
        table = Table.read(source)
    if "players" in table.content or table.content.keys() & _KIND_KEYS:
        table.allow(("name", "players", "constraints", *_KIND_KEYS))
    if not table.content.keys() & _KIND_KEYS:
        raise PstepError(f"{source.name} holds no game", Position(source, 1), _KINDS)
    name = table.text("name", os.path.splitext(source.name)[0])
    matrices = [key for key in ("costs", "payoffs") if key in table.content]
    if not matrices:
        return with_constraints(_market(table, name), table, len(table.items("price_slope")))
    for key in *matrices[1:], *table.content.keys() & _MARKET_KEYS:
        raise table.error(key, f"cannot stand beside {matrices[0]}")
    return with_constraints(_affine(table, name, matrices[0]), table, 0)


def repeated_name(source: Source) -> PstepError | None:
    """Two players with one name cannot be told apart in a report. `source` is a sound game."""
    numbers: dict[str, int] = {}
    for number, own in enumerate(Table.read(source).tables("players", "player"), 1):
        if (first := numbers.setdefault(own.text("name", f"player {number}"), number)) < number:
            return own.error("name", f"is also that of player {first}", "Give each its own.")
    return None


def _player(
    table: Table, number: int, key: str, strategies: list[str], numbers: list[int], mass: Fraction
) -> Player:
    if len(numbers) < 2:
        raise table.error(key, "needs at least two entries: with one strategy there is no choice")
    start = table.numbers("start", len(numbers), key) if "start" in table.content else None
    if start is not None and (min(start) < 0 or not 0.98 <= sum(start) <= 1.02):
        raise table.error("start", "needs shares from 0 to 1 that add up to 1")
    return Player(table.text("name", f"player {number}"), strategies, numbers, mass, start)


def _market(table: Table, name: str) -> Game:
    slopes = table.numbers("price_slope")
    prices = table.numbers("base_price", len(slopes), "price_slope")
    names = [f"slot {slot + 1}" for slot in range(len(slopes))]
    if "slot_names" in table.content:
        names = table.texts("slot_names", len(slopes), "price_slope")
    players = []
    own_costs: list[tuple[Fraction, Fraction]] = []
    for number, own in enumerate(table.tables("players", "player"), 1):
        own.allow(("name", "slots", "mass", "alpha", "beta", "start"))
        slots = own.items("slots")
        for slot in slots:
            if type(slot) is not int or not 1 <= slot <= len(slopes):
                raise own.error("slots", f"has {shown(slot)}, but the slots are 1 to {len(slopes)}")
            if slots.count(slot) > 1:
                raise own.error("slots", f"has {slot} twice")
        if (mass := own.number("mass", own.value("mass"))) <= 0:
            raise own.error("mass", "must be more than 0")
        players.append(_player(own, number, "slots", [names[s - 1] for s in slots], slots, mass))
        alpha, beta = (own.numbers(key, len(slots), "slots") for key in ("alpha", "beta"))
        own_costs += zip(alpha, beta, strict=True)
    limits.check("expansion", len(own_costs) ** 2)
    return energy_market(name, players, slopes, prices, own_costs)


def _affine(table: Table, name: str, key: str) -> Game:
    players = []
    for number, own in enumerate(table.tables("players", "player"), 1):
        own.allow(("name", "strategies", "start"))
        strategies = own.texts("strategies")
        if len(set(strategies)) < len(strategies):
            raise own.error("strategies", "has a name twice")
        numbers = list(range(1, len(strategies) + 1))
        players.append(_player(own, number, "strategies", strategies, numbers, Fraction(1)))
    size, like = sum(len(player.numbers) for player in players), "the list of all strategies"
    part, sign = table.table(key), 1 if key == "costs" else -1
    part.allow(("matrix", "offset"))
    matrix = []
    for number, row in enumerate(part.items("matrix", size, like), 1):
        if not isinstance(row, list) or len(row) != size:
            complaint = f"needs {size} numbers in row {number}, one for each strategy"
            raise part.error("matrix", complaint)
        matrix.append({at: sign * part.number("matrix", entry) for at, entry in enumerate(row)})
    has_offset = "offset" in part.content
    offset = part.numbers("offset", size, like) if has_offset else [Fraction(0)] * size
    return Game(name, players, matrix, [sign * entry for entry in offset])


def random_market(
    seed: int, players: int, slots: int, strategies: int | None = None
) -> dict[str, Any]:
    """Drawn from the paper's ranges. With 3 players and 5 slots, it has the paper's shape too."""
    if (strategies or 0) > slots:
        raise PstepError(
            f"{strategies} strategies each need that many slots, and there are {slots}"
        )
    limits.check("expansion", players * slots)
    random = Random(seed)

    def draw(low: int, high: int, count: int) -> list[float]:
        return [round(random.uniform(low, high), 2) for _ in range(count)]

    def player(own: list[int]) -> dict[str, Any]:
        mass, alpha, beta = draw(3, 4, 1)[0], draw(1, 10, len(own)), draw(0, 1, len(own))
        return {"slots": own, "mass": mass, "alpha": alpha, "beta": beta}

    sets = _PAPERS_SLOTS
    if (players, slots, strategies) != (3, 5, None):
        sizes = (strategies or random.randint(2, slots) for _ in range(players))
        sets = [sorted(random.sample(range(1, slots + 1), size)) for size in sizes]
    slopes, prices = draw(0, 1, slots), draw(2, 4, slots)
    return {"price_slope": slopes, "base_price": prices, "players": list(map(player, sets))}


def as_toml(market: dict[str, Any]) -> str:
    def lines(table: dict[str, Any]) -> str:
        return "".join(f"{key} = {json.dumps(v)}\n" for key, v in table.items() if key != "players")

    return "\n[[players]]\n".join(map(lines, [market, *market["players"]]))
