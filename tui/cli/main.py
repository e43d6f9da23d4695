"""The `pstep` command: finding the subcommand, and turning its end into an exit status."""

import os
import sys
from importlib import import_module

import click

from pstep.core.errors import PstepError, file_error, printable, suggest
from pstep.core.files.output import ReaderGone
from pstep.core.files.pipes import rereadable
from pstep.core.limits import TooDeep
from pstep.core.version import RELEASE
from pstep.tui import notices

_TASKS = {
    "Debug in the terminal": ("debug", "replay"),
    "Run a model": ("run", "check", "examples"),
    "Ask about all of a model's runs": ("explore", "sweep"),
    "Look at a recorded run": ("show", "summary", "find", "watch", "carpet", "raster", "diff"),
    "Find out why": ("why", "origin", "choices", "branch", "coverage", "verify"),
    "Share and publish": ("draw", "export", "note"),
    "Solve a game": ("gne",),
    "Learn and teach": ("learn", "quiz", "slow"),
}
"""The commands, as the help groups them. Each is a file in commands/."""
_COMMANDS = [name for names in _TASKS.values() for name in names]
_BAD_INPUT, _INTERRUPTED, _BROKEN_PIPE = 2, 130, 141


def _command(name: str) -> click.Command:
    module = import_module(f"pstep.tui.cli.commands.{name}")
    command: click.Command = getattr(module, f"{name}_command")
    return command


class _Commands(click.Group):
    """Imports a command only when it is used, and takes a bare file for `debug` or `replay`."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        return _command(cmd_name) if cmd_name in _COMMANDS else None

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        width = max(map(len, _COMMANDS))
        for task, names in _TASKS.items():
            rows = ((name.ljust(width), _command(name).get_short_help_str(200)) for name in names)
            with formatter.section(task):
                formatter.write_dl(list(rows))

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        if args and args[0] not in (*_COMMANDS, "--help", "-h", "--version"):
            from pstep.core import examples

            first = args[0]
            if first.replace("-", "").isalpha() and first[0] != "-":
                known = [*_COMMANDS, *examples.paths()]
                if first not in known and not os.path.exists(first):
                    message = f"there is no command, file or bundled example {first}"
                    raise PstepError(message, hint=suggest(first, known))
            args = ["debug", *args]
        return super().parse_args(ctx, args)


@click.group(
    cls=_Commands,
    invoke_without_command=True,
    context_settings={"help_option_names": ["-h", "--help"]},
)
@click.version_option(RELEASE, message="pstep %(version)s")
@click.pass_context
def pstep(context: click.Context) -> None:
    """A time-travel debugger for P systems.

    `pstep MODEL` opens the debugger on a file or a bundled example, `pstep TRACE` replays a saved
    run, and `pstep` alone opens the start screen. `pstep COMMAND --help` lists a command's options.
    """
    if context.invoked_subcommand is None:
        from pstep.tui.cli.launch import open_app

        open_app(None)


def run(arguments: list[str]) -> int:
    """Run one command line, and return its exit status."""
    sys.set_int_max_str_digits(0)
    try:
        with rereadable(), notices.told_to(_warn):
            status = pstep.main(arguments, "pstep", standalone_mode=False)
        sys.stdout.flush()
    except click.ClickException as error:
        error.show()
        return _BAD_INPUT
    except (click.Abort, KeyboardInterrupt):
        return _INTERRUPTED
    except ReaderGone:
        return _BROKEN_PIPE
    except PstepError as error:
        return _refuse(error)
    except OSError as error:
        return _refuse(file_error("write", error.filename or "the output", error))
    except RecursionError:
        return _refuse(TooDeep())
    except MemoryError:
        return _refuse(PstepError("out of memory"))
    return status if isinstance(status, int) else 0


def _refuse(error: PstepError) -> int:
    print(f"error: {error}", file=sys.stderr)
    return _BAD_INPUT


def _warn(text: str) -> None:
    print(f"warning: {printable(text)}", file=sys.stderr)
