"""`pstep gne`: solving a game with a P system."""

import csv
import json
import math
import os
import textwrap
from collections.abc import Callable, Iterator
from contextlib import ExitStack, suppress
from itertools import chain
from typing import TYPE_CHECKING

import click

from pstep.core.errors import PstepError, Source
from pstep.core.files.text import read_text
from pstep.core.games import files
from pstep.core.games.compiler import SYSTEM, Settings, standalone
from pstep.core.games.game import Game
from pstep.core.games.report import Progress, Report
from pstep.core.loading.loader import locate
from pstep.core.loading.table import language_of
from pstep.core.model.modes import Mode
from pstep.snapshots.exports.tables import cell
from pstep.snapshots.format.overwriting import refuse_to_replace_work
from pstep.snapshots.inquiries.charts import game_charts
from pstep.snapshots.inquiries.game import solve
from pstep.snapshots.inquiries.series import strategy_title, trajectory_series
from pstep.snapshots.plots.files import require_plot, write_plot
from pstep.tui.cli.inputs import load_model
from pstep.tui.cli.options import command
from pstep.tui.cli.printing import progress, say, say_json, say_plot, text_output, warn

if TYPE_CHECKING:
    from pstep.core.games.tuning import Tuning

_CAP = 5000
_FLAGS = {
    "L": "--iterations",
    "R": "--resolution",
    "Q": "--cost-scale",
    "euler_step": "--euler-step",
    "price_step": "--price-step",
}


def _positive(_: click.Context, option: click.Parameter, text: str | None) -> float | None:
    with suppress(ValueError):
        if text is None or 0 < float(text) < math.inf:
            return float(text) if text else None
    raise PstepError(f"--within needs a positive number of percentage points, not {text}")


@command
@click.argument("game", required=False)
@click.option(
    "--within",
    metavar="POINTS",
    callback=_positive,
    help="Choose all other settings, and run until the shares are this near an equilibrium.",
)
@click.option(
    "--dynamics",
    type=click.Choice(["bnn", "smith"], case_sensitive=False),
    help="Default: bnn, as in the paper.",
)
@click.option("--mode", metavar="NAME", help="Only maximally_parallel has a meaning here.")
@click.option("--iterations", type=click.IntRange(1), help="How many. Default: 10.")
@click.option(
    "--until-stable", is_flag=True, help=f"Stop when no share changes, or at --iterations ({_CAP})."
)
@click.option(
    "--resolution",
    type=click.IntRange(2),
    help="Objects in a population. Default: 100.",
)
@click.option(
    "--cost-scale", type=click.IntRange(1), help="Default: a hundredth of the resolution."
)
@click.option("--euler-step", metavar="NUMBER", help="Default: 0.01.")
@click.option(
    "--price-step", metavar="NUMBER", help="How fast constraints' prices move. Default: 1."
)
@click.option("-o", "--output", metavar="TRACE", help="Save the run; with --random, the game.")
@click.option("--csv", "table", metavar="FILE", help="Save the trajectory.")
@click.option("--plot", metavar="FILE", help="Plot the trajectory in an .svg, .pdf or .png file.")
@click.option("--emit", metavar="FILE", help="Save the P system as a standalone .psys file.")
@click.option("--random", "drawn", type=int, metavar="SEED", help="Write a random game, and stop.")
@click.option("--players", type=click.IntRange(1), default=3, help="For --random. Default: 3.")
@click.option("--slots", type=click.IntRange(2), default=5, help="For --random. Default: 5.")
@click.option("--strategies", type=click.IntRange(2), help="For --random: slots for each player.")
def gne_command(
    game: str | None,
    within: float | None,
    dynamics: str | None,
    mode: str | None,
    iterations: int | None,
    until_stable: bool,
    resolution: int | None,
    cost_scale: int | None,
    euler_step: str | None,
    price_step: str | None,
    seed: int,
    output: str | None,
    table: str | None,
    plot: str | None,
    emit: str | None,
    drawn: int | None,
    players: int,
    slots: int,
    strategies: int | None,
    as_json: bool,
) -> int:
    """Find a game's Nash equilibrium with a P system, and say how good the answer is."""
    if mode is not None and Mode.named(mode) is not Mode.MAXIMALLY_PARALLEL:
        hint = "A game's system does its arithmetic in maximally parallel steps."
        raise PstepError(f"the mode {mode} has no meaning for solving a game", hint=hint)
    if game is None and drawn is not None:
        if plot is not None:
            raise click.UsageError("--random only writes a game, so there is nothing to plot.")
        market = files.random_market(drawn, players, slots, strategies)
        is_json = as_json or (output or "").endswith(".json")
        with text_output(output) as file:
            file.write(json.dumps(market) + "\n" if is_json else files.as_toml(market))
        return 0
    if game is None or drawn is not None:
        raise click.UsageError("Give either a GAME, such as market, or --random SEED.")
    params = {"L": iterations or (_CAP if until_stable or within else 10), "R": resolution}
    chosen = {"Q": cost_scale, "euler_step": euler_step, "price_step": price_step}
    given = {name: str(value) for name, value in (params | chosen).items() if value is not None}
    if dynamics:
        given["smith"] = str(int(dynamics == "smith"))
    path, read = _read(game)
    written = [os.path.realpath(each) for each in (output, table, plot, emit) if each]
    if len(set(written)) < len(written):
        raise click.UsageError("--plot, -o, --csv and --emit each need a file of their own.")
    for each in filter(None, (table, emit)):
        refuse_to_replace_work(each)
    if plot is not None:
        require_plot(plot)

    def run(
        params: dict[str, str], is_over: Callable[[Progress], bool], to: str | None = None
    ) -> Progress:
        model = load_model(path, params)
        with progress("iteration", None if until_stable or within else int(params["L"])) as pulse:
            return solve(model, seed, to, is_over, pulse)

    with ExitStack() as stack:
        saved = [each and stack.enter_context(text_output(each)) for each in (table, emit)]
        if within:
            from pstep.core.games.tuning import tune

            tuning = tune(read, within, given, run)
            report = tuning.report
            if output:
                report.progress = run(tuning.params, lambda _: False, output)
        else:
            tuning, settings = None, Settings.of(given)
            report = Report(
                read, settings, run(given, lambda now: until_stable and now.is_stable, output)
            )
        if saved[0]:
            csv.writer(saved[0], lineterminator="\n").writerows(_trajectory_rows(report))
        if saved[1]:
            length = len(report.progress.trajectory) - 1
            saved[1].write(standalone(read, report.settings._replace(L=length)))
    _tell(report, tuning, within, seed, as_json)
    if plot:
        names = [(player.name, player.strategies) for player in read.players]
        write_plot(plot, *game_charts(names, report.progress.trajectory, report.exact))
    return int(bool(tuning and tuning.failure))


