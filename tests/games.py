"""Random games, and one iteration of the paper's arithmetic in plain integers."""

import json
from collections import Counter
from fractions import Fraction
from math import ceil, floor
from pathlib import Path
from random import Random

from pstep.core import load
from pstep.core.errors import Source
from pstep.core.games.equilibrium import unique_equilibrium
from pstep.core.games.files import random_market, read_game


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


def smith_player(shares, cost, divisor):
    """The new shares, and whether a flow was cut short."""
    moved, has_overflowed = list(shares), False
    for i, left in enumerate(shares):
        for j in range(len(shares)):
            wanted = div(shares[i] * max(cost[i] - cost[j], 0), divisor)
            flow = min(wanted, left)
            left, has_overflowed = left - flow, has_overflowed or flow < wanted
            moved[i] -= flow
            moved[j] += flow
    return moved, has_overflowed


def bnn_player(shares, cost, whole, divisor):
    """As in the paper, but the sum is repaired in the order of the strategies."""
    moved, dealt = one_player(shares, cost, whole, divisor)[3], []
    for share in moved[:-1]:
        dealt.append(min(max(share, 0), whole - sum(dealt)))
    return [*dealt, whole - sum(dealt)], min(moved) < 0


def tolls_and_prices(game, z, prices, whole, scale, price_step):
    """From docs/games.md: what the prices add to each cost, and the next prices. One bound each."""
    precision, players = 10**9, game["players"]
    tolls, following = [[0] * len(own) for own in z], []
    masses = [Fraction(str(player["mass"])) for player in players]
    for constraint, price in zip(game["constraints"], prices, strict=True):
        turn, flat = -1 if "at_least" in constraint else 1, iter(constraint.get("weights", ()))
        bound = turn * Fraction(
            str(next(v for k, v in constraint.items() if k[:2] in ("at", "eq")))
        )
        w = [
            [
                turn
                * (
                    mass * (slot == constraint["slot"])
                    if "slot" in constraint
                    else Fraction(str(next(flat)))
                )
                for slot in player["slots"]
            ]
            for player, mass in zip(players, masses, strict=True)
        ]
        bound -= sum(map(min, w))
        w = [[weight - min(own) for weight in own] for own in w]
        rate = (
            price_step
            * scale
            * precision
            / (max(max(own) ** 2 / m for own, m in zip(w, masses, strict=True)) or 1)
        )
        overload = -round(rate * whole * bound)
        for k, own in enumerate(w):
            for i, weight in enumerate(own):
                paid = weight if price >= 0 else max(own) - weight
                tolls[k][i] += round(precision * paid / masses[k]) * abs(price)
                overload += round(rate * weight) * z[k][i]
        price += (1 if overload > 0 else -1) * div(abs(overload), precision)
        following.append(price if "equals" in constraint else max(price, 0))
    return [[div(toll, precision) for toll in own] for own in tolls], following


def with_capacity(seed):
    """A market of the paper's shape, with one slot held to 50 to 70% of its free load."""
    game, random = market(seed, 3, 5), Random(seed)
    shares = iter(unique_equilibrium(read_game(Source("g.json", json.dumps(game)))).shares)
    loads = Counter()
    for player in game["players"]:
        for slot in player["slots"]:
            loads[slot] += player["mass"] * next(shares)
    slot = random.choice(sorted(loads))
    return game | {
        "constraints": [{"slot": slot, "at_most": round(loads[slot] * random.uniform(0.5, 0.7), 2)}]
    }
