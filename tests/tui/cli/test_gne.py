import csv
import json
import tomllib
from pathlib import Path

import pytest

from tests.runs import DATA

EXPECTED = json.loads((DATA / "energy-market.json").read_text())


def test_the_report_has_the_trajectory_and_says_that_it_stalled(pstep):
    result = pstep("gne", DATA / "energy-market.toml", "--json")
    report = result.json
    assert (result.status, report["resolution"], report["steps"]) == (0, 100, 1234)
    assert report["trajectory"] == EXPECTED["trajectory"]
    assert report["exact"][0] == pytest.approx([0.411761, 0.588239], abs=1e-6)
    assert report["distance"] == pytest.approx(28 - 21.8568, abs=1e-3)
    assert report["steps_per_iteration"] == [124] * 9 + [118]
    assert "stalled in rounding" in result.err


def test_until_stable_ends_after_the_first_iteration_that_changes_nothing(pstep):
    files = "-o", "run.ptrace", "--csv", "run.csv", "--emit", "run.psys"
    report = pstep("gne", "market", "--until-stable", "--json", *files).json
    assert report["trajectory"] == EXPECTED["trajectory"][:7]
    assert list(csv.reader(Path("run.csv").read_text().splitlines()))[2][:3] == [
        "1",
        "0.49",
        "0.51",
    ]
    assert pstep("show", "run.ptrace", "--json").json["step"] == report["steps"] == 738
    assert "import" not in Path("run.psys").read_text(encoding="utf-8")
    skin = pstep("run", "run.psys", "--json").json["membranes"][0]["objects"]
    assert (skin["<EXIT,2,5,5,6>"], "<EXIT,2,5,5,7>" in skin) == (39, False)


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (["market", "--iterations", 2], "have not settled"),
        (["market", "--iterations", 3, "--until-stable"], "after 3 iterations"),
        ([DATA / "steep.toml"], "overflowed"),
        (["congestion", "--iterations", 1], "lorries: ferry"),
    ],
)
def test_the_printed_report(pstep, arguments, said):
    result = pstep("gne", *arguments)
    assert said in result.out
    assert "the bound is 136" in result.out
    assert "┤" in result.out


def test_a_finer_resolution_reaches_the_mixed_equilibrium_of_hawk_dove(pstep):
    options = "--resolution", 100_000, "--euler-step", 0.02, "--until-stable", "--json"
    report = pstep("gne", "hawk-dove", *options).json
    assert report["exact"] == [pytest.approx([2 / 3, 1 / 3])]
    assert (report["distance"] < 0.01, report["status"]) == (True, "settled")


def test_a_random_game_is_the_same_in_toml_and_json_and_emits_at_any_size(pstep):
    drawn = "gne", "--random", 7, "--players", 4, "--slots", 6, "--strategies", 5
    pstep(*drawn, "-o", "g.toml")
    Path("g.json").write_text(pstep(*drawn, "--json").out)
    assert tomllib.loads(Path("g.toml").read_text()) == json.loads(Path("g.json").read_text())
    solved = pstep("gne", "g.json", "--iterations", 1, "--emit", "g.psys", "-o", "a.ptrace")
    pstep("run", "g.psys", "-o", "b.ptrace")
    assert (solved.status, pstep("diff", "a.ptrace", "b.ptrace").status) == (0, 0)


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        (["multiply"], "is not a game"),
        (["market", "--euler-step", "0.03"], "must be a positive whole number"),
        (["market", "--euler-step", "0"], "must be a positive whole number"),
        (["g.toml", "--csv", "g.toml"], "left alone"),
        ([], "either a GAME"),
    ],
)
def test_wrong_options_are_refused(pstep, arguments, complaint):
    Path("g.toml").write_text((DATA / "steep.toml").read_text())
    result = pstep("gne", *arguments)
    assert result.status == 2
    assert complaint in result.err


def test_a_game_is_solved_only_in_maximally_parallel_steps(pstep):
    assert pstep("gne", "hawk-dove", "--iterations", 1, "--mode", "maximally_parallel").status == 0
    refused = pstep("gne", "hawk-dove", "--mode", "flat")
    assert (refused.status, "the mode flat has no meaning" in refused.err) == (2, True)
