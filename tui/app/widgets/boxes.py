"""Nested boxes, as papers draw P systems: the label at the lower right, the charge above."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from heapq import nsmallest

from rich.text import Text

from pstep.core.model.configuration import Configuration, Membrane
from pstep.core.model.equal_membranes import folded_children
from pstep.core.model.multiset import Multiset, power
from pstep.core.model.names import natural_key
from pstep.tui.app.widgets.canvas import FAINT, charge_text

Block = list[Text]
"""Lines of one width."""
_SMALL_SYSTEM = 20
_MOST_WORDS = 60
_MOST_BOXES = 150
_NARROWEST = 14


def is_small(now: Configuration) -> bool:
    return len(now.by_id) <= _SMALL_SYSTEM


def top_of(now: Configuration, selected: int) -> Membrane:
    """A small system is drawn whole, and of a large one the selected membrane."""
    return now.root if is_small(now) else now.by_id.get(selected, now.root)


def words_of(objects: Multiset, styles: dict[str, str]) -> list[Text]:
    first = nsmallest(_MOST_WORDS, objects, key=natural_key)
    words = [Text(power(name, objects[name]), styles.get(name, "")) for name in first]
    more = len(objects) - len(first)
    return [*words, Text(f"… {more:,} more", FAINT)] if more else words


def _padded(line: Text, width: int) -> Text:
    line = line.copy()
    line.truncate(width, overflow="ellipsis", pad=True)
    return line


def flow(blocks: list[Block], width: int) -> list[Text]:
    """Blocks side by side, wrapping like words."""
    rows: list[list[Block]] = []
    used = width
    for block in blocks:
        if used + 1 + block[0].cell_len > width:
            rows.append([])
            used = -1
        rows[-1].append(block)
        used += 1 + block[0].cell_len
    return [
        Text(" ").join(b[y] if y < len(b) else Text(" " * b[0].cell_len) for b in row)
        for row in rows
        for y in range(max(map(len, row)))
    ]


@dataclass
class Drawing:
    words: Callable[[Membrane], list[Text]]
    """What to write inside a membrane."""
    charges: Mapping[int, Sequence[str]]
    """The old and the new one, where a charge changes."""
    selected: int | None = None
    _boxes_left: int = _MOST_BOXES

    def draw(self, top: Membrane, width: int) -> list[Text]:
        return self._box(top, 1, width) if top.parent else self._inside(top, width)

    def _inside(self, membrane: Membrane, width: int) -> list[Text]:
        lines = flow([[word] for word in self.words(membrane)], width)
        boxes: list[Block] = []
        hidden = 0
        for fold in folded_children(membrane):
            if self._boxes_left > 0 and width >= _NARROWEST:
                boxes.append(self._box(fold[0], len(fold), width))
            else:
                hidden += len(fold)
        more = [Text(f"… {hidden:,} more", FAINT)] if hidden else []
        return lines + flow(boxes, width) + more

    def _box(self, membrane: Membrane, copies: int, width: int) -> Block:
        self._boxes_left -= 1
        inside = self._inside(membrane, width - 4)
        label = Text.assemble((membrane.label, "bold"), f" ×{copies:,}" if copies > 1 else "")
        if copies == 1 and membrane.has_namesakes:
            label.append(f" @{membrane.id}", FAINT)
        charges = Text("→").join(map(charge_text, self.charges.get(membrane.id, [membrane.charge])))
        charge = Text(" ").join([*(Text("=".join(p)) for p in membrane.properties), charges])
        inner = max([label.cell_len, charge.cell_len, *(line.cell_len for line in inside)])
        inner = min(inner, width - 4)
        a, b, c, d, across, down = "┏┓┗┛━┃" if membrane.id == self.selected else "╭╮╰╯─│"

        def edge(left: str, text: Text, right: str) -> Text:
            text = _padded(text, min(text.cell_len, inner))
            return Text.assemble(left + across * (inner - text.cell_len), " ", text, " ", right)

        sides = [Text.assemble(f"{down} ", _padded(line, inner), f" {down}") for line in inside]
        return [edge(a, charge, b), *sides, edge(c, label, d)]
