"""How far the student has come. Whatever the file holds, it never stops a lesson."""

from typing import NamedTuple

from pstep.tui import user_state


class Progress(NamedTuple):
    task: int = 0
    step: int = 0
    done: bool = False
    """The lesson has been finished once, whatever has been begun since."""


def recall(lesson: str) -> Progress:
    stored = user_state.recall("progress").get(lesson)
    if not isinstance(stored, dict):
        return Progress()
    task, step = (
        n if type(n) is int and 0 <= n <= 10_000 else 0 for n in map(stored.get, ("task", "step"))
    )
    return Progress(task, step, stored.get("done") is True)


def remember(lesson: str, progress: Progress) -> bool:
    def keeping_done(stored: object) -> object:
        was_done = isinstance(stored, dict) and stored.get("done") is True
        return progress._replace(done=progress.done or was_done)._asdict()

    return user_state.revise("progress", lesson, keeping_done)
