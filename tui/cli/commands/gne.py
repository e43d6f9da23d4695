"""`pstep gne`: solving a game with the paper's P system."""

import csv
import json
import os
import textwrap
from collections.abc import Iterator
from contextlib import ExitStack
from itertools import chain

import click

from pstep.core.errors import PstepError, Source
from pstep.core.files.text import read_text
from pstep.core.games import files
from pstep.core.games.compiler import SYSTEM, Settings, standalone
from pstep.core.games.report import Report
from pstep.core.loading.loader import locate
from pstep.core.loading.table import language_of
from pstep.snapshots.exports.tables import cell
from pstep.snapshots.format.overwriting import refuse_to_replace_work
from pstep.snapshots.inquiries.game import solve
from pstep.snapshots.inquiries.series import strategy_title, trajectory_series
from pstep.tui.cli.inputs import load_model
from pstep.tui.cli.options import command
from pstep.tui.cli.printing import progress, say, say_json, say_plot, text_output, warn

_CAP = 5000


@command
@click.argument("game", required=False)
@click.option("--iterations", type=click.IntRange(1), help="How many. Default: 10.")
@click.option(
    "--until-stable", is_flag=True, help=f"Stop when no share changes, or at --iterations ({_CAP})."
)
@click.option(
    "--resolution",
    type=click.IntRange(2),
    default=100,
    help="Objects in a population. Default: 100.",
)
@click.option(
    "--cost-scale", type=click.IntRange(1), help="Default: a hundredth of the resolution."
)
@click.option("--euler-step", default="0.01", metavar="NUMBER", help="Default: 0.01.")
@click.option("-o", "--output", metavar="TRACE", help="Save the run; with --random, the game.")
@click.option("--csv", "table", metavar="FILE", help="Save the trajectory.")
@click.option("--emit", metavar="FILE", help="Save the P system as a standalone .psys file.")
@click.option("--random", "drawn", type=int, metavar="SEED", help="Write a random game, and stop.")
@click.option("--players", type=click.IntRange(1), default=3, help="For --random. Default: 3.")
@click.option("--slots", type=click.IntRange(2), default=5, help="For --random. Default: 5.")
@click.option("--strategies", type=click.IntRange(2), help="For --random: slots for each player.")
def gne_command(
    game: str | None,
    iterations: int | None,
    until_stable: bool,
    resolution: int,
    cost_scale: int | None,
    euler_step: str,
    seed: int,
    output: str | None,
    table: str | None,
    emit: str | None,
    drawn: int | None,
    players: int,
    slots: int,
    strategies: int | None,
    as_json: bool,
) -> None:
    """Find a game's Nash equilibrium with the paper's P system, and say how good the answer is."""
    if game is None and drawn is not None:
        market = files.random_market(drawn, players, slots, strategies)
        is_json = as_json or (output or "").endswith(".json")
        with text_output(output) as file:
            file.write(json.dumps(market) + "\n" if is_json else files.as_toml(market))
        return
    if game is None or drawn is not None:
        raise click.UsageError("Give either a GAME, such as market, or --random SEED.")
    params = {"L": iterations or (_CAP if until_stable else 10), "R": resolution, "Q": cost_scale}
    given = {name: str(v) for name, v in params.items() if v} | {"euler_step": euler_step}
    path, settings = _game_file(game), Settings.of(given)
    written = [os.path.realpath(each) for each in (output, table, emit) if each]
    if len(set(written)) < len(written):
        raise click.UsageError("-o, --csv and --emit each need a file of their own.")
    for each in filter(None, (table, emit)):
        refuse_to_replace_work(each)
    model = load_model(path, given)
    with ExitStack() as stack:
        saved = [each and stack.enter_context(text_output(each)) for each in (table, emit)]
        with progress("iteration", None if until_stable else settings.L) as pulse:
            run = solve(model, seed, output, until_stable, pulse)
        report = Report(files.read_game(model.recipe.sources[0]), settings, run)
        if saved[0]:
            csv.writer(saved[0], lineterminator="\n").writerows(_trajectory_rows(report))
        if saved[1]:
            saved[1].write(standalone(report.game, settings._replace(L=len(run.trajectory) - 1)))
    if as_json:
        say_json(report.json())
        for line in report.advice():
            warn(line)
    else:
        _print(report)


def _game_file(game: str) -> str:
    path = locate("market" if game == SYSTEM and not os.path.exists(game) else game)
    if language_of(Source(path, read_text(path))) != "games":
        raise PstepError(f"{game} is not a game", hint="See one with: pstep examples market")
    return path


def _titles(report: Report) -> list[str]:
    return [
        strategy_title(player.name, name)
        for player in report.game.players
        for name in player.strategies
    ]


def _trajectory_rows(report: Report) -> Iterator[list[object]]:
    yield ["iteration", *map(cell, _titles(report))]
    for iteration, shares in enumerate(report.progress.trajectory):
        yield [iteration, *(count / report.settings.R for count in chain(*shares))]


def _print(report: Report) -> None:
    settings, trajectory, titles = report.settings, report.progress.trajectory, _titles(report)
    places, width = min(max(len(str(settings.R - 1)) - 2, 1), 8), max(map(len, titles))
    length = f"{len(trajectory) - 1:,} iterations and {report.progress.steps:,} steps"
    columns = {
        "start": [count / settings.R for count in chain(*trajectory[0])],
        "share": report.shares,
    } | ({"exact": report.exact} if report.exact else {})
    say(f"{report.game.name}, after {length}", "")
    say(" " * width + "".join(f"{title + ' %':>{places + 9}}" for title in columns))
    for title, *shares in zip(titles, *columns.values(), strict=True):
        say(
            title.ljust(width)
            + "".join(f"{100 * share:>{places + 9}.{places}f}" for share in shares)
        )
    series = trajectory_series(titles, trajectory)
    some = f", for the {len(series)} of {len(titles)} strategies that moved most"
    say("", f"Shares in % over the iterations{some * (len(series) < len(titles))}")
    say_plot(series)
    steps = report.steps_per_iteration
    say(
        "", f"Steps per iteration: {min(steps)} to {max(steps)}; the bound is {settings.most_steps}"
    )
    say(f"Regret, the most that anyone gains by switching: {report.regret:.4g}")
    if report.distance is None:
        say("The equilibrium is not known to be unique, so there is no distance to it.")
    else:
        say(f"Distance to the exact equilibrium: {report.distance:.3g} percentage points")
    for line in report.advice():
        say("", *textwrap.wrap(line, 79, break_on_hyphens=False))
