"""The selected membrane's multiset, with what this step added and removed."""

from rich.text import Text

from pstep.core.model.multiset import Multiset
from pstep.core.model.names import natural_key
from pstep.core.model.network import SPIKE, Timers
from pstep.core.model.numbers import abbreviated
from pstep.tui.app.panes.pane import Pane
from pstep.tui.app.widgets.canvas import ADDED, ALERT, FAINT, HIT, REMOVED, spread
from pstep.tui.app.widgets.cards import train_end

_WIDEST_NAME = 24
_MOST_TRAINS, _ROOM_FOR_TRAINS = 8, 48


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
        self._hit: set[str] = set()
        self._trains: dict[int, list[int]] = {}
        self._name_width = self._count_width = 0
        self._listed: list[str] = []
        """Those that pass the filter, by name."""
        self._chosen: str | None = None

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
        names = self._endless.union(self._counts, self._taken, [SPIKE] * membrane.is_neuron)
        self._trains = view.recent_trains
        if names != self._sorted[0]:
            self._sorted = names, sorted(names, key=lambda n: (n in self._endless, natural_key(n)))
            self._name_width = min(max(map(len, names), default=0), _WIDEST_NAME)
        self._count_width = len(abbreviated(max(self._counts.values(), default=0), 12))
        self._listed = self._sorted[1]
        if self.view.filter and not self.view.passes(membrane.label):
            self._listed = list(filter(self.view.passes, self._listed))
        self.when_empty = "Nothing here passes the filter." if names else Objects.when_empty
        self.set_title(self._heading())
        was_hit, self._hit = self._hit, view.hit.objects.get(membrane.id, set())
        if self._hit is not was_hit:
            under_cursor = min(self._hit, key=natural_key, default=under_cursor)
        self._arrange(under_cursor)
        if self._hit and self._hit is not was_hit:
            self.follow_cursor()

    def _arrange(self, under_cursor: str | None) -> None:
        """If the rows do not all fit, the objects that the step has used up come last."""
        self._names, self.count = self._listed, len(self._listed)
        gone = self._taken.keys() - self._counts.keys() - self._endless
        if gone and self._listed and self._is_crowded():
            present = [name for name in self._listed if name not in gone]
            self._names = present + [name for name in self._listed if name in gone]
        else:
            gone = set()
        at = self._names.index(under_cursor) if under_cursor in self._names else self.cursor
        at = min(at, self.count - 1)
        if gone and (name := self._names[at]) in gone:
            is_wanted = self.has_focus or name == self._chosen or name in self._hit
            # A cursor that nobody put there must not scroll those present out of sight.
            at = at if is_wanted and name == under_cursor else 0
        self.set_items(self.count, at)

    def _is_crowded(self) -> bool:
        width, height = self.size
        return bool(height) and (
            self.count > height or super().lines_needed(width, height + 1) > height
        )

    def on_resize(self) -> None:
        if hasattr(self, "view"):
            self.set_title(self._heading())
            self._arrange(self.current)

    def moved(self) -> None:
        self._chosen = self.current

    def _heading(self) -> str:
        view = self.view
        membrane, charges = view.selected, view.cursor.step.charges
        parts = [membrane.path]
        if membrane.is_neuron:
            delay = Timers.of(membrane.properties).delay
            closure = f"  closed, opens in step {abbreviated(view.cursor.number + delay)}"
            return f"Neuron {membrane.label}{closure * bool(delay)}"
        if membrane.parent:
            if len(membrane.path) > max(self.size.width - 24, 12):
                parts = [f"…/{membrane.label}"]
            was = f", was {charges[membrane.id][0]}" if membrane.id in charges else ""
            parts += f"@{membrane.id}", f"charge {membrane.charge}{was}".replace("-", "−")
        return "  ".join([*parts, *map("=".join, membrane.properties)])

    @property
    def columns_needed(self) -> int:
        """For the longest name and count, and a change of both signs."""
        least = _ROOM_FOR_TRAINS * self.view.cursor.configuration.is_spiking
        return max(2 * bool(self._hit) + self._name_width + 3 * self._count_width + 6, least)

    def _train_lines(self, width: int) -> list[Text]:
        """The outputs' trains, that of the selected neuron first, and then its input."""
        view, lines = self.view, []
        now, selected = view.cursor.configuration, view.selected
        for id in sorted(self._trains, key=lambda id: id != selected.id):
            name = Text(f"output {now.by_id[id].label}", FAINT)
            name.truncate(width // 2, overflow="ellipsis")
            end = train_end(self._trains[id], now.step, width - name.cell_len - 2)
            lines.append(Text.assemble(name, "  ", end))
        if lines[_MOST_TRAINS:]:
            lines[_MOST_TRAINS - 1 :] = [Text(f"… {len(lines) - _MOST_TRAINS + 1:,} more", FAINT)]
        unread = selected.is_neuron and Timers.of(selected.properties).unread
        if unread and (model := view.store.model_at_hand()) and (network := model.network):
            rest = network.inputs[selected.id].to_come(unread, width - 15)
            lines.insert(0, Text.assemble(("input to come  ", FAINT), rest))
        return lines

    def lines(self, width: int, height: int) -> list[Text]:
        lines = super().lines(width, height)
        return [*lines, *self._train_lines(width)] if hasattr(self, "view") else lines

    def lines_needed(self, width: int, most: int) -> int:
        return min(super().lines_needed(width, most) + len(self._train_lines(width)), most)

    def item(self, index: int, width: int) -> list[Text]:
        name = self._names[index]
        room = max(width // 4, 12)
        count, is_endless = self._counts.get(name, 0), name in self._endless
        style = HIT if name in self._hit else "" if count or is_endless else FAINT
        figure = "∞" if is_endless else abbreviated(count, room)
        amount = Text.assemble((figure.rjust(self._count_width), "bold" if count else FAINT), " ")
        if name in self._taken:
            amount.append(f" −{abbreviated(self._taken[name], room)}", REMOVED)
        if name in self._given:
            amount.append(f" +{abbreviated(self._given[name], room)}", ADDED)
        step, id = self.view.cursor.step, self.view.selected.id
        if id in step.sent:
            amount.append(f"  emitted {abbreviated(step.sent[id], room)}")
        if self.view.selected.is_neuron and (
            due := Timers.of(self.view.selected.properties).pending
        ):
            amount.append(f"  will emit {abbreviated(due, room)}")
        if id in step.lost:
            amount.append(f"  lost {abbreviated(step.lost[id], room)}", ALERT)
        sign = ("● " if name in self._hit else "  ") * bool(self._hit)
        line = Text.assemble((sign, ALERT), (name, style))
        if line.cell_len + amount.cell_len >= width:
            return [line, spread(Text(), amount, width)]
        gap = min(self._name_width + 2 - len(name), width - line.cell_len - amount.cell_len)
        return [Text.assemble(line, " " * max(gap, 1), amount)]
