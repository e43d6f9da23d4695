"""A window that shows one step phase by phase, on the nested boxes or the network."""

from collections.abc import Callable
from functools import partial
from heapq import nsmallest
from typing import ClassVar

from rich.text import Text
from textual.binding import Binding, BindingType

from pstep.core.analyses.teaching.slow_motion import Phase
from pstep.core.graphs.systems import NO_TRAFFIC
from pstep.core.model.configuration import Membrane
from pstep.core.model.names import natural_key
from pstep.core.model.rules import Rule
from pstep.snapshots.debugging.view import View
from pstep.tui.app.dialogs.rule_names import by_line
from pstep.tui.app.widgets.boxes import Drawing, top_of, words_of
from pstep.tui.app.widgets.canvas import ADDED, CHANGED, FAINT, NAME, fold
from pstep.tui.app.widgets.cards import Cards
from pstep.tui.app.widgets.network_view import NetworkView
from pstep.tui.app.widgets.rows import Rows

_MOST_SHOWN = (60, 12), (40, 8), (24, 6), (14, 4), (8, 3), (4, 2), (2, 1)
"""A membrane's objects and notes: ever fewer, until the boxes fit the window."""
_SIGNS = (
    ("RULE? is allowed there", "Underlined: what the rules could take"),
    ("RULE←(a) takes a from there", ""),
    ("", "Underlined: what has arrived"),
)
"""What the notes and the marked objects mean: in the first phase, the second, and the rest."""
_MOST_SENTENCE_LINES = 200
_SPARE = 20
"""The columns that wrapping a sentence's last two lines may cost."""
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


def _one_of_each_first(rules: list[Rule]) -> list[Rule]:
    """So that the instances of one written rule do not crowd out the other rules."""
    firsts: dict[str, Rule] = {}
    for rule in rules:
        firsts.setdefault(rule.name, rule)
    return [*firsts.values(), *(rule for rule in rules if firsts[rule.name] is not rule)]


class SlowMotion(Rows):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("right,n,space", "choose", priority=True),
        Binding("left,p", "back", priority=True),
        Binding("z", "show_all", priority=True),
    ]
    KEYS = "→ next phase or step   ← back   z more or fewer objects"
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
        self._brief = partial(by_line, store=view.store)
        self._at = 0
        self._shows_all = False
        self._drawn: list[Text] = []

    def on_resize(self) -> None:
        self._draw()

    def _draw(self) -> None:
        phase, width = self._phases[self._at], max(self.size.width, 20)
        sentence = [*self._sentence(width), self._legend()]
        room = self.size.height - len(sentence)
        boxes = self._boxes(width, *_MOST_SHOWN[0])
        least = len(self._rules(width, 0))
        if not self._shows_all and len(boxes) > room - least:
            boxes = self._shortened(width, room - least) or boxes
        self._drawn = [*sentence, *self._rules(width, room - len(boxes)), *boxes]
        where = f"phase {self._at + 1} of {len(self._phases)}"
        self.set_title(f"Step {self._number}, {where}: {phase.title}")
        self.set_items(len(self._drawn))

    def _shortened(self, width: int, height: int) -> list[Text] | None:
        """The fullest drawing that fits. Most often in a large system, not even the barest does."""
        if len(barest := self._boxes(width, *_MOST_SHOWN[-1])) > height:
            return None
        fuller = (self._boxes(width, *most) for most in _MOST_SHOWN[1:-1])
        return next((each for each in fuller if len(each) <= height), barest)

    def _sentence(self, width: int) -> list[Text]:
        """A long list of objects loses its middle, since the end says where they are."""
        text, most = self._brief(self._phases[self._at].sentence), max(self.size.height // 4, 5)
        lines = fold(text, width, most=_MOST_SENTENCE_LINES if self._shows_all else most + 1)
        if self._shows_all or len(lines) <= most:
            return lines
        ending = text[_SPARE - 2 * width :].partition(" ")[2]
        return [*lines[: most - 2], *fold(f"… {ending}", width)]

    def _legend(self) -> Text:
        phase = self._phases[self._at]
        noted, marked = _SIGNS[min(self._at, len(_SIGNS) - 1)]
        signs = noted * bool(phase.notes), marked * any(phase.marked.values())
        return Text("   ".join(filter(None, signs)), FAINT)

    def _boxes(self, width: int, most_objects: int, most_notes: int) -> list[Text]:
        phase = self._phases[self._at]
        style = f"bold underline {ADDED if self._at else CHANGED}"

        def objects(membrane: Membrane) -> list[Text]:
            held, marked = membrane.objects, phase.marked.get(membrane.id, set())
            first = nsmallest(most_objects, held, key=lambda n: (n not in marked, natural_key(n)))
            words = words_of({name: held[name] for name in first}, dict.fromkeys(marked, style))
            more = len(held) - len(first)
            return [*words, Text(f"(+{more:,} more)", FAINT)] if more else words

        def notes_on(id: int) -> list[Text]:
            notes = list(dict.fromkeys(phase.notes.get(id, ())))
            if notes[most_notes:]:
                notes[most_notes:] = [f"… {len(notes) - most_notes:,} more"]
            return [Text(self._brief(note), CHANGED) for note in notes]

        now, linkage = phase.configuration, self._linkage
        if linkage and (graph := linkage.graph(now)):
            notes = {id: notes_on(id) for id in phase.notes}
            cards = Cards(linkage.model, graph, now, objects, self._trains_in(phase), notes=notes)
            traffic = linkage.traffic(now, phase.moving) if phase.moving else NO_TRAFFIC
            room = width, self.size.height - _LINES_OF_TEXT
            return self._network.draw(cards, traffic, self._selected, room).lines
        drawing = Drawing(lambda m: objects(m) + notes_on(m.id), phase.charges)
        return drawing.draw(top_of(now, self._selected), width)

    def _trains_in(self, phase: Phase) -> dict[int, list[int]]:
        step = next(
            (p.moving for p in self._phases[: self._phases.index(phase) + 1] if p.moving), None
        )
        return {id: [*t, step.output.get(id, 0)] if step else t for id, t in self._trains.items()}

    def _rules(self, width: int, spare: int) -> list[Text]:
        """As many as fill the spare lines, but a few in any case."""
        rules = _one_of_each_first(self._phases[self._at].rules)
        least = max(self.size.height // 8, 2)
        named = [(self._brief(rule.name), rule.text) for rule in rules[: max(spare, least)]]
        column = max((len(name) for name, _ in named), default=0) + 2
        lines: list[Text] = []
        for number, (name, text) in enumerate(named, 1):
            first, *rest = fold(text, width, " " * column, most=3)
            if number > least and len(lines) + len(rest) + 2 + (number < len(rules)) > spare:
                named = named[: number - 1]
                break
            lines += Text.assemble((name.ljust(column), NAME), first[column:]), *rest
        if more := len(rules) - len(named):
            lines.append(Text(f"… {more:,} more rule{'s' * (more > 1)}", FAINT))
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

    def action_show_all(self) -> None:
        self._shows_all ^= True
        self._draw()
