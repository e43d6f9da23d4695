"""The commands for teaching: `learn`, `quiz` and `slow`."""

from contextlib import closing

import click

from pstep.core.analyses.teaching.notation import write_configuration
from pstep.snapshots.debugging.session import DebugSession
from pstep.snapshots.inquiries.quiz import predict, require_predictable, slow_motion
from pstep.snapshots.runs.live_trace import LiveTrace
from pstep.tui.cli import options
from pstep.tui.cli.debugging import open_app
from pstep.tui.cli.printing import say, say_json
from pstep.tui.cli.reading import cursor_at, opened
from pstep.tui.cli.running import load_model
from pstep.tui.learning import progress
from pstep.tui.learning.lesson import Lesson, bundled, open_lesson, title_of


@options.command
@click.argument("lesson", required=False)
@click.option("--list", "lists", is_flag=True, help="List the lessons, and which are done.")
@options.as_json
def learn(lesson: str | None, lists: bool, as_json: bool) -> None:
    """Learn how P systems work, inside the debugger. LESSON is a name, a number or a file."""
    if not (lists or as_json):
        open_app(open_lesson(lesson) if lesson else "lessons", "pstep learn --list")
        return
    rows = [(name, title_of(name), progress.recall(name).done) for name in bundled()]
    if as_json:
        say_json([{"name": name, "title": title, "done": done} for name, title, done in rows])
    else:
        say(
            *(
                f"{n:>2} {'✓' if done else ' '} {name:<16} {title}"
                for n, (name, title, done) in enumerate(rows, 1)
            )
        )


@options.command
@click.argument("model")
@options.params
@options.seed
@click.option("--answer", "answers", multiple=True, help="Judge this with no debugger. Repeatable.")
@options.as_json
def quiz(
    model: str, params: dict[str, str], seed: int, answers: tuple[str, ...], as_json: bool
) -> None:
    """Predict each next configuration of a small model, and have it judged."""
    system = load_model(model, params)
    with closing(LiveTrace.of(system, seed)) as live:
        session = DebugSession(live)
        require_predictable(session.cursor)
        if not (answers or as_json):
            open_app(Lesson("", "Quiz", system, seed=seed), f"pstep quiz {model} --answer TEXT")
            return
        judged = [predict(session, answer) for answer in answers]
        now = write_configuration(session.cursor.configuration)
    if as_json:
        verdicts = [{"verdict": each.verdict, "sentence": each.sentence} for each in judged]
        say_json({"answers": verdicts, "step": session.cursor.number, "configuration": now})
    else:
        say(*(each.sentence for each in judged), f"step {session.cursor.number}: {now}")


@options.command
@click.argument("trace")
@options.step
@options.branch
@options.as_json
def slow(trace: str, step: int | None, branch: int, as_json: bool) -> None:
    """Tell one step of a trace phase by phase."""
    with opened(trace) as store:
        cursor = cursor_at(store, branch, step)
        found = slow_motion(cursor, cursor.number)
    if as_json:
        say_json(
            {
                "step": cursor.number,
                "phases": [{"title": p.title, "sentence": p.sentence} for p in found],
            }
        )
    else:
        say(*(f"{phase.title}. {phase.sentence}" for phase in found))
