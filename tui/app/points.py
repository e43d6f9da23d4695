"""The list of breakpoints."""

from typing import ClassVar

from rich.text import Text
from textual.binding import Binding, BindingType

from pstep.tui.app.canvas import ALERT, FAINT, spread
from pstep.tui.app.pane import Pane


class Points(Pane):
    BINDINGS: ClassVar[list[BindingType]] = [Binding("d,delete,backspace", "delete", priority=True)]
    when_empty = "b adds a breakpoint."

    def __init__(self) -> None:
        super().__init__("points")

    def rebuild(self) -> None:
        self.set_title("Enter on/off, d deletes" if self.has_focus else "Breakpoints")
        self.set_items(len(self.view.session.breakpoints))

    def on_focus(self) -> None:
        self.debugger.redraw()

    def on_blur(self) -> None:
        self.debugger.redraw()

    def item(self, index: int, width: int) -> list[Text]:
        session = self.view.session
        point = session.breakpoints[index]
        if not point.is_enabled:
            return [spread(Text(f"○ {point.condition.text}", FAINT), Text("off", FAINT), width)]
        is_hit = point.hits_between(session.cursor.number, session.cursor.number)
        name = Text.assemble(("● ", ALERT), (point.condition.text, "bold" if is_hit else ""))
        count = len(point.hits)
        return [spread(name, Text(f"{count:,} hit{'s' * (count != 1)}", FAINT), width)]

    def action_choose(self) -> None:
        if self.count:
            point = self.view.session.breakpoints[self.cursor]
            point.is_enabled = not point.is_enabled
            self.debugger.points_changed()

    def action_delete(self) -> None:
        if self.count and not self.debugger.tasks.is_busy:
            del self.view.session.breakpoints[self.cursor]
            self.debugger.points_changed()
