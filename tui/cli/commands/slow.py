"""`pstep slow`: one step in slow motion."""

from pstep.snapshots.debugging.quiz import slow_motion
from pstep.tui.cli.inputs import cursor_at, opened
from pstep.tui.cli.options import command
from pstep.tui.cli.printing import say, say_json


@command
def slow_command(trace: str, step: int | None, branch: int, as_json: bool) -> None:
    """Tell one step of a trace phase by phase."""
    with opened(trace) as store:
        cursor = cursor_at(store, branch, step)
        found = slow_motion(cursor, cursor.number)
    if as_json:
        phases = [
            {
                "title": phase.title,
                "sentence": phase.sentence,
                "rules": [{"name": rule.name, "text": rule.text} for rule in phase.rules],
            }
            for phase in found
        ]
        say_json({"step": cursor.number, "phases": phases})
    else:
        say(*(f"{phase.title}. {phase.sentence}" for phase in found))
        say(*(f"  {rule.name}: {rule.text}" for rule in found[0].rules))
