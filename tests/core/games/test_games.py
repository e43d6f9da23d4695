from collections import Counter
from fractions import Fraction
from random import Random

import pytest

from pstep.core.engine.engine import Engine
from pstep.core.errors import Source
from pstep.core.games.equilibrium import unique_equilibrium
from pstep.core.games.files import as_toml, read_game
from pstep.core.games.game import Game, Player
from pstep.core.games.report import Progress
from pstep.core.loading.loader import load_text
from pstep.core.model.names import split
from tests.games import costs, market, model_of, one_player
from tests.runs import DATA, refusal


@pytest.mark.parametrize("whole", [100, 10_000])
def test_each_iteration_equals_the_arithmetic_and_the_halt_is_clean(whole):
    seen = Counter()
    for seed in range(14):
        random = Random(seed)
        game = market(seed, random.randint(1, 4), random.randint(2, 5), steep=seed % 2)
        engine = Engine(model_of(game, L=4, R=whole), seed)
        progress = Progress(engine.configuration)
        while not engine.halted:
            progress.follow(engine.configuration, engine.step())
        assert len(progress.trajectory) == 5
        for before, after in zip(progress.trajectory, progress.trajectory[1:], strict=False):
            for old, new, cost in zip(
                before, after, costs(game, before, whole, whole // 100), strict=True
            ):
                moved = one_player(old, cost, whole, whole)[-1]
                assert sum(new) == whole and min(new) >= 0
                if min(moved) < 0 or max(moved) > whole:
                    seen["clipped"] += 1
                    if sum(share > 0 for share in moved) == 1 and max(moved) >= whole:
                        assert new == [whole * (share > 0) for share in moved]
                    continue
                seen["exact" if sum(moved) == whole else "repaired"] += 1
                assert sum(abs(a - b) for a, b in zip(new, moved, strict=True)) == abs(
                    sum(moved) - whole
                )
        left = {name for m in engine.configuration.membranes for name in m.objects}
        assert {split(name)[0] or split(name)[1][0] for name in left} <= {"EXIT", "INIT", "err"}
    assert min(seen[kind] for kind in ("exact", "repaired", "clipped")) > 5


def test_the_steep_game_is_not_corrupted_by_a_leftover():
    def trajectory(**params):
        engine = Engine(
            load_text((DATA / "steep.toml").read_text(), name="steep.toml", params=params)
        )
        progress = Progress(engine.configuration)
        while not engine.halted and len(progress.trajectory) < 11:
            progress.follow(engine.configuration, engine.step())
        return [shares[1] for shares in progress.trajectory]

    right, printed = trajectory(), trajectory(as_printed=1)
    assert next(pair for pair in zip(right, printed, strict=True) if pair[0] != pair[1]) == (
        [96, 4],
        [0, 100],
    )


def landmarks(game, k, z, cost):
    """What the paper shows for player k: a bound on the step, and counts by label and object."""
    slots = game["players"][k - 1]["slots"]
    first = sum(len(p["slots"]) for p in game["players"][: k - 1]) + 1
    mean, excess, rates, moved = one_player(z, cost, 100, 100)
    me, total = str(k), sum(excess)

    def each(*shown):
        return {
            (label.format(i=i, k=k), name.format(i=i, k=k, l=first + at)): counts[at]
            if isinstance(counts, list)
            else counts
            for at, i in enumerate(slots)
            for label, name, counts in shown
        }

    home, taken = "S_{{{i},{k}}}", [q - rate for q, rate in zip(excess, rates, strict=True)]
    return [
        (8, each((me, "<a,{k},{i},{l}>", cost), ("P", "y_6", 1))),
        (10, each((me, "mult_0", len(slots)))),
        (
            12,
            each(
                ("MULT_{{{i},{k}}}", "b", cost),
                ("UPD_{{{i},{k}}}", "neg_{i}", cost),
                (me, "rem", len(slots)),
            ),
        ),
        (
            56,
            each(
                ("ACUM_{k}", "y_{{2,0}}", 1),
                ("ACUM_{k}", "pos", sum(a * b for a, b in zip(z, cost, strict=True))),
            ),
        ),
        (59, each((me, "y_{{3,0}}", 1), (me, "pos", mean))),
        (
            66,
            each(
                (me, "y_{{3,7,{i}}}", 1),
                (me, "q", total),
                (me, "q_{i}", excess),
                ("MULT2_{{{i},{k}}}", "prod", z),
            ),
        ),
        (70, each(("MULT2_{{{i},{k}}}", "b", total), (me, "rem", len(slots)))),
        (113, each((me, "f_1", len(slots)), (me, "d_{i}", [share * total for share in z]))),
        (117, each((home, "y_{{4,3}}", 1), (home, "zneg", taken), (home, "s_1", excess))),
        (
            118,
            each(
                (home, "y_{{5,0}}", 1),
                (home, "zvarp", [max(r, 0) for r in rates]),
                (home, "zvarn", [max(-r, 0) for r in rates]),
                (home, "c", z),
            ),
        ),
        (
            121,
            each(
                (home, "y_{{5,3}}", 1),
                (home, "p_1", moved),
                (home, "comp", [100 - m for m in moved]),
            ),
        ),
        (
            122,
            each(
                (me, "y_{{5,4}}", 1),
                (me, "w_{i}", moved),
                (me, "compw_{i}", [100 - m for m in moved]),
            ),
        ),
        (123, each((me, "y_{{5,5}}", 1), (me, "v", 100))),
        (130, each(("0", "y_{{5,12,{k}}}", 1), ("RES_{{{i},{k}}}", "<AUX,1>", 1))),
        (136, each(("P", "y_0", 1), ("RES_{{{i},{k}}}", "<AUX,1>", 1))),
    ]


@pytest.mark.parametrize("players", [2, 3, 10, 50])
def test_an_iteration_takes_at_most_136_steps_and_passes_every_landmark(players):
    game = market(players, players, 5, strategies=2 if players == 50 else None)
    for player in game["players"][::2]:
        # A share of 64 or more has seven bits, and takes the multiplier longest.
        player["start"] = [0.7] + [0.3 / (len(player["slots"]) - 1)] * (len(player["slots"]) - 1)
    engine = Engine(model_of(game, L=2))
    progress = Progress(engine.configuration)
    start, where = progress.trajectory[0], {m.label: m for m in engine.configuration.membranes}
    awaited = [
        landmarks(game, k + 1, start[k], cost) for k, cost in enumerate(costs(game, start, 100, 1))
    ]
    while any(awaited):
        progress.follow(engine.configuration, engine.step())
        for own in filter(None, awaited):
            bound, counts = own[0]
            assert engine.configuration.step <= bound, counts
            if all(
                where[label].objects.get(name, 0) == count
                for (label, name), count in counts.items()
            ):
                del own[0]
    assert progress.beginnings == [0, 136]


def test_the_solver_finds_the_published_equilibrium():
    game = read_game(Source("m.toml", (DATA / "energy-market.toml").read_text()))
    published = [41.1761, 58.8239, 34.9398, 21.8568, 43.2034, 40.4649, 24.1221, 35.413]
    assert [100 * share for share in unique_equilibrium(game).shares] == pytest.approx(
        published, abs=1e-4
    )


def test_nobody_regrets_the_solvers_equilibria_even_with_unused_strategies():
    unused = 0
    for seed in range(30):
        game = read_game(Source("m.toml", as_toml(market(seed, 12, 4, steep=seed % 2))))
        exact = [share if share > 1e-9 else 0 for share in unique_equilibrium(game).shares]
        assert game.regret(exact) < 1e-6
        unused += exact.count(0)
    assert unused > 0


@pytest.mark.parametrize(
    ("matrix", "expected"),
    [
        ([[0, 1, -1], [-1, 0, 1], [1, -1, 0]], [1 / 3] * 3),
        ([[1, 3], [0, 2]], [0, 1]),
        ([[0, 1], [1, 0]], None),
        ([[1, 1], [1, 1]], None),
    ],
    ids=["rock-paper-scissors", "prisoner's dilemma", "coordination", "indifference"],
)
def test_an_equilibrium_is_given_only_where_it_is_unique(matrix, expected):
    player = Player("p", list("abc"[: len(matrix)]), list(range(len(matrix))))
    rows = [dict(enumerate(map(Fraction, row))) for row in matrix]
    found = unique_equilibrium(Game("g", [player], rows, [Fraction(0)] * len(rows)))
    assert (found and found.shares) == (expected and pytest.approx(expected))


@pytest.mark.parametrize(
    ("old", "new", "complaint"),
    [
        (
            "[5.05, 7.75, 3.82]",
            "[5.05, 7.75]",
            "g.toml:13:1: player 2: alpha has 2 entries, but slots has 3",
        ),
        ("[1, 3, 5]", "[1, 3, 6]", "player 2: slots has 6, but the slots are 1 to 5"),
        ("[1, 2, 4]", "[1, 2, 2]", "player 3: slots has 2 twice"),
        ("[3, 5]", "[3]", "player 1: slots needs at least two"),
        ("mass = 3.96", 'name = "mill"\nmass = 0', "player 2 (mill): mass must be more than 0"),
        ("beta = [0.17", "betta = [0.17", "player 3: betta is not a key here"),
        ("0.72", "nan", "player 2: beta needs finite numbers, not NaN"),
        (
            "mass = 3.39",
            'mass = "3.39"',
            'player 1: mass needs finite numbers, not the text "3.39"',
        ),
        ("mass = 3.39", "mass = true", "player 1: mass needs finite numbers"),
        ("mass = 3.39", "mass = 3\nstart = [50, 50]", "player 1: start needs shares"),
        ("mass = 3.39", "", "player 1: mass is missing"),
        ("2.27, ", "", "base_price has 4 entries, but price_slope has 5"),
        ("mass = 3.39", "mass = 3,39", "g.toml:6:9: expected newline"),
    ],
)
def test_a_wrong_game_names_the_player_and_the_key(old, new, complaint):
    assert complaint in refusal(
        (DATA / "energy-market.toml").read_text().replace(old, new), "g.toml"
    )
