"""Leading a student through a lesson or a quiz, in the real debugger."""

from typing import TYPE_CHECKING, cast

from rich.text import Text

from pstep.core.errors import PstepError
from pstep.snapshots.runs.trace import condition_for
from pstep.tui.app.dialogs.prompt import Question
from pstep.tui.app.panes.pane import FittedPane
from pstep.tui.app.widgets.canvas import ADDED, FAINT, fold
from pstep.tui.lessons import progress
from pstep.tui.lessons.lesson import Lesson, Task, bundled
from pstep.tui.lessons.progress import Progress

if TYPE_CHECKING:
    from pstep.tui.app.app import PstepApp

_QUIZ = Task(
    "Predict the next configuration. The rules are on the right, and M shows the step slowly.",
    predict=True,
    show="source",
)


class Tutor(FittedPane):
    """A lesson with no tasks is a quiz: one prediction after another, until the system halts."""

    has_cursor = False

    def __init__(self, lesson: Lesson) -> None:
        super().__init__("tutor")
        self.lesson = lesson
        self._number = 0
        self._is_solved = False
        self._was_used = False
        self._scene = 0, 0
        """The branch and the step at which the task was set."""
        self._praise = ""
        self._text: list[Text] = []

    @property
    def task_(self) -> Task | None:
        tasks = self.lesson.tasks
        if not tasks:
            return None if self.debugger.session.cursor.step.halted else _QUIZ
        return tasks[self._number] if self._number < len(tasks) else None

    def begin(self) -> None:
        saved = progress.recall(self.lesson.name) if self.lesson.tasks else Progress()
        if saved.task < len(self.lesson.tasks):
            self._number = saved.task
            self._go(saved.step)
        self._set_scene()

    def _go(self, step: int) -> None:
        session = self.debugger.session
        session.switch(0, session.live.reach(0, step).step)

    def _set_scene(self) -> None:
        debugger, task = self.debugger, self.task_
        if task and task.step is not None:
            self._go(task.step)
        if task and task.show:
            if task.show == "game":
                debugger.game.reader()
            debugger.layout_.show(
                getattr(debugger, task.show, None) if task.show != "step" else None
            )
        self._is_solved = self._was_used = False
        self._scene = debugger.session.branch, debugger.session.cursor.number
        debugger.set_focus(self)
        debugger.redraw()

    def _solved(self, praise: str = "") -> None:
        self._is_solved, self._praise = True, praise
        self.debugger.set_focus(self)
        self.debugger.redraw()

    def notice(self, command: str) -> None:
        """A command that asks something only counts as used once it has its answer."""
        if (task := self.task_) and task.use == command:
            prompt = self.debugger.prompt
            if prompt.question:
                prompt.question = prompt.question._replace(then=self._used)
            else:
                self._used()

    def _used(self) -> None:
        self._was_used = True
        self.debugger.redraw()

    def action_choose(self) -> None:
        with self.debugger.reporting_errors():
            self.proceed()

    def proceed(self) -> None:
        debugger, task = self.debugger, self.task_
        if task is None:
            self._leave()
        elif self._is_solved or not (task.reach or task.use or task.answers or task.predict):
            self._next()
        elif task.predict:
            if self.lesson.tasks:
                debugger.session.switch(*self._scene)
                debugger.redraw()
            debugger.teaching.predict(self._solved if self.lesson.tasks else self._quizzed)
        elif task.answers:
            debugger.ask(
                Question(
                    "Answer:", self._answer, "Enter checks it. Esc lets you look around first."
                )
            )
        else:
            debugger.message.say(task.hint or "Do what the lesson asks first.", "bold")

    def _answer(self, typed: str) -> None:
        if (task := self.task_) and typed:
            if not task.accepts(typed):
                raise PstepError(f"'{typed}' is not the answer. {task.hint or 'Look again.'}")
            self._solved("Right.")

    def _quizzed(self, praise: str) -> None:
        self._number += 1
        self.debugger.message.say(praise, f"bold {ADDED}")

    def _next(self) -> None:
        self._number += 1
        name, is_over = self.lesson.name, self._number == len(self.lesson.tasks)
        reached = Progress(
            self._number, self.debugger.session.cursor.number, is_over or progress.recall(name).done
        )
        note = "" if progress.remember(name, reached) else "Your progress cannot be saved."
        self.debugger.message.say(note, FAINT)
        self._set_scene()

    def _following(self) -> str | None:
        names = list(bundled())
        return (
            next(iter(names[names.index(self.lesson.name) + 1 :]), None)
            if self.lesson.name in names
            else None
        )

    def _leave(self) -> None:
        if following := self._following():
            cast("PstepApp", self.app).open_lesson(following, replacing=True)

    def rebuild(self) -> None:
        task, session, tasks = self.task_, self.view.session, self.lesson.tasks
        goal = task.reach if task and not self._is_solved else ""
        is_free = self.debugger.is_active and not self.debugger.prompt.question
        is_reached = goal and session.cursor.value(condition_for(session.store, goal))
        if is_free and not self._is_solved and (is_reached or self._was_used):
            self._solved()
        key = (
            "Enter"
            if self.has_focus or self.debugger.prompt.question
            else self.debugger.key_for("answer")
        )
        width = max(self.app.size.width - 4, 20)
        if task is None:
            ending = f"{key} starts the next lesson." if self._following() else "q leaves."
            said = (
                "That is the end of this lesson."
                if tasks
                else f"The system has halted, after {self._number} right predictions."
            )
            self._text = fold(f"✓ {said} {ending}", width, style=f"bold {ADDED}")
        elif self._is_solved:
            self._text = [
                *fold(f"✓ {self._praise} {task.then}".replace("  ", " "), width),
                Text(f"{key} goes on.", f"bold {ADDED}"),
            ]
        else:
            action = (
                "predicts the step"
                if task.predict
                else "answers"
                if task.answers
                else "gives a hint"
                if task.reach or task.use
                else "goes on"
            )
            self._text = [*fold(task.text, width, most=30), Text(f"{key} {action}.", "bold")]
        count = (
            f"{min(self._number + 1, len(tasks))} of {len(tasks)}"
            if tasks
            else f"{self._number} right"
        )
        self.set_title(f"{self.lesson.title} ({count})")
        height = min(len(self._text) + 2, max(self.app.size.height * 2 // 5, 4))
        if self.outer_size.height != height:
            self.styles.height = height
        self.set_items(len(self._text))

    def item(self, index: int, width: int) -> list[Text]:
        return [self._text[index]]
