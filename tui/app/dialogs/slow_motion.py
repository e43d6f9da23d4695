"""A window that shows one step phase by phase, on the nested boxes or the network."""

from collections.abc import Callable
from typing import ClassVar

from rich.text import Text
from textual.binding import Binding, BindingType

from pstep.core.analyses.teaching.slow_motion import Phase
from pstep.core.graphs.systems import NO_TRAFFIC
from pstep.core.model.configuration import Membrane
from pstep.snapshots.debugging.view import View
from pstep.tui.app.widgets.boxes import Drawing, top_of, words_of
from pstep.tui.app.widgets.canvas import ADDED, CHANGED, FAINT, NAME, fold
from pstep.tui.app.widgets.cards import Cards
from pstep.tui.app.widgets.network_view import NetworkView
from pstep.tui.app.widgets.rows import Rows

_MOST_NOTES = 12
_LINES_OF_TEXT = 8
"""What a network leaves to the sentence and the rules."""


def _where_it_happens(allowed: Phase, selected: int) -> int:
    """The selected membrane if a rule is allowed in it or inside it, and else one where one is."""
    busy, by_id = [*allowed.notes, *allowed.marked], allowed.configuration.by_id
    for id in busy:
        membrane: Membrane | None = by_id.get(id)
        while membrane:
            if membrane.id == selected:
                return selected
            membrane = membrane.parent
    return min(busy, default=selected)


class SlowMotion(Rows):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("right,n,space", "choose", priority=True),
        Binding("left,p", "back", priority=True),
    ]
    KEYS = "→ next phase, and on to the next step   ← back"
    has_cursor = False

    def __init__(
        self, view: View, number: int, phases: list[Phase], finish: Callable[[], object]
    ) -> None:
        super().__init__()
        self._number = number
        self._phases = phases
        self._selected = _where_it_happens(phases[0], view.selected.id)
        self._network = NetworkView()
        self._linkage, self._trains = self._network.linkage(view), view.recent_trains
        self._finish = finish
        self._at = 0
        self._drawn: list[Text] = []

    def on_resize(self) -> None:
        self._draw()

    def _draw(self) -> None:
        phase, width = self._phases[self._at], max(self.size.width, 20)
        style = f"bold underline {ADDED if self._at else CHANGED}"

        def objects(membrane: Membrane) -> list[Text]:
            marked = dict.fromkeys(phase.marked.get(membrane.id, ()), style)
            return words_of(membrane.objects, marked)

        def notes_on(id: int) -> list[Text]:
            notes = list(dict.fromkeys(phase.notes.get(id, ())))
            if notes[_MOST_NOTES:]:
                notes[_MOST_NOTES:] = [f"… {len(notes) - _MOST_NOTES:,} more"]
            return [Text(note, CHANGED) for note in notes]

        now, linkage = phase.configuration, self._linkage
        if linkage and (graph := linkage.graph(now)):
            notes = {id: notes_on(id) for id in phase.notes}
            cards = Cards(linkage.model, graph, now, objects, self._trains_in(phase), notes=notes)
            traffic = linkage.traffic(now, phase.moving) if phase.moving else NO_TRAFFIC
            room = width, self.size.height - _LINES_OF_TEXT
            boxes = self._network.draw(cards, traffic, self._selected, room).lines
        else:
            drawing = Drawing(lambda m: objects(m) + notes_on(m.id), phase.charges)
            boxes = drawing.draw(top_of(now, self._selected), width)
        sentence = [*fold(phase.sentence, width), Text()]
        spare = self.size.height - len(sentence) - len(boxes)
        self._drawn = [*sentence, *self._rules(width, spare), *boxes]
        where = f"phase {self._at + 1} of {len(self._phases)}"
        self.set_title(f"Step {self._number}, {where}: {phase.title}")
        self.set_items(len(self._drawn))

    def _trains_in(self, phase: Phase) -> dict[int, list[int]]:
        step = next(
            (p.moving for p in self._phases[: self._phases.index(phase) + 1] if p.moving), None
        )
        return {id: [*t, step.output.get(id, 0)] if step else t for id, t in self._trains.items()}

    def _rules(self, width: int, spare: int) -> list[Text]:
        """As many as fill the spare lines, or else leave most of the window to the boxes."""
        rules = self._phases[self._at].rules
        shown = rules[: max(spare - 2, self.size.height // 4, 3)]
        column = max((len(rule.name) for rule in shown), default=0) + 2
        lines: list[Text] = []
        for rule in shown:
            first, *rest = fold(rule.text, width, " " * column, most=3)
            lines += Text.assemble((rule.name.ljust(column), NAME), first[column:]), *rest
        if len(rules) > len(shown):
            lines.append(Text(f"… {len(rules) - len(shown):,} more rules", FAINT))
        return [*lines, Text()] if lines else []

    def item(self, index: int, width: int) -> list[Text]:
        return [self._drawn[index]]

    def action_choose(self) -> None:
        if self._at + 1 == len(self._phases):
            self.screen.dismiss(self._finish)
        else:
            self._at += 1
            self._draw()

    def action_back(self) -> None:
        self._at = max(self._at - 1, 0)
        self._draw()
