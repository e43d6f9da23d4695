"""The tree of membranes, in which the user selects one."""

from heapq import nsmallest
from itertools import islice
from operator import attrgetter
from typing import NamedTuple

from rich.text import Text

from pstep.core.model.configuration import Membrane
from pstep.core.model.equal_membranes import folded_children
from pstep.core.model.multiset import Multiset, written
from pstep.core.model.names import natural_key
from pstep.core.model.network import Timers
from pstep.core.model.numbers import abbreviated
from pstep.tui.app.panes.pane import Pane
from pstep.tui.app.panes.requests import Select
from pstep.tui.app.widgets.canvas import ALERT, CHANGED, FAINT, charge_text
from pstep.tui.app.widgets.cards import train_end

_MOST_COMPARED = 200


class _Row(NamedTuple):
    membrane: Membrane
    depth: int
    copies: int


def glimpse(objects: Multiset, width: int) -> str:
    """As much of a multiset as could fit, at a cost that does not grow with the rest."""
    first = nsmallest(width // 2 + 1, objects, key=natural_key) if len(objects) < 500 else []
    text = written({name: objects[name] for name in first})
    return text if first or not objects else f"{len(objects):,} different objects"


class MembraneTree(Pane):
    when_empty = "Nothing passes the filter."

    def __init__(self) -> None:
        super().__init__("tree")
        self._rows: list[_Row] = []
        self._toggled: dict[int, bool] = {}
        self._open_depth: int | None = None
        self._stirred: set[int] = set()
        self._widest = 0
        self._trains: dict[int, list[int]] = {}
        self._revealed: int | None = None
        self._hit: object = None
        self._around_hit: set[int] = set()
        self._shared: dict[tuple[Membrane | None, str], set[tuple[str, int]]] = {}
        """What all the children of one membrane with one label hold alike, at this step."""

    def rebuild(self) -> None:
        view = self.view
        now, selected = view.cursor.configuration, view.selected
        if self._open_depth is None:
            self._open_depth = _depth_that_fits(now.root, self.app.size.height * 7 // 8)
        if selected.id != self._revealed:
            self._revealed = selected.id
            self._toggled.update((above.id, True) for above in list(selected.lineage())[1:])
        if view.hit is not self._hit:
            self._hit = view.hit
            self._around_hit = _around([view.cursor.membrane(id) for id in view.hit.objects])
            if selected.id in view.hit.objects:
                self._toggled[selected.id] = True
        self._shared = {}
        changed = view.cursor.step.changed if now.step else set()
        gone = [view.cursor.membrane(id) for id in view.cursor.step.shapes if id not in now.by_id]
        self._stirred = _around([*filter(None, map(now.by_id.get, changed)), *gone])
        self._rows = self._visible(now.root, selected)
        self._widest = max(
            (r.depth + len(r.membrane.label) + len(_suffix(r)) for r in self._rows[1:200]),
            default=0,
        )
        rows = (at for at, row in enumerate(self._rows) if row.membrane is selected)
        self._trains = view.recent_trains
        self.set_title(f"{'Neurons' if now.is_spiking else 'Membranes'} ({len(now.by_id) - 1:,})")
        self.set_items(len(self._rows), next(rows, None))

    def _visible(self, root: Membrane, selected: Membrane) -> list[_Row]:
        kept = None
        if self.view.filter:
            passing = [m for m in root.walk() if self.view.passes(m.label, *m.objects)]
            # Without the selected one, the cursor would mark another than the objects' pane shows.
            passing += [selected] * bool(passing)
            kept = _around(passing) | {membrane.id for membrane in passing}
        chosen = set(selected.lineage())
        rows, pending = [], [_Row(root, -1, 1)]
        while pending:
            row = pending.pop()
            if kept is None or row.membrane.id in kept:
                rows.append(row)
                if row.membrane.groups and self._is_open(row):
                    for fold in reversed(folded_children(row.membrane)):
                        shown = next(filter(chosen.__contains__, fold), fold[0])
                        pending.append(_Row(shown, row.depth + 1, len(fold)))
        return rows

    def _is_open(self, row: _Row) -> bool:
        by_default = row.depth < (self._open_depth or 0)
        return (
            row.depth < 0
            or bool(self.view.filter)
            or self._toggled.get(row.membrane.id, by_default)
        )

    def item(self, index: int, width: int) -> list[Text]:
        row = self._rows[index]
        membrane, step = row.membrane, self.view.cursor.step
        is_closed = bool(membrane.groups) and not self._is_open(row)
        arrow = " " if row.depth < 0 or not membrane.groups else "▸" if is_closed else "▾"
        line = Text(f"{' ' * min(max(row.depth, 0), width // 3)}{arrow} {membrane.label}")
        line.append(_suffix(row), "bold" if row.copies > 1 else FAINT)
        has_charge = row.depth >= 0 and not membrane.is_neuron
        charge = charge_text(membrane.charge) if has_charge else Text()
        if membrane.id in step.charges:
            charge = Text.assemble(charge_text(step.charges[membrane.id][0]), "→", charge)
        has_changed = membrane.id in step.changed and self.view.cursor.number > 0
        marks = ("•" if has_changed else " ") + (
            "*" if is_closed and membrane.id in self._stirred else " "
        )
        column = min(max(width - 12, 18), 24, self._widest + 6)
        if self.view.cursor.configuration.is_spiking:
            column = min(max(width - 18, 13), self._widest + 3)
            line.truncate(column - 1 if membrane.is_neuron else width, overflow="ellipsis")
        line.append(" " * max(column - line.cell_len - charge.cell_len, 1))
        is_hit = membrane.id in self.view.hit.objects
        is_hit = is_hit or (is_closed and membrane.id in self._around_hit)
        line = Text.assemble(line, charge, " ", ("● ", ALERT) if is_hit else (marks, CHANGED))
        if (room := width - line.cell_len) > 3:
            line.append(self._glimpse(membrane, room), FAINT)
        if membrane.is_neuron:
            line.append_text(self._state(membrane, width - line.cell_len, bool(membrane.objects)))
        return [line]

    def _state(self, neuron: Membrane, width: int, has_spikes: bool) -> Text:
        timers, parts = Timers.of(neuron.properties), [Text()] * has_spikes
        if timers.delay:
            parts.append(Text(f"closed {abbreviated(timers.delay)}", CHANGED))
        if timers.unread:
            parts.append(Text("← input", FAINT))
        if (train := self._trains.get(neuron.id)) is not None:
            room = max(width - sum(part.cell_len + 1 for part in parts) - 2, 4)
            parts.append(Text("→ ", FAINT) + train_end(train, self.view.cursor.number, room))
        return Text(" ").join(parts)

    def _glimpse(self, membrane: Membrane, width: int) -> str:
        """Of membranes that share a label, what tells them apart."""
        if not (membrane.parent and membrane.has_namesakes):
            return glimpse(membrane.objects, width)
        if (key := (membrane.parent, membrane.label)) not in self._shared:
            shared = self._shared[key] = set(membrane.objects.items())
            for other in islice(membrane.parent.groups[membrane.label].values(), _MOST_COMPARED):
                shared.intersection_update(other.objects.items())
        own = dict(membrane.objects.items() - self._shared[key]) or membrane.objects
        return glimpse(own, width) + " …" * (len(own) < len(membrane.objects))

    def cursor_style(self) -> str:
        return "reverse" if self.has_focus else "bold underline"

    def moved(self) -> None:
        self._revealed = self._rows[self.cursor].membrane.id
        self.post(Select(self._revealed))

    def action_choose(self) -> None:
        if self._rows:
            row = self._rows[self.cursor]
            self._toggled[row.membrane.id] = not self._is_open(row)
            self.moved()

    def clicked(self, index: int, column: int) -> None:
        is_on_arrow = index != self.cursor and column <= self._rows[index].depth + 1
        super().clicked(index, column)
        if is_on_arrow:
            self.action_choose()


def _suffix(row: _Row) -> str:
    if row.copies > 1:
        return f" ×{row.copies:,}"
    return f" @{row.membrane.id}" * row.membrane.has_namesakes


def _around(membranes: list[Membrane]) -> set[int]:
    """The ids of all that enclose any of these."""
    found: set[int] = set()
    for above in set(map(attrgetter("parent"), membranes)):
        while above is not None and above.id not in found:
            found.add(above.id)
            above = above.parent
    return found


def _depth_that_fits(root: Membrane, rows: int) -> int:
    """How many levels can start open without overflowing the pane. If all can, any number."""
    level, depth = root.children, 0
    while level:
        rows -= len(level)
        level = [child for membrane in level for child in membrane.children]
        if len(level) > rows:
            return max(depth, 1)
        depth += 1
    return depth + 100
