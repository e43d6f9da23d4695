"""`pstep learn`: the lessons."""

import click

from pstep.tui.cli.launch import open_app
from pstep.tui.cli.options import command
from pstep.tui.cli.printing import say, say_json
from pstep.tui.lessons import progress
from pstep.tui.lessons.lesson import bundled, title_of


@command
@click.argument("lesson", required=False)
@click.option("--list", "lists", is_flag=True, help="List the lessons, and which are done.")
def learn_command(lesson: str | None, lists: bool, as_json: bool) -> None:
    """Learn how P systems work, inside the debugger. LESSON is a name, a number or a file."""
    if not (lists or as_json):
        from pstep.tui.app.commands import open_lesson  # It loads Textual.

        open_app(open_lesson(lesson) if lesson else "lessons", "pstep learn --list")
        return
    rows = [(name, title_of(name), progress.recall(name).done) for name in bundled()]
    if as_json:
        say_json([{"name": name, "title": title, "done": done} for name, title, done in rows])
    else:
        for number, (name, title, done) in enumerate(rows, 1):
            say(f"{number:>2} {'✓' if done else ' '} {name:<16} {title}")
