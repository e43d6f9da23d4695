"""The diagram pane: all of a small system, or the selected part of a large one."""

from rich.text import Text

from pstep.core.model.configuration import Membrane
from pstep.tui.app.panes.pane import Picture
from pstep.tui.app.widgets.boxes import SMALL_SYSTEM, Drawing, words_of
from pstep.tui.app.widgets.canvas import ADDED, charge_text


class Diagram(Picture):
    def __init__(self) -> None:
        super().__init__("diagram")
        self._followed: int | None = None

    def rebuild(self) -> None:
        super().rebuild()
        if (selected := self.view.selected.id) != self._followed:
            self._followed = selected
            edges = [y for y, line in enumerate(self._lines) if {"┏", "┗"} & set(line.plain)]
            if edges:
                self.reveal(edges[0], edges[-1])

    def draw(self, width: int, height: int) -> list[Text]:
        view = self.view
        now, selected = view.cursor.configuration, view.selected
        top = now.root if len(now.by_id) <= SMALL_SYSTEM else selected
        self.set_title(f"Diagram of {top.path}" if top.parent else "Diagram")
        return Drawing(self._words, self._charge, selected.id).draw(top, width)

    def _words(self, membrane: Membrane) -> list[Text]:
        cursor = self.view.cursor
        arrived = cursor.step.given.get(membrane.id, {}) if cursor.number else {}
        return words_of(membrane.objects, dict.fromkeys(arrived, f"bold {ADDED}"))

    def _charge(self, membrane: Membrane) -> Text:
        charges = self.view.cursor.step.charges.get(membrane.id, [membrane.charge])
        return Text("→").join(map(charge_text, charges))
