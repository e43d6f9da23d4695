"""`pstep examples`: the bundled models."""

import sys

import click

from pstep.core.errors import PstepError, suggest
from pstep.core.examples import paths, title
from pstep.core.files.text import read_text
from pstep.tui.cli.options import command
from pstep.tui.cli.printing import say, say_json


@command
@click.argument("name", required=False)
def examples_command(name: str | None, as_json: bool) -> None:
    """List the bundled models, or print the source of one."""
    files = paths()
    if name is None and as_json:
        say_json([{"name": each, "title": title(each)} for each in files])
    elif name is None:
        say(*(f"{each:<{max(map(len, files))}}  {title(each)}" for each in files))
    elif name not in files:
        raise PstepError(f"there is no bundled example {name}", hint=suggest(name, files))
    elif as_json:
        say_json({"name": name, "title": title(name), "source": read_text(files[name])})
    else:
        # As bytes, so that what is saved with > is UTF-8 whatever the terminal's encoding.
        sys.stdout.buffer.write(read_text(files[name]).encode())
