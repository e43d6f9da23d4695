"""`pstep quiz`: predicting the steps of a model."""

from contextlib import closing

import click

from pstep.core.analyses.teaching.notation import write_configuration
from pstep.snapshots.debugging.quiz import predict, require_predictable
from pstep.snapshots.debugging.session import DebugSession
from pstep.snapshots.runs.live_trace import LiveTrace
from pstep.tui.cli.inputs import load_model
from pstep.tui.cli.launch import open_app
from pstep.tui.cli.options import command
from pstep.tui.cli.printing import say, say_json
from pstep.tui.lessons.lesson import Lesson


@command
@click.option("--answer", "answers", multiple=True, help="Judge this with no debugger. Repeatable.")
def quiz_command(
    model: str,
    params: dict[str, str],
    mode: str | None,
    seed: int,
    answers: tuple[str, ...],
    as_json: bool,
) -> None:
    """Predict each next configuration of a small model, and have it judged."""
    system = load_model(model, params, mode)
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
