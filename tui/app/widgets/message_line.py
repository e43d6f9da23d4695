"""The single lines around the panes: the header, the message and the key hints."""

from rich.style import Style
from rich.text import Text

from pstep.core.errors import PstepError
from pstep.snapshots.debugging.session import DebugSession
from pstep.tui.app.commands import Command, key_name
from pstep.tui.app.panes.pane import View
from pstep.tui.app.widgets.canvas import ALERT, FAINT, NAME, Canvas, fold, spread

_MOST_MESSAGE_LINES = 6


class Header(Canvas):
    view: View | None = None

    def present(self, view: View) -> None:
        self.view = view
        self.repaint()

    def lines(self, width: int, height: int) -> list[Text]:
        if self.view is None:
            return []
        session = self.view.session
        header, cursor = session.store.header, session.cursor
        known = f"{session.last}{'' if session.store.has_halted(session.branch) else '+'}"
        parts = [Text.assemble((f"step {cursor.number}", "bold"), f" of {known}")]
        if cursor.step.halted:
            parts.append(Text("halted", "bold"))
        if session.branch:
            parts.append(Text(_branch_name(session), "bold"))
        if stage := session.landmarks.stage_at(cursor.number):
            parts.append(Text(header.stages[stage.number]))
        if cursor.step.choice:
            parts.append(Text("◇ choice"))
        if self.view.filter:
            parts.append(Text(f"/{self.view.filter}", "bold"))
        title = Text(header.recipe.name, NAME)
        title.truncate(
            max(12, width - sum(p.cell_len + 3 for p in parts) - 16), overflow="ellipsis"
        )
        line = Text("   ").join([title, *parts])
        seed = Text(f"{'replay, ' * session.store.is_stored}seed {header.seed}", FAINT)
        return [spread(line, seed, width) if line.cell_len + seed.cell_len < width else line]


def _branch_name(session: DebugSession) -> str:
    is_edited = session.store.contents.branches[session.branch].edited
    return f"branch {session.branch}{' (edited)' * is_edited}"


class Message(Canvas):
    """One line that grows to a few when it has more to say."""

    text = ""
    _style = ""

    def say(self, text: str, style: str = "") -> None:
        if (text, style) != (self.text, self._style):
            self.text, self._style = text, style
            self.on_resize()

    def complain(self, error: PstepError) -> None:
        self.say(str(error), ALERT)

    def on_resize(self) -> None:
        height = len(self.lines(self.size.width or self.app.size.width - 2, 0))
        if height != self.size.height:
            self.styles.height = height
        self.repaint()

    def lines(self, width: int, height: int) -> list[Text]:
        lines = [
            part for line in self.text.split("\n") for part in fold(line, width, style=self._style)
        ]
        if lines[_MOST_MESSAGE_LINES:]:
            hidden = len(lines) - _MOST_MESSAGE_LINES + 1
            lines[-hidden:] = [Text(f"… {hidden:,} more lines", self._style)]
        return lines


class KeyHints(Canvas):
    """As many of the main keys as fit. Each can be clicked."""

    def __init__(self, commands: list[Command]) -> None:
        super().__init__("hints")
        self._commands = [command for command in commands if command.hint and command.keys]

    def lines(self, width: int, height: int) -> list[Text]:
        hints = [
            Text.assemble(
                (key_name(command.keys[0]), NAME),
                f" {command.hint}",
                style=Style(meta={"@click": f"screen.perform('{command.id}')"}),
            )
            for command in self._commands
        ]
        while len(hints) > 2 and sum(hint.cell_len + 2 for hint in hints) - 2 > width:
            del hints[-3]
        return [Text("  ").join(hints)]
