"""The diagram pane: all of a small system, or the selected part of a large one."""

from rich.text import Text

from pstep.core.model.configuration import Membrane
from pstep.tui.app.panes.pane import Picture
from pstep.tui.app.widgets.boxes import Drawing, top_of, words_of
from pstep.tui.app.widgets.canvas import ADDED, HIT


class Diagram(Picture):
    def __init__(self) -> None:
        super().__init__("diagram")
        self._followed: int | None = None
        self.hidden_width = 0
        """The width that it would have, to tell whether it fits before it is shown."""

    def rebuild(self) -> None:
        super().rebuild()
        if (selected := self.view.selected.id) != self._followed:
            self._followed = selected
            edges = [y for y, line in enumerate(self._lines) if {"┏", "┗"} & set(line.plain)]
            if edges:
                self.reveal(edges[0], edges[-1])

    def draw(self, width: int, height: int) -> list[Text]:
        cursor, selected = self.view.cursor, self.view.selected.id
        width = width if self.size.width else max(self.hidden_width, width)
        top = top_of(cursor.configuration, selected)
        self.set_title(f"Diagram of {top.path}" if top.parent else "Diagram")
        return Drawing(self._words, cursor.step.charges, selected).draw(top, width)

    def _words(self, membrane: Membrane) -> list[Text]:
        cursor = self.view.cursor
        arrived = cursor.step.given.get(membrane.id, {}) if cursor.number else {}
        styles = dict.fromkeys(arrived, f"bold {ADDED}")
        styles.update(dict.fromkeys(self.view.hit.objects.get(membrane.id, ()), HIT))
        return words_of(membrane.objects, styles)
