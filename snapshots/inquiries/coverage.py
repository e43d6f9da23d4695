"""The rules that a run never used."""

from typing import NamedTuple

from pstep.core.model.rules import Rule, by_line
from pstep.core.model.step import rule_number
from pstep.snapshots.exports.json_forms import Json
from pstep.snapshots.format.store import TraceStore


class Gap(NamedTuple):
    """The instances of one written rule that never fired, and how many it has."""

    unfired: list[Rule]
    instances: int

    def __str__(self) -> str:
        rule, count = self.unfired[0], len(self.unfired)
        part = "" if count == self.instances else f" in {count} of its {self.instances} instances"
        line = rule.position.short()
        return f"{line}: {'this rule' if rule.name == line else rule.name} never fired{part}"


class Coverage(NamedTuple):
    rules: int
    gaps: list[Gap]
    """Rules that never fired at all come first."""

    def summary(self) -> str:
        unfired = sum(len(gap.unfired) for gap in self.gaps)
        return f"{self.rules - unfired:,} of {self.rules:,} rule instances fired"

    def lines(self) -> list[str]:
        gaps = (line for gap in self.gaps for line in (str(gap), f"    {gap.unfired[0].text}"))
        return [self.summary(), *gaps]

    def json(self) -> Json:
        never: list[Json] = []
        partly: list[Json] = []
        for unfired, instances in self.gaps:
            source, line, _ = unfired[0].position
            entry = {"rule": unfired[0].name, "file": source.name, "line": line}
            entry["text"] = unfired[0].text
            counts = {"instances": instances, "unfired": len(unfired)}
            (never if len(unfired) == instances else partly).append(entry | counts)
        return {"rules": self.rules, "never_fired": never, "partly_fired": partly}


def coverage(store: TraceStore, branch: int = 0) -> Coverage:
    fired, rules = fired_rules(store, branch), store.model.rules
    gaps = [
        Gap([r for r in family if r.key not in fired], len(family)) for family in by_line(rules)
    ]
    gaps = sorted((gap for gap in gaps if gap.unfired), key=lambda g: len(g.unfired) < g.instances)
    return Coverage(len(rules), gaps)


def fired_rules(store: TraceStore, branch: int) -> set[str]:
    """The keys of the rules that fired in a run."""
    if len(store.contents.branches) == 1:
        return set(store.rules)
    instances: set[str] = set()
    for entry, last in store.stretches(branch):
        if last == entry.last:
            instances |= store.mentions(entry).instances
            continue
        chunk = store.chunk(entry)
        with store.reading(entry):
            instances.update(*(chunk.step(n).instances for n in range(entry.first, last + 1)))
    return set(map(rule_number, instances))
