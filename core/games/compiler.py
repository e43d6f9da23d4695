"""From a game to the paper's P system: the bundled `energy-market`, with the game's integers."""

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
from pstep.core.games.files import read_game
from pstep.core.games.game import Game, Player
from pstep.core.languages.psys import compiler as psys
from pstep.core.languages.psys import values
from pstep.core.languages.sources import Sources
from pstep.core.model.model import Model
from pstep.core.model.numbers import abbreviated

SYSTEM = "energy-market"
_LARGEST = 10**100


class Settings(NamedTuple):
    """The parameters of a game's model, by the letters of the paper's arithmetic."""

    L: int = 10
    R: int = 100
    Q: int = 1
    QH: int = 100
    as_printed: int = 0

    @classmethod
    def of(cls, params: Mapping[str, Any]) -> "Settings":
        known = ("L", "R", "Q", "euler_step", "as_printed")
        for name in params.keys() - set(known):
            raise PstepError(f"a game has no parameter {name}", hint=suggest(name, known))
        given = {name: values.number(psys.parameter(name, v)) for name, v in params.items()}
        for name, least in ("L", 1), ("R", 2), ("Q", 1), ("as_printed", 0):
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
        whole = {name: int(value) for name, value in given.items() if name != "euler_step"}
        return cls(**whole)._replace(Q=scale, QH=int(divisor))

    @property
    def most_steps(self) -> int:
        """The paper's bound on the steps of an iteration, for this resolution."""
        return 136 + 12 * (self.R.bit_length() - 7)


def coefficients(game: Game, settings: Settings) -> dict[str, Any]:
    """The parameters of the bundled system."""
    game, size = game.without_negatives(), len(game.offset)
    matrix = [[0] * size for _ in range(size)]
    for scaled, row in zip(matrix, game.matrix, strict=True):
        for column, entry in row.items():
            scaled[column] = settings.Q * entry.numerator // entry.denominator
    return {
        "L": settings.L,
        "as_printed": settings.as_printed,
        "S": [player.numbers for player in game.players],
        "Ahat": matrix,
        "kappa": [math.ceil(settings.R * settings.Q * entry) for entry in game.offset],
        "R": settings.R,
        "QH": settings.QH,
        "start": [_start(player, settings.R) for player in game.players],
    }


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
    numbers = coefficients(read_game(sources.main), Settings.of(params))
    model = psys.compile_source(sources, sources.bundled(f"{SYSTEM}.psys"), numbers)
    model.recipe = sources.recipe(params)
    return model


def standalone(game: Game, settings: Settings) -> str:
    """The system for this game, as a `.psys` file that needs no other."""
    text, multiply = (read_text(examples.paths()[name]) for name in (SYSTEM, "multiply"))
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
