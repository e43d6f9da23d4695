"""The rules and priorities that are written inside each membrane of a drawing."""

from collections.abc import Callable, Iterator

from pstep.core.drawing.layout import Paragraph
from pstep.core.drawing.notation import rule_words
from pstep.core.drawing.text import Text, joined, name, prose, sign
from pstep.core.loading.table import language_of
from pstep.core.model.configuration import Membrane
from pstep.core.model.model import Model
from pstep.core.model.multiset import power
from pstep.core.model.names import natural_key, split
from pstep.core.model.network import SPIKE
from pstep.core.model.numbers import abbreviated
from pstep.core.model.rules import Rule, by_line

Omit = Callable[[int, str], Paragraph]
"""Notes that so many of a thing are left out, and gives the words that say so."""


class RuleLists:
    """The rules of one kind of membrane are listed once, in the first such membrane."""

    def __init__(self, model: Model, most: int, omit: Omit) -> None:
        self._model, self._most, self._omit = model, most, omit
        self._language = "spiking" if model.network else language_of(model.recipe.sources[0])
        self._by_home: dict[str | None, list[Rule]] = {}
        for rule in model.rules:
            self._by_home.setdefault(rule.home, []).append(rule)
        self._homeless = set(self._by_home) - {None}
        self._first: dict[tuple[str, ...], str] = {}

    def of(self, membrane: Membrane) -> list[Paragraph]:
        homes, tunnels = self._model.kind(membrane.kind)
        self._homeless -= set(homes)
        rules = [rule for home in homes for rule in self._by_home.get(home, ())]
        ways = [[prose("tunnel to"), name(label)] for label in tunnels]
        if rules and homes in self._first:
            label = self._first[homes]
            return [[prose("rules as in the first"), prose("membrane"), name(label)], *ways]
        self._first[homes] = membrane.label
        return [*self._listed(rules), *ways]

    def of_every_membrane(self) -> list[Paragraph]:
        rules = self._by_home.get(None)
        return [[prose("In every membrane:")], *self._listed(rules)] if rules else []

    def of_absent_membranes(self) -> list[Paragraph]:
        """Call this last."""
        count = sum(len(self._by_home[home]) for home in self._homeless)
        return [[*self._omit(count, "rule"), prose("of membranes not drawn")]] if count else []

    def _listed(self, rules: list[Rule]) -> list[Paragraph]:
        """Of too many rules, the first of each written line stands for the others."""
        families = by_line(rules)
        if len(rules) <= self._most:
            # One written rule can be several in the model. Equal outcomes of a block all count.
            distinct = {(r.name, r.text, r.key if r.block else ""): r for r in rules}
            families = [[rule] for rule in distinct.values()]
        shown, rest = families[: self._most], families[self._most :]
        lines: list[Paragraph] = []
        for first, *others in shown:
            is_numbered = self._model.network and first.name.startswith(f"{first.home}.")
            is_named = first.name != first.position.short() and not is_numbered
            title = [_title(first.name) + sign(":")] * is_named
            count = joined(self._omit(len(others), "rule")) if others else ()
            more = [sign("(") + count + prose(" like it)")] if others else []
            lines.append([*title, *rule_words(self._text(first), self._language), *more])
        lines += self._priorities([family[0] for family in shown])
        return lines + ([self._omit(sum(map(len, rest)), "rule")] if rest else [])

    def _text(self, rule: Rule) -> str:
        """P-Lingua writes a neuron's rule in brackets, which a paper does not."""
        region = rule.regions[0]
        if not (region.guard and rule.text.startswith("[")):
            return rule.text
        taken = power(*region.takes[0])
        guard = region.guard.text.replace("{", "^{")
        left = taken if guard == taken else f"{guard}/{taken}"
        right = power(SPIKE, region.emits) if region.emits else "λ"
        return f"{left} -> {right}" + f"; {abbreviated(region.delay)}" * bool(region.delay)

    def _priorities(self, rules: list[Rule]) -> Iterator[Paragraph]:
        """Those between names, without what follows from others. A number is in a rule's text."""
        below = self._model.below
        for rank in dict.fromkeys(rule.name for rule in rules if rule.rank == rule.name):
            lower = below.get(rank, frozenset())
            direct = sorted(lower.difference(*(below[each] for each in lower)), key=natural_key)
            if direct:
                listed = [_title(each) + sign(",") for each in direct[:-1]]
                yield [_title(rank), sign(">"), *listed, _title(direct[-1])]


def _title(rule: str) -> Text:
    """`r_1` is a symbol with an index, but `say_yes` is words."""
    base, indices = split(rule)
    has_words = any(len(part) > 2 for part in (base, *indices) if isinstance(part, str))
    return prose(rule) if has_words and not any(isinstance(i, int) for i in indices) else name(rule)
