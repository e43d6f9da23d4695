"""Ranking the rules that lead to a missing thing, by how likely each is to be the cause.

One fault silences everything after it, so most idle rules are only victims. The cause is a rule
that shows a sign of trouble of its own, and whose firing would have woken the most others.
"""

from collections.abc import Iterable, Set
from difflib import SequenceMatcher
from typing import NamedTuple

from pstep.core.analyses.never.leads import Leads
from pstep.core.analyses.never.misses import Misses, Need
from pstep.core.model.model import Priorities
from pstep.core.model.names import Template, family
from pstep.core.model.rules import Rule, by_line
from pstep.core.parsing.intended import is_intended

_MOST_WEIGHED = 300
_WORTH_TELLING = 0.15
"""The least score of a suspect, as a share of the highest."""
_ALIKE = 0.6
"""From this similarity on, one name may be a slip for another."""


class Suspect(NamedTuple):
    rules: list[Rule]
    """Instances of one written rule. The signs are those of the first."""
    score: float
    unmade: Need | None
    """What it lacks, and no rule brings about."""
    waiting: Need | None
    """An object of its own that is left at the end."""
    slip: tuple[Need, Need] | None
    """An object that came and that no rule reads, and one of nearly its name that it lacks."""
    dead_end: Need | None
    """An object that came and that no rule reads, if what the rule lacks has no maker."""


def _is_meant_to_stay(makers: list[Rule]) -> bool:
    return bool(makers) and all(is_intended(rule.position, "never-consumed") for rule in makers)


class Suspects:
    def __init__(
        self, misses: Misses, leads: Leads, start: Iterable[Rule], below: Priorities
    ) -> None:
        self._outranked = frozenset().union(*below.values())
        self._misses = misses
        self._leads = leads
        self._makers: dict[Need, list[Rule]] = {}
        self._lacks: dict[Rule, list[Need]] = {}
        self._feeds: dict[Rule, list[Need]] = {}
        self._awaited_by: dict[Need, list[Rule]] = {}
        pending = list(start)
        for rule in pending:
            if rule not in self._lacks:
                self._lacks[rule] = leads.needs(rule)
                for need in self._lacks[rule]:
                    self._awaited_by.setdefault(need, []).append(rule)
                    if need not in self._makers:
                        self._makers[need] = leads.makers(need)
                        pending += self._makers[need]
                        for maker in self._makers[need]:
                            self._feeds.setdefault(maker, []).append(need)
        self._idle = self._lacks.keys() - misses.last_fired.keys()
        self._strays = [
            need
            for need, stay in misses.stays.items()
            if need.kind == "object"
            and stay.first
            and not stay.was_taken
            and not leads.is_read(need)
            and not _is_meant_to_stay(leads.makers(need))
        ]

    def ranked(self) -> list[Suspect]:
        found = [self._examined(rules) for rules in by_line(self._lacks)]
        found = sorted((each for each in found if each.score), key=lambda each: -each.score)
        weighed = [
            each._replace(score=each.score * self._weight(each)) for each in found[:_MOST_WEIGHED]
        ]
        weighed.sort(key=lambda each: -each.score)
        return [each for each in weighed if each.score >= weighed[0].score * _WORTH_TELLING]

    def _examined(self, rules: list[Rule]) -> Suspect:
        signs = sorted(map(self._signs, rules), key=lambda each: -each.score)
        alike = [each.rules[0] for each in signs if each.score >= signs[0].score / 2]
        return signs[0]._replace(rules=alike)

    def _signs(self, rule: Rule) -> Suspect:
        misses, lacks = self._misses, self._lacks[rule]
        miss, has_fired = misses.nearest.get(rule), rule in misses.last_fired
        unmade = next((need for need in lacks if not self._makers[need]), None)
        left = [need for need in self._leads.objects(rule) if misses.is_left(need)]
        waiting = max(left, key=lambda need: misses.stays[need].arrived, default=None)
        slip = next(((stray, need) for need in lacks if (stray := self.slip(need))), None)
        score = 0.0
        if unmade:
            score += 0.5 if misses.stay(unmade) else 12
        if slip:
            score += 12
        if waiting and miss:
            stay = misses.stays[waiting]
            score += (1.5 + (stay.arrived > 0) + (not stay.was_taken)) * (
                1.3 - min(miss.distance, 1)
            )
        elif miss:
            score += 1.1 - min(miss.distance, 1)
        if miss and not miss.needs and rule.rank in self._outranked:
            score /= 3  # To lose to a higher rule is mostly what its author meant.
        dead_end = self._dead_end(unmade) if unmade and not slip else None
        return Suspect([rule], score / (1 + has_fired / 2), unmade, waiting, slip, dead_end)

    def slip(self, need: Need) -> Need | None:
        def likeness(stray: Need) -> float:
            if need.label not in (None, stray.label) or stray.name == need.name:
                return 0
            if isinstance(need.name, Template) and family(stray.name) == family(need.name):
                return 0
            return SequenceMatcher(None, need.name.lower(), stray.name.lower()).ratio()

        if need.kind != "object" or any(
            r not in self._misses.last_fired for r in self._makers.get(need, ())
        ):
            return None
        nearest = max(self._strays, key=likeness, default=None)
        return nearest if nearest and likeness(nearest) >= _ALIKE else None

    def _dead_end(self, need: Need) -> Need | None:
        """For an object that never came and that no rule makes: what a missing rule would take."""

        def nearness(stray: Need) -> float:
            likeness = SequenceMatcher(None, need.name.lower(), stray.name.lower()).ratio()
            return likeness + 0.2 * (stray.label == need.label)

        if need.kind != "object" or self._misses.stay(need):
            return None
        nearest = max(
            (s for s in self._strays if s.label != "environment"), key=nearness, default=None
        )
        return nearest if nearest and nearness(nearest) else None

    def _weight(self, suspect: Suspect) -> float:
        """How much of the silence it explains, and little if it only waits for a silent rule."""
        last_fired = self._misses.last_fired
        woken = len(self._following(suspect.rules, self._lacks.keys()) & self._idle)
        own = self._following(suspect.rules, self._idle)
        miss = self._misses.nearest.get(suspect.rules[0])
        is_victim = not (suspect.unmade or suspect.slip) and any(
            makers and not any(maker in last_fired or maker in own for maker in makers)
            for makers in map(self._makers.get, miss.needs if miss else ())
        )
        return (0.25 + woken / (len(self._idle) or 1)) * (0.3 if is_victim else 1)

    def _following(self, rules: list[Rule], through: Set[Rule]) -> set[Rule]:
        """These rules, and those that lack something which they lead to."""
        reached, met, pending = set(rules), set(), list(rules)
        for rule in pending:
            for need in self._feeds.get(rule, ()):
                if need not in met:
                    met.add(need)
                    fresh = [r for r in self._awaited_by[need] if r in through and r not in reached]
                    reached.update(fresh)
                    pending += fresh
        return reached
