"""Each file in tests/data/faults/games says in its comment what is right."""

import json

import pytest

from pstep.core.errors import Source
from pstep.core.games.files import read_game
from pstep.core.loading.loader import load_text
from pstep.snapshots import record
from pstep.snapshots.inquiries.game import is_game
from pstep.tui.cli.inputs import opened
from tests.runs import DATA, refusal

GAMES = DATA / "faults" / "games"
GAME = '{"players": [{"strategies": ["u", "v"]}], "payoffs": {"matrix": [[1, 2], [2, 1]]}}'


def test_only_a_game_is_a_game(market_trace):
    record(load_text("init [a]_1\nRS_{5,47}: [a -> b]_1"), "t.ptrace")
    with opened("t.ptrace") as other, opened(str(market_trace)) as market:
        assert (is_game(other), is_game(market)) == (False, True)


def test_a_file_with_no_game_says_so_and_names_both_kinds(pstep):
    result = pstep("gne", GAMES / "empty.toml")
    assert result.status == 2
    assert all(words in result.err for words in ("holds no game", "energy market", "matrix game"))


@pytest.mark.parametrize(
    "text",
    [
        (GAMES / "trailing-comma.json").read_text(encoding="utf-8"),
        GAME.replace("1]]", "1,],\n]"),
        f"```json\n{GAME}\n```\n",
        f"Here is the game:\n\n```\n{GAME}\n```\nIt has one player.",
        f"// a game\n{GAME} /* of two strategies */",
        '~~~toml\n[[players]]\nstrategies = ["u", "v"]\n[payoffs]\nmatrix = [[1, 2], [2, 1]]\n~~~',
    ],
)
def test_a_game_is_read_as_people_save_it(text):
    game = read_game(Source("g.json", text))
    assert game.matrix == [{0: -1, 1: -2}, {0: -2, 1: -1}]
    assert load_text(text, name="g.json").rules


@pytest.mark.parametrize("name", ["p \\to q", "\\lambda, ] // #", "the “best” game", "```"])
def test_a_name_in_valid_json_is_kept(name):
    text = json.dumps(json.loads(GAME) | {"name": name}, ensure_ascii=False)
    assert read_game(Source("g.json", text)).name == name


@pytest.mark.parametrize(
    ("text", "error"),
    [
        ("null", "must be a table of keys, not null"),
        (f"[{GAME}]", "must be a table of keys, not a list"),
        ("{}", "holds no game"),
        (GAME.replace("2, 1", "null, 1"), "matrix needs finite numbers, not null"),
        (GAME.replace("2, 1", "true, 1"), "not true"),
        (GAME.replace("2, 1", "[2.5], 1"), "not a list"),
        (GAME.replace("2, 1", "None, 1"), "JSON spells these null"),
        (GAME.replace('"', "'"), "double quotes"),
        (f"```\n{GAME}\n```\n```\n{GAME}\n```", ":4:1: this is a second block"),
        ('{"price_slope": [1], "base_price": [1], "players": [{"slots": [null]}]}', "has null"),
    ],
)
def test_a_wrong_game_is_refused_in_the_words_of_its_file(text, error):
    assert error in refusal(text, "g.json")
