"""What the debugger's panes have in common."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, cast

from rich.text import Text

from pstep.snapshots.debugging.session import DebugSession
from pstep.tui.app.widgets.rows import Rows

if TYPE_CHECKING:
    from pstep.tui.app.screens.debugger import Debugger


@dataclass(frozen=True)
class View:
    """What is on show: the session's current step, seen through the user's filter."""

    session: DebugSession
    filter: str = ""

    def passes(self, *texts: str) -> bool:
        """A filter in lower case ignores case."""
        wanted = (
            self.filter.replace("_<", "_{").replace(">", "}")
            if "_<" in self.filter
            else self.filter
        )
        return any(wanted in (text.lower() if wanted.islower() else text) for text in texts)


class Pane(Rows):
    view: View

    @property
    def debugger(self) -> "Debugger":
        return cast("Debugger", self.screen)

    def present(self, view: View) -> None:
        self.view = view
        self.rebuild()

    def rebuild(self) -> None:
        """Work out the items from `view`."""
        raise NotImplementedError


class FittedPane(Pane):
    """A pane whose items or title depend on its size, or on whether it has the focus."""

    def on_resize(self) -> None:
        self.debugger.redraw()

    on_focus = on_blur = on_resize


class Picture(FittedPane):
    """A pane that is drawn whole, to fit its size."""

    has_cursor = False

    def __init__(self, id: str) -> None:
        super().__init__(id)
        self._lines: list[Text] = []

    def draw(self, width: int, height: int) -> list[Text]:
        raise NotImplementedError

    def rebuild(self) -> None:
        self._lines = self.draw(max(self.size.width, 20), self.size.height)
        self.set_items(len(self._lines))

    def item(self, index: int, width: int) -> list[Text]:
        return [self._lines[index]]
