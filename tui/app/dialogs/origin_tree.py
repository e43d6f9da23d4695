"""The tree of an object's origin, or its fate, which opens on demand."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial
from itertools import islice
from typing import ClassVar

from rich.text import Text
from textual.binding import Binding, BindingType

from pstep.core.errors import PstepError
from pstep.snapshots.inquiries.causes import Cause, Copies
from pstep.snapshots.inquiries.origin import Genealogy, told_copies
from pstep.tui.app.widgets.canvas import ALERT, FAINT, NAME, fold
from pstep.tui.app.widgets.rows import Rows

_PAGE = 15


@dataclass(eq=False)
class Node:
    text: Text
    depth: int
    target: tuple[int, int] | None = None
    """The step and the membrane that Enter jumps to."""
    detail: str = ""
    load: Callable[[], list["Node"]] | None = None
    is_open: bool = False
    inside: list["Node"] = field(default_factory=list)

    def visible(self) -> Iterator["Node"]:
        pending = [self]
        while pending:
            yield (node := pending.pop())
            pending += reversed(node.inside) if node.is_open else ()


class OriginTree(Rows):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("right,space,l", "open", priority=True),
        Binding("left,h", "close", priority=True),
        Binding("f", "turn", priority=True),
    ]
    KEYS = "→ opens   ← closes   Enter jumps there   f origin/fate"

    def __init__(
        self,
        genealogies: tuple[Genealogy, Genealogy],
        copies: Copies,
        jump: Callable[["OriginTree", int, int], object],
        root: Node | None = None,
    ) -> None:
        super().__init__()
        self._genealogies = genealogies
        self._copies = copies
        self._jump = jump
        self._root = root or self._node(copies, 0)
        self._shown: list[Node] = []
        self._open(self._root)

    def again(self) -> "OriginTree":
        """A new widget that shows this tree as it is now."""
        tree = OriginTree(self._genealogies, self._copies, self._jump, self._root)
        tree.cursor = self.cursor
        return tree

    def _node(self, copies: Copies, depth: int) -> Node:
        def load() -> list[Node]:
            nothing = Node(Text(self._genealogies[0].told_nothing(), FAINT), depth + 1)
            return self._page(self._genealogies[0].causes(copies), copies, depth + 1) or [nothing]

        return Node(
            Text(told_copies(copies), NAME), depth, (copies.step, copies.membrane), load=load
        )

    def _page(self, causes: Iterator[Cause], copies: Copies, depth: int) -> list[Node]:
        nodes = [
            Node(
                Text(self._genealogies[0].told(cause)),
                depth,
                (cause.step, cause.instance.membranes[0].id if cause.instance else copies.membrane),
                cause.instance.rule.text if cause.instance else "",
                is_open=True,
                inside=[self._node(further, depth + 1) for further in cause.further],
            )
            for cause in islice(causes, _PAGE)
        ]
        if len(nodes) == _PAGE:
            more = partial(self._page, causes, copies, depth)
            nodes.append(Node(Text("look further", FAINT), depth, load=more))
        return nodes

    def _open(self, node: Node) -> None:
        if node.load:
            try:
                node.inside = node.load()
            except PstepError as error:
                node.inside = [Node(Text(error.message, ALERT), node.depth + 1)]
        node.load, node.is_open = None, True
        self._refresh_nodes()

    def _refresh_nodes(self) -> None:
        self._shown = list(self._root.visible())
        self.set_title(
            f"{'Fate' if self._genealogies[0].is_forwards else 'Origin'} of {self._copies.name}"
        )
        self.set_items(len(self._shown))

    def item(self, index: int, width: int) -> list[Text]:
        node = self._shown[index]
        arrow = " " if not (node.load or node.inside) else "▾" if node.is_open else "▸"
        indent = " " * min(node.depth, width // 3)
        line = Text.assemble(f"{indent}{arrow} ", node.text)
        if line.cell_len + len(node.detail) + 2 <= width or not node.detail:
            return [Text.assemble(line, "  ", (node.detail, FAINT))]
        return [line, *fold(node.detail, width, f"{indent}    ", FAINT, 3)]

    def action_open(self) -> None:
        node = self._shown[self.cursor]
        if node.is_open:
            self.action_move(1)
        else:
            self._open(node)

    def action_close(self) -> None:
        node = self._shown[self.cursor]
        if node.is_open and node.inside:
            node.is_open = False
            self._refresh_nodes()
        elif above := [at for at in range(self.cursor) if node in self._shown[at].inside]:
            self.action_move(above[0] - self.cursor)

    def action_turn(self) -> None:
        self._genealogies = self._genealogies[1], self._genealogies[0]
        self._root, self.cursor = self._node(self._copies, 0), 0
        self._open(self._root)

    def action_choose(self) -> None:
        node = self._shown[self.cursor]
        if node.target:
            self.screen.dismiss(partial(self._jump, self, *node.target))
        else:
            self._open(node)
