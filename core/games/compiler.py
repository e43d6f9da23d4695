"""From a game to a P system: a bundled one, with the game's integers as its parameters.

That is the paper's `energy-market`, or for constraints or Smith dynamics `generalized`.
"""

import json
import math
import re
import textwrap
from collections.abc import Mapping
from fractions import Fraction
from typing import Any, NamedTuple

from pstep.core import examples
from pstep.core.errors import PstepError, suggest
from pstep.core.files.text import read_text
from pstep.core.games.files import read_game, repeated_name
from pstep.core.games.game import Game, Player
from pstep.core.languages.psys import compiler as psys
from pstep.core.languages.psys import values
from pstep.core.languages.sources import Sources
from pstep.core.model.model import Model
from pstep.core.model.numbers import Number, abbreviated

SYSTEM = "energy-market"
_LARGEST = 10**100
_PRECISION = 10**9
"""D: weights are multiplied by it before they are rounded."""


class Settings(NamedTuple):
    """The parameters of a game's model, by the letters of the paper's arithmetic."""

    L: int = 10
    R: int = 100
    Q: int = 1
    QH: int = 100
    as_printed: int = 0
    smith: int = 0
    price_step: Number = 1

    @classmethod
    def of(cls, params: Mapping[str, Any]) -> "Settings":
        known = ("L", "R", "Q", "euler_step", "as_printed", "smith", "price_step")
        for name in params.keys() - set(known):
            raise PstepError(f"a game has no parameter {name}", hint=suggest(name, known))
        given = {name: values.number(psys.parameter(name, v)) for name, v in params.items()}
        for name, least in ("L", 1), ("R", 2), ("Q", 1), ("as_printed", 0), ("smith", 0):
            value = given.get(name, least)
            if not (isinstance(value, int) and least <= value < _LARGEST):
                raise PstepError(f"{name} must be a whole number from {least} to 10^100")
        resolution, step = int(given.get("R", 100)), given.get("euler_step", Fraction(1, 100))
        scale = int(given.get("Q", max(resolution // 100, 1)))
        if step <= 0 or (divisor := Fraction(scale) / step).denominator != 1:
            raise PstepError(
                f"the cost scale {scale} divided by the Euler step {abbreviated(step)} "
                "must be a positive whole number",
                hint="Try a step such as 0.01, 0.02 or 0.05, or another cost scale.",
            )
        if not 0 < (price_step := given.get("price_step", 1)) < _LARGEST:
            raise PstepError(f"the price step must be more than 0, not {abbreviated(price_step)}")
        whole = {name: int(value) for name, value in given.items() if not name.endswith("_step")}
        return cls(**whole)._replace(Q=scale, QH=int(divisor), price_step=price_step)

    def system(self, game: Game) -> str:
        return "generalized" if self.smith or game.constraints else SYSTEM

    def most_steps(self, game: Game) -> int:
        """The bound on the steps of an iteration, whatever the size of the game."""
        if self.system(game) == SYSTEM:
            return 136 + 12 * (self.R.bit_length() - 7)
        return 13 if self.smith else 21


def coefficients(game: Game, settings: Settings) -> dict[str, Any]:
    """The parameters of the bundled system."""
    game, size = game.without_negatives(), len(game.offset)
    matrix = [[0] * size for _ in range(size)]
    for scaled, row in zip(matrix, game.matrix, strict=True):
        for column, entry in row.items():
            scaled[column] = settings.Q * entry.numerator // entry.denominator
    is_papers = settings.system(game) == SYSTEM
    return {
        "L": settings.L,
        **({"as_printed": settings.as_printed} if is_papers else _limits(game, settings)),
        "S": [player.numbers for player in game.players],
        "Ahat": matrix,
        "kappa": [math.ceil(settings.R * settings.Q * entry) for entry in game.offset],
        "R": settings.R,
        "QH": settings.QH,
        "start": [_start(player, settings.R) for player in game.players],
    }


def _limits(game: Game, settings: Settings) -> dict[str, Any]:
    """The parameters that only `generalized` has. Shifting by player leaves no negative weight."""
    found: dict[str, Any] = {name: [] for name in ("loads", "bounds", "tolls", "refunds", "equal")}
    for limit in game.limits:
        weights, least = game.from_zero(limit.weights)
        tolls = game.tolls(weights)
        refunds = game.from_zero([-toll * limit.is_equality for toll in tolls])[0]
        # So the price step means the same whatever unit the load is measured in.
        largest = max(weight * toll for weight, toll in zip(weights, tolls, strict=True)) or 1
        rate = settings.price_step * settings.Q * _PRECISION / Fraction(largest)
        found["loads"].append([round(rate * weight) for weight in weights])
        found["bounds"].append(round(rate * settings.R * (limit.bound - least)))
        found["tolls"].append([round(_PRECISION * toll) for toll in tolls])
        found["refunds"].append([round(_PRECISION * refund) for refund in refunds])
        found["equal"].append(int(limit.is_equality))
    return found | {"D": _PRECISION, "smith": int(bool(settings.smith))}


def price_tremors(game: Game, settings: Settings) -> list[int]:
    """For each limit, by how much one object of each player can change its price."""
    return [
        sum(max(loads[rows.start : rows.stop]) for rows in game.rows) // _PRECISION
        for loads in _limits(game, settings)["loads"]
    ]


def _start(player: Player, whole: int) -> list[int]:
    """Equal, with the remainder on the last; or as given, rounded by the largest remainders."""
    count = len(player.numbers)
    if player.start is None:
        return [whole // count] * (count - 1) + [whole // count + whole % count]
    exact = [share * whole / sum(player.start) for share in player.start]
    objects = list(map(math.floor, exact))
    for at in sorted(range(count), key=lambda at: objects[at] - exact[at])[: whole - sum(objects)]:
        objects[at] += 1
    return objects


def compile_model(sources: Sources, params: Mapping[str, Any]) -> Model:
    game, settings = read_game(sources.main), Settings.of(params)
    if settings.as_printed and settings.system(game) != SYSTEM:
        raise PstepError("the paper prints no rules for constraints or Smith dynamics")
    system = sources.bundled(f"{settings.system(game)}.psys")
    model = psys.compile_source(sources, system, coefficients(game, settings))
    if (doubt := repeated_name(sources.main)) and doubt.position:
        model.notes = [*model.notes, (doubt.position, doubt.message)]
    model.recipe = sources.recipe(params)
    return model


def standalone(game: Game, settings: Settings) -> str:
    """The system for this game, as a `.psys` file that needs no other."""
    text, multiply = (
        read_text(examples.paths()[name]) for name in (settings.system(game), "multiply")
    )
    for name, value in coefficients(game, settings).items():
        written = json.dumps(value)
        if name == "Ahat":
            written = "[\n" + textwrap.indent(",\n".join(map(json.dumps, value)), "    ") + "]"
        declaration = rf"(?m)^(param {name} = )(?:\[$(?s:.*?)\]\]|[^#\n]*[^#\s])"
        text = re.sub(declaration, rf"\g<1>{written}", text, count=1)
    module = multiply[multiply.index("# The paper's membranes") : multiply.rindex("\nuse ")]
    title = " ".join(game.name.split())
    body = text.partition("\n")[2].replace("import multiply\n", module, 1)
    return f"# Nash equilibrium of {title}\n{body}"
