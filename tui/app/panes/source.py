"""The model's text, with the rules that just fired marked."""

from rich.text import Text

from pstep.core.errors import Position, PstepError
from pstep.core.loading.table import DATA_FILES, language_of
from pstep.core.model.step import Firing
from pstep.snapshots.debugging.view import View
from pstep.tui.app.keys import key_of
from pstep.tui.app.panes.pane import FittedPane
from pstep.tui.app.panes.requests import Perform
from pstep.tui.app.widgets.canvas import ADDED, ALERT, FAINT, wrap
from pstep.tui.app.widgets.syntax import highlighted

_MOST_COLUMNS, _BEFORE_A_RULE = 2000, 120


class SourcePane(FittedPane):
    """All the model's files, one after the other."""

    takes_focus = True
    firing: Firing | None = None
    """The selected one of the rules that fired, which the cursor follows."""

    def __init__(self) -> None:
        super().__init__("source")
        self._store: object = None
        self._lines: list[tuple[str, int, str, str]] = []
        """A file, a line's number, its text and its language."""
        self._starts: dict[str, int] = {}
        self._fired: set[tuple[str, int]] = set()
        self._stopping: set[tuple[str, int]] = set()
        self._shown: object = None
        self._pointed: tuple[object, Position] | None = None
        self._excerpt: tuple[int, int] | None = None
        """A row and a rule's column. Of a file that is all one line, only that place is shown."""

    @property
    def place(self) -> tuple[str, int]:
        return self._lines[self.cursor][:2]

    def rule_names(self) -> list[str]:
        if not (names := self.rules_here()):
            raise PstepError("no rule starts on this line")
        return names

    def rules_here(self) -> list[str]:
        """The rules that are written on the line under the cursor."""
        rules = self.view.store.model.rules
        if self._excerpt and self._excerpt[0] == self.cursor:
            rules = [rule for rule in rules if rule.position.column == self._excerpt[1]]
        names = [r.name for r in rules if (r.position.source.name, r.position.line) == self.place]
        return list(dict.fromkeys(names))

    def point_at(self, position: Position, view: View) -> None:
        """Put the cursor there, unless the user has moved on before the pane is next shown."""
        self._pointed = _moment(view), position

    def rebuild(self) -> None:
        view = self.view
        store, cursor = view.store, view.cursor
        if store is not self._store:
            self._store, self._lines = store, []
            for source in store.header.recipe.sources:
                self._starts[source.name], language = len(self._lines), language_of(source)
                numbered = enumerate(source.text.rstrip("\n").split("\n"), 1)
                self._lines += [(source.name, n, text, language) for n, text in numbered]
        self._fired = {cursor.rule(key)[3:5] for key in cursor.step.instances}
        self._stopping = set()
        if patterns := [pattern for point in view.enabled for pattern in point.condition.rules]:
            names = set().union(*(p.among(store.header.vocabulary.rules) for p in patterns))
            places = (rule.position for rule in store.model.rules if rule.name in names)
            self._stopping = {(place.source.name, place.line) for place in places}
        line = None
        firing, moment = self.firing, _moment(self.view)
        if firing and (moment, firing) != self._shown:
            rule = cursor.rule(firing.rule)
            line = self._starts.get(rule.file, 0) + rule.line - 1
            if self._is_crowded(line) and (model := store.model_at_hand()):
                self._excerpt = line, model.rule(firing.rule).position.column
        if self._pointed and self._pointed[0] == moment:
            line = self._starts.get(self._pointed[1].source.name, 0) + self._pointed[1].line - 1
            self._excerpt = (line, self._pointed[1].column) if self._is_crowded(line) else None
        self._shown, self._pointed = (moment, firing), None
        self.set_items(len(self._lines), line)
        if line is not None:
            self.centre_cursor()
        self.moved()

    def _is_crowded(self, line: int) -> bool:
        _, _, text, language = self._lines[min(line, len(self._lines) - 1)]
        return language in DATA_FILES and len(text) > 2 * _BEFORE_A_RULE

    def moved(self) -> None:
        keys = f"Enter breaks, {key_of('edit')} edits" if self.has_focus else "▶ fired"
        name, room = self.place[0], max(self.outer_size.width - len(keys) - 9, 12)
        self.set_title(f"{name if len(name) <= room else name[: room - 1] + '…'}   {keys}")

    def cursor_style(self) -> str:
        return "reverse" if self.has_focus else "bold"

    def item(self, index: int, width: int) -> list[Text]:
        file, number, text, language = self._lines[index]
        gutter = Text.assemble(
            ("●" if (file, number) in self._stopping else " ", ALERT),
            ("▶" if (file, number) in self._fired else " ", ADDED),
            (f"{number:>3} ", FAINT),
        )
        room = max(width - gutter.cell_len, 10)
        if self._excerpt and self._excerpt[0] == index:
            at = self._excerpt[1] - 1
            before = "…" * (at > _BEFORE_A_RULE) + text[max(at - _BEFORE_A_RULE, 0) : at]
            lines = [
                *wrap(Text(before, FAINT), self.app.console, room),
                Text(text[at : at + room * 2]),
            ]
            return [(Text(" " * len(gutter)) if n else gutter) + t for n, t in enumerate(lines)]
        code = highlighted(text[:_MOST_COLUMNS], language)
        parts = wrap(code, self.app.console, room) if code.cell_len > room else [code]
        if parts[6:] or text[_MOST_COLUMNS:]:
            parts[5:] = [Text("…", FAINT)]
        return [
            (Text(" " * gutter.cell_len) if at else gutter) + part for at, part in enumerate(parts)
        ]

    def action_choose(self) -> None:
        self.post(Perform("break_on_rule"))


def _moment(view: View) -> object:
    return view.cursor, view.cursor.number, view.selected.id
