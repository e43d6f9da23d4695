"""What all drawings of a configuration share. Wherever one leaves something out, it says so."""

import sys
from collections import Counter
from collections.abc import Iterable

from pstep.core.drawing.layout import Layout, Paragraph
from pstep.core.drawing.rules import RuleLists
from pstep.core.drawing.shapes import Drawing
from pstep.core.drawing.svg import as_svg
from pstep.core.drawing.text import name, power, prose, raised, sign
from pstep.core.drawing.tikz import as_tikz, tikz_width
from pstep.core.drawing.widths import usual_width
from pstep.core.model.configuration import Membrane
from pstep.core.model.model import Model
from pstep.core.model.multiset import in_order

_MOST = {"namesakes": 12, "membranes": 150, "objects": 80, "rules": 52, "nodes": 60, "links": 130}


class Figure:
    def __init__(
        self, top: Membrane, rules_of: Model | None, inexhaustible: Iterable[str], is_whole: bool
    ) -> None:
        self.left_out: Counter[str] = Counter()
        """How many membranes, kinds of object and rules are only counted in the drawing."""
        self._most = dict.fromkeys(_MOST, sys.maxsize) if is_whole else _MOST
        self._rules = RuleLists(rules_of, self._most["rules"], self._omit) if rules_of else None
        self._inexhaustible = sorted(inexhaustible)
        self._has_charges = any(membrane.charge != "0" for membrane in top.walk()) or (
            rules_of is not None and _has_charges(rules_of)
        )

    def laid_out(self, layout: Layout) -> Drawing:
        raise NotImplementedError

    def svg(self) -> str:
        return as_svg(self.laid_out(Layout(usual_width)))

    def tikz(self) -> str:
        return as_tikz(self.laid_out(Layout(tikz_width)))

    def _objects(self, membrane: Membrane) -> list[Paragraph]:
        counts, most = list(in_order(membrane.objects).items()), self._most["objects"]
        words = [power(*each) for each in counts[:most]]
        if membrane.parent is None:
            words += [raised(name(each), sign("∞")) for each in self._inexhaustible]
        properties = [name(key) + sign(" = ") + name(value) for key, value in membrane.properties]
        rest = self._omit(len(counts) - most, "kind of object") if len(counts) > most else []
        return [paragraph for paragraph in (properties, words, rest) if paragraph]

    def _omit(self, count: int, thing: str) -> Paragraph:
        self.left_out[thing] += count
        return [prose(f"… {count:,} more {_plural(thing, count)}")]

    def omissions(self) -> str:
        """In words, or empty."""
        return ", ".join(f"{n:,} {_plural(thing, n)}" for thing, n in self.left_out.items())


def _plural(thing: str, count: int) -> str:
    first, space, rest = thing.partition(" ")
    return f"{first}{'s' * (count != 1)}{space}{rest}"


def _has_charges(model: Model) -> bool:
    return any(region.changes_charge("0") for rule in model.rules for region in rule.regions)
