"""Leading a student through a lesson or a quiz, in the real debugger."""

from collections.abc import Callable
from dataclasses import dataclass

from pstep.core.errors import PstepError
from pstep.snapshots.debugging.view import View
from pstep.snapshots.runs.conditions import condition_for
from pstep.tui.app.actions.predict import predict
from pstep.tui.app.dialogs.prompt import Question
from pstep.tui.app.dialogs.ui import Ui
from pstep.tui.app.driver import Driver
from pstep.tui.app.keys import key_of, with_keys
from pstep.tui.app.panes.lesson import LessonPane
from pstep.tui.app.panes.workspace import Workspace
from pstep.tui.app.widgets.canvas import ADDED, ALERT, FAINT
from pstep.tui.lessons import progress
from pstep.tui.lessons.answers import is_answer
from pstep.tui.lessons.lesson import Task
from pstep.tui.lessons.progress import Progress
from pstep.tui.lessons.standing import Standing

_STILL_COMMANDS = "[]/.?q"
"""At a question, these keep their meaning unless an answer or a name could begin with them."""


@dataclass
class Tutor:
    driver: Driver
    ui: Ui
    panes: Workspace
    pane: LessonPane
    standing: Standing
    open_lesson: Callable[[str], None]
    _was_used: bool = False
    _scene: tuple[int, int] = 0, 0
    """The branch and the step at which the task was set."""

    @property
    def task(self) -> Task | None:
        return self.standing.task(self.driver.view.cursor.step.halted)

    def begin(self) -> None:
        lesson, self.pane.hear = self.standing.lesson, self._hear
        saved = progress.recall(lesson.name) if lesson.tasks else Progress()
        if saved.task < len(lesson.tasks):
            self.standing.number = saved.task
            self._go(saved.step)
        self._set_scene()

    def _go(self, step: int) -> None:
        if news := self._switch(0, self.driver.session.live.reach(0, step).step):
            self.ui.say(news, "bold")

    def _switch(self, branch: int, step: int) -> str:
        """Returns what the student must be told, if this leaves their branch."""
        left = self.driver.view.branch
        self.driver.session.switch(branch, step)
        if left == branch:
            return ""
        run = f"branch {branch}" if branch else "the main run"
        kept = f"Your branch {left} is kept: {key_of('branches')} lists it."
        return f"This task is about step {step} of {run}. {kept}"

    def _hear(self, typed: str) -> None:
        """What may begin an answer opens the prompt, and so is never taken for a command."""
        task, first = self.task, typed[0]
        if task is None or self.standing.praise is not None or self.driver.is_busy:
            return
        if task.answers:
            starts = {text[:1].lower() for text in (*task.answers, *self._names())}
            if first not in _STILL_COMMANDS or first in starts:
                self.pane.action_choose()
        elif task.predict:
            objects = self.driver.view.store.header.vocabulary.objects
            if first == "[" or any(name.startswith(first) for name in objects):
                self.pane.action_choose()
                if question := self.ui.prompt.question:
                    self.ui.ask(question._replace(is_selected=True))

    def _names(self) -> list[str]:
        vocabulary = self.driver.view.store.header.vocabulary
        return [*vocabulary.objects, *vocabulary.labels, *vocabulary.rules]

    def _set_scene(self) -> None:
        if (task := self.task) and task.step is not None:
            self._go(task.step)
        view = self.driver.view
        if task and task.show:
            self.panes.show(None if task.show == "step" else task.show, view)
        self._was_used, self._scene = False, (view.branch, view.cursor.number)
        self._mark(None)

    def _mark(self, praise: str | None) -> None:
        self.standing.praise = praise
        self.pane.screen.set_focus(self.pane)
        self.driver.redraw()

    def notice(self, command: str) -> None:
        """A command that asks something only counts as used once it has its answer."""
        if (task := self.task) and task.use == command:
            if question := self.ui.prompt.question:
                self.ui.prompt.question = question._replace(then=self._used)
            else:
                self._used()

    def _used(self) -> None:
        self._was_used = True
        self.driver.redraw()

    def review(self, view: View) -> None:
        """See if the student has done what the task asks, and show the task."""
        if (task := self.task) and self.standing.praise is None and self.ui.is_free:
            is_reached = task.reach and view.cursor.value(condition_for(view.store, task.reach))
            if is_reached or self._was_used:
                self._mark("")
        self.pane.present(view)

    def proceed(self) -> None:
        task, is_solved = self.task, self.standing.praise is not None
        if task is None:
            if name := self.standing.next_lesson():
                self.open_lesson(name)
        elif is_solved or not (task.reach or task.use or task.answers or task.predict):
            self._next()
        elif not self.standing.lesson.tasks:
            predict(self.driver, self.ui, self._quizzed)
        elif task.predict:
            self._predict()
        elif task.answers:
            self._ask()
        else:
            self.ui.say(with_keys(task.hint) or "Do what the lesson asks first.", "bold")

    def _predict(self) -> None:
        step = self._scene[1]
        has_moved = self.driver.view.cursor.number != step
        news = self._switch(*self._scene) or f"Back at step {step}, for this task." * has_moved
        predict(self.driver, self.ui, self._mark)
        if news and (question := self.ui.prompt.question):
            self.ui.ask(question._replace(help=f"{news} {question.help}"))

    def _ask(self, wrong: str = "") -> None:
        """A wrong answer stays on show, and the next one is typed over it."""
        help = f"Enter checks it. To look around first, press Esc and then {key_of('next_pane')}."
        self.ui.ask(Question("Answer:", self._answer, help, wrong))

    def _answer(self, typed: str) -> None:
        if (task := self.task) and typed:
            if is_answer(typed, task.answers, self._names()):
                self._mark("Right.")
            else:
                self._ask(typed)
                hint = with_keys(task.hint, are_silent=True) or "Look again."
                self.ui.say(f"'{typed}' is not the answer. {hint}", ALERT)

    def _quizzed(self, praise: str) -> None:
        self.standing.number += 1
        self.ui.say(praise, f"bold {ADDED}")

    def _next(self) -> None:
        self.standing.number += 1
        lesson, number = self.standing.lesson, self.standing.number
        reached = Progress(number, self.driver.view.cursor.number, number == len(lesson.tasks))
        is_kept = progress.remember(lesson.name, reached)
        self.ui.say("" if is_kept else "Your progress cannot be saved.", FAINT)
        self._set_scene()


def answer(tutor: Tutor | None) -> None:
    if tutor is None:
        raise PstepError("no lesson is open", hint="Start one with: pstep learn")
    tutor.proceed()
