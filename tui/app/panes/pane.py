"""What the debugger's panes have in common."""

from rich.text import Text

from pstep.snapshots.debugging.view import View
from pstep.tui.app.panes.requests import Perform, Post
from pstep.tui.app.widgets.rows import Rows


class Pane(Rows):
    view: View
    post: Post
    takes_focus = False
    """When its key shows it."""

    def prepare(self, view: View) -> None:
        """Raises a PstepError if the pane cannot show this run."""

    def present(self, view: View) -> None:
        self.view = view
        self.rebuild()

    def rebuild(self) -> None:
        """Work out the items from `view`."""
        raise NotImplementedError


class FittedPane(Pane):
    """A pane whose items or title depend on its size, or on whether it has the focus."""

    def on_resize(self) -> None:
        self.post(Perform("redraw"))

    on_focus = on_blur = on_resize


class Picture(FittedPane):
    """A pane that is drawn whole, to fit its size."""

    has_cursor = False
    _lines: list[Text]

    def draw(self, width: int, height: int) -> list[Text]:
        raise NotImplementedError

    def rebuild(self) -> None:
        self._lines = self.draw(max(self.size.width, 20), self.size.height)
        self.set_items(len(self._lines))

    def item(self, index: int, width: int) -> list[Text]:
        return [self._lines[index]]
