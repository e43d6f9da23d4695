"""The constraints of a game file, and refusing those that no shares can meet."""

from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction

from pstep.core.games.game import Constraint, Game
from pstep.core.model.numbers import abbreviated
from pstep.core.parsing.fields import Table, shown

_BOUNDS = ("at_most", "at_least", "equals")


def with_constraints(game: Game, table: Table, slots: int) -> Game:
    """`slots` is how many a market has, and 0 for any other game."""
    if table.content.get("constraints", []) == []:
        return game
    tables = table.tables("constraints", "constraint")
    constraints = [_constraint(own, n, game, slots) for n, own in enumerate(tables, 1)]
    game = replace(game, constraints=constraints)
    if culprits := _contradiction(game):
        *others, last = culprits
        names = ", ".join(f"constraint {n + 1} ({constraints[n].name})" for n in others)
        key = next(key for key in _BOUNDS if key in tables[last].content)
        raise tables[last].error(key, f"contradicts {names}: no shares can meet them together")
    return game


def _constraint(table: Table, number: int, game: Game, slots: int) -> Constraint:
    table.allow(("name", "slot", "weights", *_BOUNDS))
    weights = _weights(table, game, slots)
    bounds = {key: table.number(key, table.value(key)) for key in _BOUNDS if key in table.content}
    if not bounds:
        raise table.error("at_most", "is missing", "A constraint has at_most, at_least or equals.")
    low = max((bound for key, bound in bounds.items() if key != "at_most"), default=None)
    high = min((bound for key, bound in bounds.items() if key != "at_least"), default=None)
    if low is not None and high is not None and low > high:
        first, *_, last = bounds
        raise table.error(last, f"contradicts {first}: no load can meet both")
    least, most = game.from_zero(weights)[1], -game.from_zero([-w for w in weights])[1]
    for key, bound in bounds.items():
        if (key != "at_least" and bound < least) or (key != "at_most" and bound > most):
            span = f"from {abbreviated(least)} to {abbreviated(most)}"
            raise table.error(key, f"cannot be met: whatever the shares, the load is {span}")
    default = f"slot {table.content['slot']}" if "slot" in table.content else f"constraint {number}"
    return Constraint(table.text("name", "").strip() or default, weights, low, high)


def _weights(table: Table, game: Game, slots: int) -> list[Fraction]:
    if "slot" not in table.content:
        if "weights" not in table.content and slots:
            raise table.error("slot", "is missing", "A constraint has a slot, or weights.")
        listed = table.items("weights")
        if listed and all(isinstance(own, list) for own in listed):
            if [*map(len, listed)] != [*map(len, game.rows)]:
                raise table.error(
                    "weights", "needs a list for each player, as long as its strategies"
                )
            return [table.number("weights", weight) for own in listed for weight in own]
        return table.numbers("weights", len(game.offset), "the list of all strategies")
    slot = table.value("slot")
    if "weights" in table.content:
        raise table.error("weights", "cannot stand beside slot")
    if not slots:
        raise table.error("slot", "is for markets", "Give weights, one for each strategy.")
    if type(slot) is not int or not 1 <= slot <= slots:
        raise table.error("slot", f"is {shown(slot)}, but the slots are 1 to {slots}")
    weights = [player.mass * (own == slot) for player in game.players for own in player.numbers]
    if not any(weights):
        raise table.error("slot", f"is {slot}, which no player uses")
    return weights


def _contradiction(game: Game) -> list[int]:
    """Constraints that cannot be met together, of which none can be left out. Or else none."""
    if len(game.constraints) < 2:
        return []
    from pstep.core.games.complementarity import is_feasible

    def can_meet(numbers: Iterable[int]) -> bool:
        return is_feasible(replace(game, constraints=[game.constraints[n] for n in numbers]))

    culprits = list(range(len(game.constraints)))
    if can_meet(culprits):
        return []
    for number in reversed(culprits):
        if not can_meet(fewer := [other for other in culprits if other != number]):
            culprits = fewer
    return culprits
