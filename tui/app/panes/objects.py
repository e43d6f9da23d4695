"""The selected membrane's multiset, with what this step added and removed."""

from rich.text import Text

from pstep.core.model.multiset import Multiset
from pstep.core.model.names import natural_key
from pstep.core.model.numbers import abbreviated
from pstep.tui.app.panes.pane import Pane
from pstep.tui.app.widgets.canvas import ADDED, FAINT, REMOVED, spread


class Objects(Pane):
    when_empty = "λ (empty)"

    def __init__(self) -> None:
        super().__init__("objects")
        self._names: list[str] = []
        self._sorted: tuple[set[str], list[str]] = set(), []
        self._counts: Multiset = {}
        self._taken: Multiset = {}
        self._given: Multiset = {}
        self._endless: set[str] = set()

    @property
    def current(self) -> str | None:
        return self._names[self.cursor] if self._names else None

    def rebuild(self) -> None:
        view, under_cursor = self.view, self.current
        membrane, step = view.selected, view.cursor.step
        self._counts = membrane.objects
        self._taken = step.taken.get(membrane.id, {})
        self._given = step.given.get(membrane.id, {}) if view.cursor.number else {}
        self._endless = set() if membrane.parent else set(view.store.header.inexhaustible)
        names = self._endless.union(self._counts, self._taken)
        if names != self._sorted[0]:
            self._sorted = names, sorted(names, key=lambda n: (n in self._endless, natural_key(n)))
        self._names = self._sorted[1]
        if self.view.filter and not self.view.passes(membrane.label):
            self._names = list(filter(self.view.passes, self._names))
        self.when_empty = "Nothing here passes the filter." if names else Objects.when_empty
        self.set_title(self._heading())
        kept = self._names.index(under_cursor) if under_cursor in self._names else None
        self.set_items(len(self._names), kept)

    def _heading(self) -> str:
        view = self.view
        membrane, charges = view.selected, view.cursor.step.charges
        parts = [membrane.path]
        if membrane.parent:
            if len(membrane.path) > max(self.size.width - 24, 12):
                parts = [f"…/{membrane.label}"]
            was = f", was {charges[membrane.id][0]}" if membrane.id in charges else ""
            parts += f"@{membrane.id}", f"charge {membrane.charge}{was}".replace("-", "−")
        return "  ".join([*parts, *map("=".join, membrane.properties)])

    def item(self, index: int, width: int) -> list[Text]:
        name = self._names[index]
        room = max(width // 4, 12)
        count = self._counts.get(name, 0)
        change = Text()
        if name in self._taken:
            change.append(f" −{abbreviated(self._taken[name], room)}", REMOVED)
        if name in self._given:
            change.append(f" +{abbreviated(self._given[name], room)}", ADDED)
        change.pad_left(max(0, 9 - change.cell_len))
        is_endless = name in self._endless
        style = "" if count or is_endless else FAINT
        amount = Text.assemble(("∞" if is_endless else abbreviated(count, room), style), change)
        if len(name) + amount.cell_len >= width:
            return [Text(name, style), spread(Text(), amount, width)]
        return [
            spread(Text(name, style), amount, min(width, max(56, len(name) + amount.cell_len + 1)))
        ]
