"""The diagram pane: all of a small system, or the selected part of a large one."""

from heapq import nsmallest

from rich.text import Text

from pstep.core.model.configuration import Membrane
from pstep.core.model.multiset import Multiset, power
from pstep.core.model.names import natural_key
from pstep.tui.app.panes.pane import Picture
from pstep.tui.app.widgets.boxes import MOST_WORDS, Drawing
from pstep.tui.app.widgets.canvas import ADDED, FAINT, charge_text

SMALL_SYSTEM = 20


def words_of(objects: Multiset, styles: dict[str, str]) -> list[Text]:
    first = nsmallest(MOST_WORDS, objects, key=natural_key)
    words = [Text(power(name, objects[name]), styles.get(name, "")) for name in first]
    more = len(objects) - len(first)
    return [*words, Text(f"… {more:,} more", FAINT)] if more else words


class Diagram(Picture):
    def __init__(self) -> None:
        super().__init__("diagram")
        self._followed: int | None = None

    def rebuild(self) -> None:
        super().rebuild()
        if (selected := self.view.session.selected.id) != self._followed:
            self._followed = selected
            edges = [y for y, line in enumerate(self._lines) if {"┏", "┗"} & set(line.plain)]
            if edges:
                self.reveal(edges[0], edges[-1])

    def draw(self, width: int, height: int) -> list[Text]:
        session = self.view.session
        now, selected = session.cursor.configuration, session.selected
        top = now.root if len(now.by_id) <= SMALL_SYSTEM else selected
        self.set_title(f"Diagram of {top.path}" if top.parent else "Diagram")
        return Drawing(self._words, self._charge, selected.id).draw(top, width)

    def _words(self, membrane: Membrane) -> list[Text]:
        cursor = self.view.session.cursor
        arrived = cursor.step.given.get(membrane.id, {}) if cursor.number else {}
        return words_of(membrane.objects, dict.fromkeys(arrived, f"bold {ADDED}"))

    def _charge(self, membrane: Membrane) -> Text:
        charges = self.view.session.cursor.step.charges.get(membrane.id, [membrane.charge])
        return Text("→").join(map(charge_text, charges))
