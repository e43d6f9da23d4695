"""The commands about models themselves: `check` and `examples`."""

import sys

import click

from pstep.core import examples as gallery
from pstep.core.analyses.warnings.findings import findings
from pstep.core.errors import PstepError, suggest
from pstep.core.files.text import read_text
from pstep.tui.cli import options
from pstep.tui.cli.printing import say, say_json
from pstep.tui.cli.running import load_model


@options.command
@click.argument("model")
@options.params
@options.as_json
def check(model: str, params: dict[str, str], as_json: bool) -> None:
    """Report a model's errors and warnings, without running it."""
    system = load_model(model, params)
    membranes = sum(1 for _ in system.environment.walk()) - 1
    found = findings(system)
    if as_json:
        warnings = [
            {"file": at.source.name, "line": at.line, "kind": kind, "message": text, "rules": rules}
            for at, kind, text, rules in found
        ]
        say_json({"membranes": membranes, "rules": len(system.rules), "warnings": warnings})
        return
    say(*map(str, found))
    counts = (membranes, "membrane"), (len(system.rules), "rule"), (len(found), "warning")
    say(f"{model}: " + ", ".join(f"{n:,} {noun}{'s' * (n != 1)}" for n, noun in counts))
    if found:
        say("To accept a warning, end its line with a comment that starts with: intended")


@options.command
@click.argument("name", required=False)
@options.as_json
def examples(name: str | None, as_json: bool) -> None:
    """List the bundled models, or print the source of one."""
    paths = gallery.paths()
    if name is None and as_json:
        say_json([{"name": each, "title": gallery.title(each)} for each in paths])
    elif name is None:
        say(*(f"{each:<{max(map(len, paths))}}  {gallery.title(each)}" for each in paths))
    elif name not in paths:
        raise PstepError(f"there is no bundled example {name}", hint=suggest(name, paths))
    elif as_json:
        say_json({"name": name, "title": gallery.title(name), "source": read_text(paths[name])})
    else:
        # As bytes, so that what is saved with > is UTF-8 whatever the terminal's encoding.
        sys.stdout.buffer.write(read_text(paths[name]).encode())
