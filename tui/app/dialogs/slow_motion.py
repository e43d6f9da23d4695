"""A window that shows one step phase by phase, on the diagram of nested boxes."""

from collections.abc import Callable
from typing import ClassVar

from rich.text import Text
from textual.binding import Binding, BindingType

from pstep.core.analyses.teaching.slow_motion import Phase
from pstep.core.model.configuration import Membrane
from pstep.tui.app.widgets.boxes import Drawing, top_of, words_of
from pstep.tui.app.widgets.canvas import ADDED, CHANGED, FAINT, NAME, fold
from pstep.tui.app.widgets.rows import Rows

_MOST_NOTES = 12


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
        self, number: int, phases: list[Phase], selected: int, finish: Callable[[], object]
    ) -> None:
        super().__init__()
        self._number = number
        self._phases = phases
        self._selected = _where_it_happens(phases[0], selected)
        self._finish = finish
        self._at = 0
        self._drawn: list[Text] = []

    def on_resize(self) -> None:
        self._draw()

    def _draw(self) -> None:
        phase, width = self._phases[self._at], max(self.size.width, 20)
        style = f"bold underline {ADDED if self._at else CHANGED}"

        def words(membrane: Membrane) -> list[Text]:
            marked = dict.fromkeys(phase.marked.get(membrane.id, ()), style)
            notes = list(dict.fromkeys(phase.notes.get(membrane.id, ())))
            if notes[_MOST_NOTES:]:
                notes[_MOST_NOTES:] = [f"… {len(notes) - _MOST_NOTES:,} more"]
            return words_of(membrane.objects, marked) + [Text(note, CHANGED) for note in notes]

        boxes = Drawing(words, phase.charges).draw(
            top_of(phase.configuration, self._selected), width
        )
        sentence = [*fold(phase.sentence, width), Text()]
        spare = self.size.height - len(sentence) - len(boxes)
        self._drawn = [*sentence, *self._rules(width, spare), *boxes]
        where = f"phase {self._at + 1} of {len(self._phases)}"
        self.set_title(f"Step {self._number}, {where}: {phase.title}")
        self.set_items(len(self._drawn))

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
