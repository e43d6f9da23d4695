"""Where a student is in the lesson that is open."""

from dataclasses import dataclass
from itertools import pairwise

from pstep.tui.lessons.lesson import Lesson, Task, bundled

_QUIZ = Task("Predict the next configuration.", predict=True, show="source")


@dataclass
class Standing:
    """A lesson with no tasks is a quiz: one prediction after another, until the system halts."""

    lesson: Lesson
    number: int = 0
    praise: str | None = None
    """None until the task is solved."""

    def task(self, has_halted: bool) -> Task | None:
        if not (tasks := self.lesson.tasks):
            return None if has_halted else _QUIZ
        return tasks[self.number] if self.number < len(tasks) else None

    def next_lesson(self) -> str | None:
        return dict(pairwise(bundled())).get(self.lesson.name)
