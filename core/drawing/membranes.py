"""What a drawing shows of a configuration. Wherever it leaves something out, it says so."""

import sys
from collections import Counter
from collections.abc import Iterable

from pstep.core.drawing.layout import Contents, Layout, Paragraph
from pstep.core.drawing.rules import RuleLists
from pstep.core.drawing.svg import as_svg
from pstep.core.drawing.text import name, power, prose, raised, sign
from pstep.core.drawing.tikz import as_tikz, tikz_width
from pstep.core.drawing.widths import usual_width
from pstep.core.errors import PstepError
from pstep.core.model.configuration import Configuration, Membrane
from pstep.core.model.equal_membranes import folded_children
from pstep.core.model.model import Model
from pstep.core.model.multiset import in_order

_MOST = {"namesakes": 12, "membranes": 150, "objects": 80, "rules": 52}
_DEEPEST = 220
"""Above the default limit on nesting, and within what Python can recurse."""


class MembraneDrawing:
    """A membrane with all that it holds, or with the environment a whole configuration."""

    def __init__(
        self,
        top: Membrane,
        rules_of: Model | None = None,
        inexhaustible: Iterable[str] = (),
        is_whole: bool = False,
    ) -> None:
        self.left_out: Counter[str] = Counter()
        """How many membranes, kinds of object and rules are only counted in the drawing."""
        self._most = dict.fromkeys(_MOST, sys.maxsize) if is_whole else _MOST
        self._rules = rules_of and RuleLists(rules_of, self._most["rules"], self._omit)
        self._inexhaustible = sorted(inexhaustible)
        self._has_charges = any(membrane.charge != "0" for membrane in top.walk()) or (
            rules_of is not None and _has_charges(rules_of)
        )
        _refuse_depth(top)
        self._folds = self._choose(top)
        page = self._contents(top)
        if top.parent:
            page = Contents([], [], [page], [])
        if self._rules:
            page.rules.extend(self._rules.of_every_membrane())
            page.remarks.extend(() if top.parent else self._rules.of_absent_membranes())
        self._page = page

    def svg(self) -> str:
        return as_svg(Layout(usual_width).page(self._page))

    def tikz(self) -> str:
        return as_tikz(Layout(tikz_width).page(self._page))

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

    def _objects(self, membrane: Membrane) -> list[Paragraph]:
        counts, most = list(in_order(membrane.objects).items()), self._most["objects"]
        words = [power(*each) for each in counts[:most]]
        if membrane.parent is None:
            words += [raised(name(each), sign("∞")) for each in self._inexhaustible]
        properties = [name(key) + sign(" = ") + name(value) for key, value in membrane.properties]
        rest = self._omit(len(counts) - most, "kind of object") if len(counts) > most else []
        return [paragraph for paragraph in (properties, words, rest) if paragraph]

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

    def _omit(self, count: int, thing: str) -> Paragraph:
        self.left_out[thing] += count
        return [prose(f"… {count:,} more {_plural(thing, count)}")]

    def omissions(self) -> str:
        """In words, or empty."""
        return ", ".join(f"{n:,} {_plural(thing, n)}" for thing, n in self.left_out.items())


def _refuse_depth(top: Membrane) -> None:
    level = [top]
    for _ in range(_DEEPEST + 1):
        level = [child for membrane in level for child in membrane.children]
    if level:
        message = f"a drawing cannot have more than {_DEEPEST} levels of membranes"
        raise PstepError(message, hint="Draw an inner membrane, with --in.")


def _plural(thing: str, count: int) -> str:
    first, space, rest = thing.partition(" ")
    return f"{first}{'s' * (count != 1)}{space}{rest}"


def _has_charges(model: Model) -> bool:
    return any(region.changes_charge("0") for rule in model.rules for region in rule.regions)


def configuration_svg(configuration: Configuration) -> str:
    return MembraneDrawing(configuration.root).svg()
