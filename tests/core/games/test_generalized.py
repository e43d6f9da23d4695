"""The system for constraints and Smith dynamics, held against its arithmetic, and the solver."""

import json
from fractions import Fraction
from random import Random

import pytest

from pstep.core.analyses.warnings.findings import findings
from pstep.core.engine.engine import Engine
from pstep.core.errors import Source
from pstep.core.games.complementarity import Equilibrium
from pstep.core.games.equilibrium import equilibrium_near, unique_equilibrium
from pstep.core.games.files import read_game
from pstep.core.games.report import Progress
from pstep.core.model.names import split
from pstep.core.verifier.checks import Verifier
from tests.games import bnn_player, costs, market, model_of, smith_player, tolls_and_prices


def constrained(seed):
    """A market of any shape, with constraints of each kind that some random shares meet."""
    random = Random(seed)
    game = market(seed, random.randint(1, 4), random.randint(2, 5), steep=seed % 5 == 0)
    rows = [(p, slot) for p in game["players"] for slot in p["slots"]]
    draws = [[random.randint(1, 9) for _ in p["slots"]] for p in game["players"]]
    shares = [draw / sum(own) for own in draws for draw in own]
    game["constraints"] = []
    for kind in random.sample(["at_most", "at_least", "equals"], random.randint(seed % 2, 3)):
        if kind != "equals" and random.random() < 0.5:
            constraint = {"slot": random.choice(rows)[1]}
            weights = [p["mass"] * (slot == constraint["slot"]) for p, slot in rows]
        else:
            weights = [random.choice([0, 1, 2.5, -1.25, 0.3]) for _ in rows]
            constraint = {"weights": weights}
        load = sum(weight * share for weight, share in zip(weights, shares, strict=True))
        margin = {"at_most": 0.02, "at_least": -0.02, "equals": 0}[kind]
        game["constraints"].append(constraint | {kind: round(load + margin, 4)})
    return game


@pytest.mark.parametrize("seed", range(30))
def test_each_iteration_is_its_arithmetic_and_leaves_nothing_behind(seed):
    game, smith = constrained(seed), seed % 2 == 0
    whole, scale, step = [(100, 1, "0.01"), (997, 10, "0.05"), (10**6, 1000, "0.02")][seed % 3]
    params = {
        "L": 6,
        "R": whole,
        "Q": scale,
        "euler_step": step,
        "price_step": 3,
        "smith": int(smith),
    }
    engine = Engine(model := model_of(game, **params), seed)
    now, verifier, divisor = engine.configuration, Verifier(model), int(scale / Fraction(step))
    progress, prices = Progress(now, [0] * len(game["constraints"])), [0] * len(game["constraints"])
    for iteration in range(1, 7):
        z = progress.trajectory[-1]
        for _ in range(13 if smith else 21):
            before, taken = now.copy(), engine.step()
            verifier.check_step(before, taken, now)
            progress.follow(now, taken)
            assert not taken.choice
        tolls, prices = tolls_and_prices(game, z, prices, whole, scale, 3)
        results = []
        for shares, cost, toll in zip(z, costs(game, z, whole, scale), tolls, strict=True):
            cost = list(map(sum, zip(cost, toll, strict=True)))
            results.append(
                smith_player(shares, cost, whole * divisor)
                if smith
                else bnn_player(shares, cost, whole, divisor)
            )
        assert progress.trajectory[iteration:] == [[moved for moved, _ in results]]
        assert progress.multipliers[iteration] == prices
        assert (iteration in progress.overflows) == any(spilt for _, spilt in results)
    assert engine.halted
    left = {split(name)[0] or split(name)[1][0] for m in now.by_id.values() for name in m.objects}
    assert left <= {"EXIT", "round", "base", "mu", "nu", *range(1, 5)}
    assert (findings(model), model.notes) == ([], [])


def test_the_solver_meets_the_conditions_of_an_equilibrium():
    binding = 0
    for seed in range(150):
        game = read_game(Source("g.json", json.dumps(constrained(seed))))
        found = unique_equilibrium(game)
        used = [share * (share > 1e-9) for share in found.shares]
        assert game.regret(used, found.multipliers) < 1e-6, seed
        assert [sum(used[r] for r in rows) for rows in game.rows] == pytest.approx(
            [1] * len(game.rows)
        )
        for limit, price in zip(game.limits, found.multipliers, strict=True):
            room = float(limit.bound) - sum(
                float(w) * z for w, z in zip(limit.weights, used, strict=True)
            )
            assert room > -1e-7
            assert price >= 0 or limit.is_equality
            assert room < 1e-7 or not (price or limit.is_equality)
            binding += price != 0
        shaken = Equilibrium([z * 1.0001 for z in used], [m * 0.99 for m in found.multipliers])
        assert equilibrium_near(game, shaken, 1e-9).shares == pytest.approx(used, abs=1e-6), seed
    assert binding > 80


def test_a_constraint_with_a_blank_name_is_called_by_its_slot():
    game = market(0, 2, 3)
    slot = game["players"][0]["slots"][0]
    game["constraints"] = [{"name": " ", "slot": slot, "at_most": 100}]
    assert read_game(Source("g.json", json.dumps(game))).constraints[0].name == f"slot {slot}"


def test_no_equilibrium_is_found_near_shares_that_leave_out_a_better_strategy():
    text = '{"players": [{"strategies": ["u", "v"]}], "costs": {"matrix": [[1, 0], [0, 1]]}}'
    assert (
        equilibrium_near(read_game(Source("g.json", text)), Equilibrium([1, 0], []), 0.01) is None
    )
