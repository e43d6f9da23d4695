"""The task that a student is at, above the other panes."""

from collections.abc import Callable

from rich.text import Text

from pstep.tui.app.keys import key_of, silent_key_of, with_keys
from pstep.tui.app.panes.pane import Picture
from pstep.tui.app.panes.requests import Perform, Post
from pstep.tui.app.widgets.canvas import ADDED, fold
from pstep.tui.lessons.standing import Standing


def _keys_that_step() -> str:
    """Those that type nothing, since a letter would begin the answer."""
    keys = silent_key_of("next"), silent_key_of("back")
    return f"{keys[0]} and {keys[1]} step, and " if all(keys) else ""


class LessonPane(Picture):
    def __init__(self, standing: Standing, key: str, post: Post) -> None:
        super().__init__("tutor")
        self._standing, self._key, self.post = standing, key, post
        self.hear: Callable[[str], None] = lambda typed: None
        """Is told what is typed in this pane, and may open the prompt to receive it."""

    def draw(self, width: int, height: int) -> list[Text]:
        lesson, number = self._standing.lesson, self._standing.number
        total = len(lesson.tasks)
        count = f"{min(number + 1, total)} of {total}" if total else f"{number} right"
        self.set_title(f"{lesson.title} ({count})")
        task = self._standing.task(self.view.cursor.step.halted)
        is_asked = task is not None and bool(task.answers) and self._standing.praise is None
        self.screen.set_class(is_asked and self.has_focus, "answering")
        text = self._text(max(self.app.size.width - 4, 20))
        height = min(len(text) + 2, max(self.app.size.height * 2 // 5, 4))
        if self.outer_size.height != height and not self.is_maximized:
            self.styles.height = height
        return text

    def _text(self, width: int) -> list[Text]:
        standing = self._standing
        key = "Enter" if self.has_focus or self.screen.has_class("asking") else self._key
        task = standing.task(self.view.cursor.step.halted)
        if task is None:
            ending = f"{key_of('quit')} leaves."
            if standing.next_lesson():
                ending = f"{key} starts the next lesson."
            score = f"The system has halted, after {standing.number} right predictions."
            said = "That is the end of this lesson." if standing.lesson.tasks else score
            return fold(f"✓ {said} {ending}", width, style=f"bold {ADDED}")
        if standing.praise is not None:
            said = f"✓ {standing.praise} {with_keys(task.then)}".replace("  ", " ")
            return [*fold(said, width), Text(f"{key} goes on.", f"bold {ADDED}")]
        text = with_keys(task.text, are_silent=bool(task.answers))
        if task.answers and key == "Enter":
            usual = f"{key_of('next_pane')} gives the usual keys"
            how = f"Type the answer. To look first: {_keys_that_step()}{usual}."
            return [*fold(text, width, most=30), *fold(how, width, style="bold")]
        action = "gives a hint" if task.reach or task.use else "goes on"
        action = "predicts the step" if task.predict else "answers" if task.answers else action
        if not standing.lesson.tasks:
            slowly = f"{key_of('slow_motion')} shows the step slowly"
            text += f" The rules are on the right, and {slowly}."
        return [*fold(text, width, most=30), Text(f"{key} {action}.", "bold")]

    def action_choose(self) -> None:
        self.post(Perform("answer"))
