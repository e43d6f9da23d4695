"""Random games, and one iteration of the paper's arithmetic in plain integers."""

import json
from fractions import Fraction
from math import ceil, floor
from pathlib import Path
from random import Random

from pstep.core import load
from pstep.core.games.files import random_market


def market(seed, players, slots, steep=False, strategies=None):
    game, random = random_market(seed, players, slots, strategies), Random(seed)
    for player in game["players"] if steep else ():
        player["alpha"] = [random.choice([1, 30, 200, 900]) for _ in player["slots"]]
    return game


def model_of(game, **params):
    Path("game.json").write_text(json.dumps(game))
    return load("game.json", params)


def costs(game, z, whole, scale):
    """From the paper's equation: S = diag(Cᵀ D C) + Rᵀ R."""
    rows = [(k, at) for k, p in enumerate(game["players"]) for at in range(len(p["slots"]))]
    found = [[] for _ in z]

    def exact(number):
        return Fraction(str(number))

    for k, at in rows:
        me = game["players"][k]
        slot = me["slots"][at]
        cost = ceil(whole * scale * (exact(game["base_price"][slot - 1]) + exact(me["beta"][at])))
        for j, its in rows:
            other = game["players"][j]
            slope = exact(game["price_slope"][slot - 1]) * (other["slots"][its] == slot)
            entry = slope * (1 + (j == k)) + exact(me["alpha"][at]) * ((j, its) == (k, at))
            cost += floor(scale * entry * exact(other["mass"])) * z[j][its]
        found[k].append(cost)
    return found


def div(value, divisor):
    return value // divisor + (value % divisor >= divisor // 2 + 1)


def one_player(shares, cost, whole, divisor):
    """The mean, the excess payoffs, the rates, and the new shares before any repair."""
    mean = div(sum(z * c for z, c in zip(shares, cost, strict=True)), whole)
    excess = [max(mean - c, 0) for c in cost]
    rates = [q - div(z * sum(excess), whole) for z, q in zip(shares, excess, strict=True)]
    moved = [
        z + (1 if r > 0 else -1) * div(abs(r), divisor) for z, r in zip(shares, rates, strict=True)
    ]
    return mean, excess, rates, moved
