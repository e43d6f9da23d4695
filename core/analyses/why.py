"""The questions that can be put to a step: about a rule, about an object, and about a halt."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from pstep.core.analyses.verdicts import Hearing, Verdict, obstacles_of
from pstep.core.engine.instances import (
    Instance,
    Placement,
    instances_at,
    is_home,
    placements,
    placements_through,
)
from pstep.core.model.configuration import Membrane
from pstep.core.model.names import Template
from pstep.core.model.rules import Rule


def about_rules(hearing: Hearing, rules: list[Rule]) -> list[Verdict]:
    """A verdict for each instance of these rules."""
    by_home: dict[str | None, list[Rule]] = {}
    for rule in rules:
        by_home.setdefault(rule.home, []).append(rule)
    verdicts: list[Verdict] = []
    for membrane in hearing.before.root.walk():
        for home in dict.fromkeys((*hearing.model.kind(membrane.kind).homes, None)):
            for rule in by_home.get(home, ()):
                if is_home(hearing.model, rule, membrane):
                    found = placements(hearing.model, rule, membrane)
                    verdicts += _in_placements(hearing, rule, found) or [_unplaced(rule, membrane)]
    return verdicts


def _unplaced(rule: Rule, anchor: Membrane) -> Verdict:
    labels = [region.label for region in rule.regions[1:] if region.label]
    what = "membranes that are not all there" if labels[1:] else "a membrane that is not there"
    sentence = f"needs {what}" + (f" ({', '.join(labels)})" if labels else "")
    return Verdict(rule, anchor, "missing", sentence, distance=9)


def _in_placements(hearing: Hearing, rule: Rule, found: Iterable[Placement]) -> list[Verdict]:
    return [verdict for placed in found for verdict in _in_placement(hearing, rule, placed)]


def _in_placement(hearing: Hearing, rule: Rule, placed: Placement) -> Iterator[Verdict]:
    instances = sorted(instances_at(hearing.model, rule, placed), key=Instance.order)
    yield from map(hearing.verdict, instances)
    if not instances:
        unbound = Instance(rule, placed, hearing.model)
        if any(obstacles_of(unbound, hearing.before.step + 1)):
            yield hearing.verdict(unbound)
        else:
            sentence = "finds no objects whose indices fit together and meet its conditions"
            yield Verdict(rule, placed[0], "missing", sentence, distance=2, partners=placed[1:])


def about_object(hearing: Hearing, membrane: Membrane, name: str) -> list[Verdict]:
    """The instances that could consume an object where it is, nearest miss first."""
    rule_index = hearing.rule_index
    verdicts = []
    for first, reader in rule_index.readers(rule_index.sites(membrane), name):
        for rule in first.block or (first,):
            takers = (number for number, region in enumerate(rule.regions) if region.takes)
            number = reader if rule.home == first.home else next(takers)
            found = placements_through(hearing.model, rule, number, membrane)
            told = _in_placements(hearing, rule, found)
            if not (found or number):
                told.append(_unplaced(rule, membrane))
            verdicts += [
                verdict
                for verdict in told
                if any(_covers(taken, name) for taken, _ in verdict.rule.regions[number].takes)
            ]
    return nearest_first(verdicts)


def _covers(written: str, name: str) -> bool:
    return written.stands_for(name) if isinstance(written, Template) else written == name


def about_membranes(hearing: Hearing, membranes: Iterable[Membrane]) -> list[Verdict]:
    """The instances that wait for any object in these membranes, nearest miss first."""
    return nearest_first(
        verdict
        for membrane in membranes
        for name in membrane.objects
        for verdict in about_object(hearing, membrane, name)
    )


def unwanted(hearing: Hearing, membranes: Iterable[Membrane]) -> list[tuple[Membrane, list[str]]]:
    """The objects that no rule could consume where they are."""
    found = [
        (membrane, [name for name in membrane.objects if not about_object(hearing, membrane, name)])
        for membrane in membranes
    ]
    return [(membrane, names) for membrane, names in found if names]


def nearest_first(verdicts: Iterable[Verdict]) -> list[Verdict]:
    distinct = {(v.rule.key, v.membrane, v.partners): v for v in verdicts}
    return sorted(distinct.values(), key=lambda v: (v.distance, v.membrane.id, v.rule.order))


class Alike(NamedTuple):
    """Instances of one written rule, of which the same is said."""

    verdicts: list[Verdict]

    @property
    def heading(self) -> str:
        return self.verdicts[0].verdict + f" ×{len(self.verdicts):,}" * (len(self.verdicts) > 1)

    @property
    def where(self) -> str:
        others = len({verdict.membrane for verdict in self.verdicts}) - 1
        return self.verdicts[0].membrane.title + f" and {others:,} more" * bool(others)

    @property
    def sentence(self) -> str:
        verdict = self.verdicts[0]
        return f"{self.heading}: {verdict.rule.name} in {self.where} {verdict.sentence}"


def fold_alike(verdicts: Iterable[Verdict]) -> list[Alike]:
    """The nearest come first, and those that are equally near keep their order."""
    rows: dict[object, Alike] = {}
    for verdict in sorted(verdicts, key=lambda verdict: verdict.distance):
        rule = verdict.rule
        key = rule.name, rule.position.line, rule.position.column, verdict.sentence
        rows.setdefault(key, Alike([])).verdicts.append(verdict)
    return list(rows.values())
