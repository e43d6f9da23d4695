"""`@command`, which makes a function a command, and the options that commands share."""

import sys
from collections.abc import Callable
from contextlib import redirect_stdout
from functools import wraps
from inspect import signature
from typing import Any

import click

from pstep.core import limits
from pstep.core.errors import PstepError, printable
from pstep.core.files.output import descriptor_of, require_writable
from pstep.core.model.modes import Mode
from pstep.snapshots.format.overwriting import is_foreign


def assignments(
    _: click.Context, option: click.Parameter, texts: tuple[str, ...]
) -> dict[str, str]:
    found, is_train = {}, option.name == "inputs"
    for text in texts:
        name, equals, value = text.rpartition("=") if is_train else text.partition("=")
        if not (equals and name.strip() and (value.strip() or is_train)):
            form = "ID=TRAIN" if is_train else "NAME=VALUE"
            raise PstepError(f"{option.opts[0]} {text} is not of the form {form}")
        found[name.strip()] = value.strip()
    return found


def _set_limits(context: click.Context, option: click.Parameter, texts: tuple[str, ...]) -> None:
    for name, value in assignments(context, option, texts).items():
        if not value.isdecimal():
            raise PstepError(f"the limit {name} must be a whole number, not {value}")
        limits.set_limit(name, int(value))


_SHARED = {
    "model": click.argument("model"),
    "trace": click.argument("trace"),
    "params": click.option(
        "-p",
        "--param",
        "params",
        multiple=True,
        metavar="NAME=VALUE",
        callback=assignments,
        help="Set a parameter of the model.",
    ),
    "mode": click.option(
        "--mode", metavar="NAME", help=f"In place of the model's own: {', '.join(Mode)}."
    ),
    "seed": click.option("--seed", default=0, help="Decides the run's choices. Default: 0."),
    "breaks": click.option(
        "--break",
        "breaks",
        multiple=True,
        metavar="CONDITION",
        help="Stop where this hits. Repeatable.",
    ),
    "step": click.option("--step", type=int, help="The step. Default: the last."),
    "inside": click.option(
        "--in", "inside", default="", metavar="MEMBRANE", help="A label, a path or an @id."
    ),
    "most": click.option(
        "--most",
        type=click.IntRange(2),
        default=20,
        help="Options listed per conflict. Default: 20.",
    ),
    "branch": click.option("--branch", default=0, help="Read this branch, not the first run."),
    "as_json": click.option("--json", "as_json", is_flag=True, help="Print the result as JSON."),
}
_input = click.option(
    "--input",
    "inputs",
    multiple=True,
    metavar="ID=TRAIN",
    callback=assignments,
    help="Replace the spike train of an input, as in x=0101.",
)
_limit = click.option(
    "--limit",
    multiple=True,
    metavar="NAME=N",
    callback=_set_limits,
    expose_value=False,
    is_eager=True,
    help="Raise a size limit.",
)


class FlagOrPicture(click.Option):
    """A flag that a picture's name may follow. Alone, it has the value ""."""


class _Command(click.Command):
    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        flags = {flag for p in self.params if isinstance(p, FlagOrPicture) for flag in p.opts}
        marked = [
            f"{word}=" if word in flags and not _names_picture(following) else word
            for word, following in zip(args, [*args[1:], ""], strict=False)
        ]
        return super().parse_args(ctx, marked)


def _names_picture(word: str) -> bool:
    """Also one of a kind that is then refused."""
    return is_foreign(word) or word.lower().endswith((".tex", ".csv"))


def command(function: Callable[..., Any]) -> click.Command:
    """A parameter with no Click decorator of its own gets the one in `_SHARED`, by its name."""

    @wraps(function)
    def minding_its_output(**given: Any) -> Any:
        """A wrong `-o` is refused before any work. One that is standard output has it alone."""
        if inputs := given.pop("inputs", None):
            from pstep.core.loading.inputs import as_params

            given["params"] = given["params"] | as_params(inputs)
        for path in map(given.get, ("output", "table", "emit") if "form" not in given else ()):
            if path and is_foreign(path):
                click.echo(printable(f"warning: {path} will not be what its ending says"), err=True)
        if (output := given.get("output")) not in (None, "-"):
            require_writable(output)
            if descriptor_of(output) == 1:
                with redirect_stdout(sys.stderr):
                    return function(**given)
        return function(**given)

    made = click.command(cls=_Command)(minding_its_output)
    names = list(signature(function).parameters)
    for name in set(names) - {declared.name for declared in made.params}:
        _SHARED[name](made)
    for declared in made.params:
        if isinstance(declared.type, click.types.IntParamType):
            declared.metavar = declared.metavar or "N"
    made.params.sort(key=lambda declared: names.index(declared.name or ""))
    return _limit(_input(made) if "params" in names else made)