def _read(game: str) -> tuple[str, Game]:
    path = locate("market" if game == SYSTEM and not os.path.exists(game) else game)
    source = Source(os.path.basename(path), read_text(path))
    if language_of(source) != "games":
        raise PstepError(f"{game} is not a game", hint="See one with: pstep examples market")
    read = files.read_game(source)
    if error := files.repeated_name(source):
        raise error
    return path, read


def _tell(
    report: Report, tuning: "Tuning | None", within: float | None, seed: int, as_json: bool
) -> None:
    result, remarks = report.json(), report.advice()
    if tuning:
        flags = [
            "--dynamics",
            "smith" if report.settings.smith else "bnn",
            *["--seed", str(seed)] * bool(seed),
        ]
        for name, flag in _FLAGS.items():
            flags += [flag, tuning.params[name]] * (
                name != "price_step" or bool(report.game.constraints)
            )
        reached = {"points": within, "reached": not tuning.failure, "distance": tuning.distance}
        result["within"] = reached | {"reason": tuning.failure or None, "options": flags}
        outcome = f"are within {within:g} points of an equilibrium"
        if tuning.failure:
            outcome = f"did not get within {within:g} points of an equilibrium: {tuning.failure}"
        remarks = [f"The shares {outcome}."] if tuning.failure or not as_json else []
    if as_json:
        say_json(result)
        for line in remarks:
            warn(line)
        return
    _print(report)
    for line in remarks:
        say("", *textwrap.wrap(line, 79, break_on_hyphens=False))
    if tuning:
        say("To repeat this run:", f"  {' '.join(flags)}")


def _constraint_lines(report: Report) -> Iterator[str]:
    rows = [["", "load", "bound", "price", *["exact price"] * bool(report.solution)]]
    for at, constraint in enumerate(report.game.constraints):
        load, prices = (
            constraint.load(report.shares),
            filter(None, (report.prices, report.exact_prices)),
        )
        rows.append(
            [
                constraint.name,
                f"{load:.5g}",
                constraint.bounds_in_words,
                *(f"{each[at]:.4g}" for each in prices),
            ]
        )
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for name, *cells in rows:
        yield "   ".join([name.ljust(widths[0]), *map(str.rjust, cells, widths[1:])])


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
    if report.game.constraints:
        say("", *_constraint_lines(report))
    series = trajectory_series(titles, trajectory)
    some = f", for the {len(series)} of {len(titles)} strategies that moved most"
    say("", f"Shares in % over the iterations{some * (len(series) < len(titles))}")
    say_plot(series)
    steps = report.steps_per_iteration
    span = " to ".join(map(str, sorted({min(steps), max(steps)})))
    say(
        "",
        f"Steps per iteration: {span}; the bound is {settings.most_steps(report.game)}",
    )
    say(f"Regret, the most that anyone gains by switching: {report.regret:.4g}")
    if report.distance is None:
        say("The equilibrium is not known to be unique, so there is no distance to it.")
    else:
        say(f"Distance to the exact equilibrium: {report.distance:.3g} percentage points")
