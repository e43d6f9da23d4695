"""What a drawing shows of nested membranes."""

from collections import Counter
from collections.abc import Iterable

from pstep.core.drawing.figure import Figure
from pstep.core.drawing.layout import Contents, Layout, Paragraph
from pstep.core.drawing.shapes import Drawing
from pstep.core.drawing.text import name, prose, sign
from pstep.core.errors import PstepError
from pstep.core.model.configuration import Membrane
from pstep.core.model.equal_membranes import folded_children
from pstep.core.model.model import Model

_DEEPEST = 220
"""Above the default limit on nesting, and within what Python can recurse."""


class MembraneDrawing(Figure):
    """A membrane with all that it holds, or with the environment a whole configuration."""

    def __init__(
        self,
        top: Membrane,
        rules_of: Model | None = None,
        inexhaustible: Iterable[str] = (),
        is_whole: bool = False,
    ) -> None:
        super().__init__(top, rules_of, inexhaustible, is_whole)
        _refuse_depth(top)
        self._folds = self._choose(top)
        page = self._contents(top)
        if top.parent:
            page = Contents([], [], [page], [])
        if self._rules:
            page.rules.extend(self._rules.of_every_membrane())
            page.remarks.extend(() if top.parent else self._rules.of_absent_membranes())
        self._page = page

    def laid_out(self, layout: Layout) -> Drawing:
        return layout.page(self._page)

    def _choose(self, top: Membrane) -> dict[int, list[list[Membrane]]]:
        """The children to draw, by their parent's id. Outer membranes get their room first."""
        chosen: dict[int, list[list[Membrane]]] = {}
        room, queue = self._most["membranes"], [top]
        for membrane in queue:
            chosen[membrane.id] = []
            seen: Counter[str] = Counter()
            for fold in folded_children(membrane) if room else ():
                seen[fold[0].label] += 1
                if room and seen[fold[0].label] <= self._most["namesakes"]:
                    room -= 1
                    chosen[membrane.id].append(fold)
                    queue.append(fold[0])
        return chosen

    def _contents(self, membrane: Membrane, copies: int = 1) -> Contents:
        folds = self._folds[membrane.id]
        return Contents(
            self._objects(membrane),
            self._rules.of(membrane) if self._rules else [],
            [self._contents(fold[0], len(fold)) for fold in folds],
            self._undrawn(membrane, {each.id for fold in folds for each in fold}),
            name(membrane.label),
            sign(membrane.charge) if self._has_charges else (),
            copies,
        )

    def _undrawn(self, membrane: Membrane, drawn: set[int]) -> list[Paragraph]:
        rest = [child for child in membrane.children if child.id not in drawn]
        if not rest:
            return []
        words = [*self._omit(len(rest), "membrane")]
        if len({child.label for child in rest}) == 1:
            words += prose("labelled"), name(rest[0].label)
        if inner := sum(1 for child in rest for _ in child.walk()) - len(rest):
            self.left_out["membrane"] += inner
            words.append(prose(f"with {inner:,} inside"))
        return [words]


def _refuse_depth(top: Membrane) -> None:
    level = [top]
    for _ in range(_DEEPEST + 1):
        level = [child for membrane in level for child in membrane.children]
    if level:
        message = f"a drawing cannot have more than {_DEEPEST} levels of membranes"
        raise PstepError(message, hint="Draw an inner membrane, with --in.")
