"""How an action speaks with the user: a message, a question at the prompt, or a dialog."""

from collections.abc import Callable

from rich.text import Text

from pstep.tui.app.dialogs.dialog import Answers, Dialog, Ending, Entry, Listing
from pstep.tui.app.dialogs.prompt import Prompt, Question
from pstep.tui.app.widgets.message_line import MessageLine
from pstep.tui.app.widgets.rows import Rows


class Ui:
    def __init__(
        self,
        message: MessageLine,
        pause: Callable[[], None],
        defer: Callable[[Ending], None],
    ) -> None:
        """`pause` is called before the user is asked, and `defer` gets what a dialog ends with."""
        self.say, self.prompt = message.say, Prompt(message)
        self._pause, self._defer = pause, defer

    @property
    def is_free(self) -> bool:
        """Neither a question nor a dialog is open."""
        return self.prompt.screen.is_active and self.prompt.question is None

    def ask(self, question: Question) -> None:
        self._pause()
        self.prompt.ask(question)

    async def open(self, rows: Rows, keys: str = "", answers: Answers | None = None) -> None:
        self._pause()
        await self.prompt.app.push_screen(Dialog(rows, self._defer, keys, answers))

    def confirm(self, question: str, answers: Answers) -> None:
        listing = Listing("", [Entry(Text(question))])
        self.prompt.app.push_screen(Dialog(listing, self._defer, answers=answers, is_brief=True))
