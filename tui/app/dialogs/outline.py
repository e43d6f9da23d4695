"""An answer as a tree whose rows open on demand, and lead on when chosen."""

from collections.abc import Callable, Iterator
from concurrent.futures import Future, wait
from dataclasses import dataclass, field
from functools import partial
from typing import ClassVar

from rich.text import Text
from textual.binding import Binding, BindingType

from pstep.core.errors import PstepError
from pstep.tui.app.widgets.background import begun
from pstep.tui.app.widgets.canvas import ALERT, FAINT, fold, wrap
from pstep.tui.app.widgets.rows import Rows

_PATIENCE, _BETWEEN_LOOKS = 0.2, 0.05
"""Seconds."""
_AROUND_A_TITLE = 6


@dataclass(eq=False)
class Node:
    text: Text
    detail: str = ""
    choose: Callable[[], object] | None = None
    load: Callable[[], list["Node"]] | None = None
    """Finds the nodes inside. It runs in a thread, and may only read."""
    inside: list["Node"] = field(default_factory=list)
    is_open: bool = False
    is_heading: bool = False

    @property
    def opens(self) -> bool:
        return bool(self.load or self.inside)


def section(title: str, nodes: list[Node]) -> list[Node]:
    return [Node(Text(title, "bold underline"), is_heading=True), *nodes] if nodes else []


@dataclass(eq=False)
class Answer:
    """All that an outline shows, which outlives the dialog so that it can be shown again."""

    title: str
    nodes: list[Node]
    keys: str = "Enter follows"
    cursor: int | None = None
    loading: tuple[Node, Future[list[Node]]] | None = None

    def visible(self) -> Iterator[tuple[int, Node]]:
        pending = [(0, node) for node in reversed(self.nodes)]
        while pending:
            depth, node = pending.pop()
            yield depth, node
            if node.is_open:
                pending += [(depth + 1, each) for each in reversed(node.inside)]


class Outline(Rows):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("right,space,l", "open", priority=True),
        Binding("left,h", "close", priority=True),
    ]

    def __init__(self, answer: Answer, follow: Callable[[Callable[[], object]], object]) -> None:
        """The dialog ends with `follow`, given what the chosen node does."""
        super().__init__()
        self._answer, self._follow = answer, follow
        is_cut = len(answer.title) > self.app.size.width - _AROUND_A_TITLE
        self._caption = [(0, Node(Text(answer.title, "bold")))] if is_cut else []
        """The title, where the border has no room for it."""
        self._shown = [*self._caption, *answer.visible()]
        nodes = [node for _, node in self._shown]
        leading = [at for at, node in enumerate(nodes) if node.choose or node.opens]
        first, self.has_cursor = next(iter(leading), 0), bool(leading)
        self.keeps_its_items = not any(node.opens for node in nodes)
        self.set_title("" if is_cut else answer.title)
        at = first if answer.cursor is None else answer.cursor + len(self._caption)
        self.set_items(len(self._shown), at)

    def on_mount(self) -> None:
        self.set_interval(_BETWEEN_LOOKS, self._take_loaded)

    def _show(self) -> None:
        current = self._shown[self.cursor]
        self._shown = [*self._caption, *self._answer.visible()]
        self.set_items(len(self._shown), self._shown.index(current))

    def _take_loaded(self) -> None:
        if (loading := self._answer.loading) and loading[1].done():
            (node, loaded), self._answer.loading = loading, None
            try:
                node.inside = loaded.result()
            except PstepError as error:
                node.inside = [Node(Text(error.message, ALERT))]
            node.load, node.is_open = None, True
            self._show()

    def item(self, index: int, width: int) -> list[Text]:
        depth, node = self._shown[index]
        arrow = " " if not node.opens else "▾" if node.is_open else "▸"
        if self._answer.loading and self._answer.loading[0] is node:
            arrow = "…"
        indent = " " * min(depth, width // 3)
        line = Text.assemble(f"{indent}{arrow} ", node.text)
        if line.cell_len + len(node.detail) + 2 <= width and "\n" not in line.plain:
            return [Text.assemble(line, "  ", (node.detail, FAINT))]
        first, *rest = wrap(node.text, self.app.console, max(width - len(indent) - 2, 8))
        return [
            Text.assemble(f"{indent}{arrow} ", first),
            *(Text.assemble(f"{indent}  ", part) for part in rest),
            *(fold(node.detail, width, f"{indent}    ", FAINT, 4) if node.detail else ()),
        ]

    def action_move(self, by: int) -> None:
        """The cursor passes over a heading, but for the first, which would stay out of sight."""
        super().action_move(by)
        if self.has_cursor and self.cursor and self._shown[self.cursor][1].is_heading:
            super().action_move(1 if by > 0 else -1)

    def action_open(self) -> None:
        _, node = self._shown[self.cursor]
        if node.is_open:
            self.action_move(1)
        elif not node.load:
            node.is_open = bool(node.inside)
        elif not self._answer.loading:
            self._answer.loading = node, (loaded := begun(node.load))
            wait([loaded], _PATIENCE)  # A quick one is open before the next key.
            self._take_loaded()
        self._show()

    def action_close(self) -> None:
        _, node = self._shown[self.cursor]
        if node.is_open and node.inside:
            node.is_open = False
            self._show()
        elif above := [at for at in range(self.cursor) if node in self._shown[at][1].inside]:
            self.action_move(above[0] - self.cursor)

    def action_choose(self) -> None:
        _, node = self._shown[self.cursor]
        if node.choose:
            self._answer.cursor = self.cursor - len(self._caption)
            self.screen.dismiss(partial(self._follow, node.choose))
        else:
            self.action_open()
