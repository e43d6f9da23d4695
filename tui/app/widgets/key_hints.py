"""The line of the main keys, at the bottom of the debugger."""

from rich.style import Style
from rich.text import Text

from pstep.tui.app.keys import Command, key_name
from pstep.tui.app.widgets.canvas import NAME, Canvas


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
