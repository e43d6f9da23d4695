"""Warnings about a model: what is legal, but probably not meant."""

import re
from collections.abc import Iterable, Iterator
from difflib import get_close_matches
from itertools import combinations, islice
from typing import NamedTuple

from pstep.core.analyses.reachability import Names, Reachability, Site, could_be_equal, lacks
from pstep.core.errors import Position
from pstep.core.model import Model
from pstep.core.names import family, parts
from pstep.core.rules import Region, Rule, by_line

_INTENDED = re.compile(r"(?:#|//|/\*)\s*intended\b(.*)", re.IGNORECASE)
_KINDS = ("never-fires", "never-consumed", "typo", "competes", "note")
_MOST_FOLLOWERS = 5
_MOST_PAIRS = 2000
_MOST_TYPOS = 50
"""How many instances of one line are searched for a typo."""


class Finding(NamedTuple):
    position: Position
    kind: str
    message: str
    rules: tuple[str, ...] = ()

    def __str__(self) -> str:
        message = self.message.removeprefix(f"{self.position.short()} ")
        message = message if message == self.message else f"this rule {message}"
        return f"{self.position.source.name}:{self.position.line}: {message} [{self.kind}]"


def findings(model: Model) -> list[Finding]:
    """At most one finding of a kind for each source line, in the order of the lines."""
    lint = _Lint(model)
    notes = [Finding(position, "note", text) for position, text in model.notes]
    found: dict[tuple[str, int, str], Finding] = {}
    for finding in (*notes, *lint.dead_rules(), *lint.leftovers(), *lint.rivalries()):
        if not lint.is_intended(finding.position, finding.kind):
            found.setdefault((*_line(finding.position), finding.kind), finding)
    return [found[key] for key in sorted(found)]


def _line(position: Position) -> tuple[str, int]:
    return position.source.name, position.line


def _listed(names: Iterable[str], most: int = 4) -> str:
    distinct = list(dict.fromkeys(names))
    more = f" and {len(distinct) - most} more" if len(distinct) > most else ""
    return ", ".join(distinct[:most]) + more


class _Lint:
    def __init__(self, model: Model) -> None:
        self._model = model
        self._reach = Reachability(model)
        self._lines = {source.name: source.text.split("\n") for source in model.recipe.sources}
        self._made, self._wanted = Names(), Names()
        seeds = (name for seed in model.environment.walk() for name, _ in seed.objects)
        for name in *seeds, *model.inexhaustible:
            self._made.add(name)
        self._wanted_at: dict[Site, Names] = {}
        for rule in model.rules:
            for region in rule.regions:
                for name, _ in region.products():
                    self._made.add(name)
                for name, _ in _reads(region):
                    self._wanted.add(name)
        for rule, sites in self._reach.live.items():
            for region, candidates in zip(rule.regions, sites, strict=True):
                for site in candidates:
                    for name, _ in _reads(region):
                        self._wanted_at.setdefault(site, Names()).add(name)
        self._strays: dict[str, list[str]] = {}
        for name in self._made.all:
            if name not in self._wanted:
                self._strays.setdefault(parts(name)[0], []).append(name)

    def is_intended(self, position: Position, kind: str) -> bool:
        """A comment `intended` silences the kinds that it names, or all if it names none."""
        lines = self._lines.get(position.source.name, [])
        mark = _INTENDED.search("".join(lines[position.line - 1 : position.line]))
        return bool(mark and (kind in mark[1] or not any(other in mark[1] for other in _KINDS)))

    def dead_rules(self) -> Iterator[Finding]:
        """A fault silences all that comes after it, so many such followers are told as one."""
        followers: list[Finding] = []
        for rules in by_line(self._model.rules):
            dead = [rule for rule in rules if rule not in self._reach.live]
            typos = (self._typo(rule, len(dead) == len(rules)) for rule in dead[:_MOST_TYPOS])
            if typo := next(filter(None, typos), None):
                yield typo
            elif len(dead) == len(rules):
                reason, is_follower = self._why_dead(dead[0])
                message = f"{dead[0].name} can never fire: {reason}"
                finding = Finding(dead[0].position, "never-fires", message, (dead[0].name,))
                if not is_follower:
                    yield finding
                elif not self.is_intended(finding.position, finding.kind):
                    followers.append(finding)
        if len(followers) <= _MOST_FOLLOWERS:
            yield from followers
        else:
            names = tuple(name for finding in followers for name in finding.rules)
            message = f"{_listed(names, 6)} can never fire: what they need never reaches them"
            yield Finding(followers[0].position, "never-fires", message, names)

    def _typo(self, rule: Rule, is_all_dead: bool) -> Finding | None:
        """An object that nothing makes, next to one of the same base that nothing wants."""
        for region in rule.regions:
            for name, _ in region.takes + region.promoters:
                if name in self._made:
                    continue
                base, indices = parts(name)
                kin = self._strays.get(base, [])
                if is_all_dead and indices and not kin:
                    kin = [other for other in self._made.all if parts(other)[0] == base]
                near = (other for other in kin[:2000] if _is_one_slip_from(name, other))
                if is_all_dead and (nearest := get_close_matches(name, near, 1, 0.4)):
                    message = (
                        f"{rule.name} can never fire: nothing makes {name}. "
                        f"Is that a typo for {nearest[0]}?"
                    )
                    return Finding(rule.position, "typo", message, (rule.name,))
                if len(kin) == 1 and family(kin[0]) == family(name):
                    message = (
                        f"{rule.name} waits for {name}, which nothing makes; nothing wants {kin[0]}"
                    )
                    return Finding(rule.position, "typo", message, (rule.name,))
        return None

    def _why_dead(self, rule: Rule) -> tuple[str, bool]:
        for anchor in self._reach.homes(rule):
            sites = self._reach.candidates(rule, anchor, is_strict=False)
            for region, candidates in zip(rule.regions, sites, strict=True):
                if not (candidates or region.every):
                    return f"no membrane {region.label or 'at all'} is where it needs one", False
                if lack := all(lacks(region, s) for s in candidates) and next(
                    (lacks(region, site) for site in candidates), None
                ):
                    if lack[0] == "charge":
                        return f"{candidates[0].label} never has charge {lack[1]}", True
                    if lack[1] not in self._made:
                        return f"nothing makes {lack[1]}", False
                    return f"{lack[1]} never reaches {candidates[0].label}", True
        return f"there is never a membrane {rule.home} for it", True

    def leftovers(self) -> Iterator[Finding]:
        """What goes out to the environment is a result, and no leftover."""
        for rules in by_line(sorted(self._reach.live, key=lambda rule: rule.order)):
            left = [
                (name, site)
                for rule in rules
                for region, sites in zip(rule.regions, self._reach.live[rule], strict=True)
                for name in self._products(region)
                for site in sites
                if not self._is_wanted(name, site)
            ]
            if left:
                message = (
                    f"{rules[0].name} makes {_listed(name for name, _ in left)}, which no rule "
                    f"consumes in {_listed(site.label for _, site in left)}"
                )
                yield Finding(rules[0].position, "never-consumed", message, (rules[0].name,))

    def _products(self, region: Region) -> list[str]:
        """Those of a membrane that is made count only if no rule anywhere wants them."""
        gives = dict(region.gives)
        return [name for name, _ in region.products() if name in gives or name not in self._wanted]

    def _is_wanted(self, name: str, site: Site) -> bool:
        sites = [site]
        for each in sites:
            if each is self._reach.environment and self._model.environment.children:
                return True
            if name in self._wanted_at.get(each, ()):
                return True
            sites += [successor for successor in each.successors if successor not in sites]
        return False

    def rivalries(self) -> Iterator[Finding]:
        takers: dict[tuple[Site, object], list[tuple[Rule, str]]] = {}
        for rule in sorted(self._reach.live, key=lambda rule: rule.order):
            if rule.probability is None and not self.is_intended(rule.position, "competes"):
                for region, sites in zip(rule.regions, self._reach.live[rule], strict=True):
                    for site in sites:
                        for name, _ in region.takes:
                            key = self._reach.topic(name)
                            if site.parents or name not in self._model.inexhaustible:
                                takers.setdefault((site, key), []).append((rule, name))
        found: dict[tuple[str, int], list[tuple[Rule, Rule, str]]] = {}
        for rivals in takers.values():
            for (one, name), (other, its_name) in islice(combinations(rivals, 2), _MOST_PAIRS):
                if one is not other and could_be_equal(name, its_name) and self._race(one, other):
                    found.setdefault(_line(other.position), []).append((other, one, name))
        for races in found.values():
            rule = races[0][0]
            rivals_named = (
                r.name if r.name != rule.name else "its own other instances" for _, r, _ in races
            )
            message = (
                f"{rule.name} competes with {_listed(rivals_named)} for "
                f"{_listed(name for *_, name in races)}, with no priority between them"
            )
            names = tuple(dict.fromkeys([rule.name, *(rival.name for _, rival, _ in races)]))
            yield Finding(rule.position, "competes", message, names)

    def _race(self, one: Rule, other: Rule) -> bool:
        """Whether they can be allowed in one step, with neither above the other."""
        below, live = self._model.below, self._reach.live
        if other.rank in below.get(one.rank, ()) or one.rank in below.get(other.rank, ()):
            return False
        return not any(
            _exclude(mine, theirs) or _exclude(theirs, mine)
            for mine, sites in zip(one.regions, live[one], strict=True)
            for theirs, its_sites in zip(other.regions, live[other], strict=True)
            if sites.keys() & its_sites.keys()
        )


def _is_one_slip_from(name: str, other: str) -> bool:
    """One index is wrong or left out, or the indices are in another order."""
    mine, theirs = parts(name)[1], parts(other)[1]
    wrong = sum(a != b for a, b in zip(mine, theirs, strict=False))
    return wrong < 2 or len(mine) != len(theirs) or set(mine) == set(theirs)


def _reads(region: Region) -> Iterable[tuple[str, int]]:
    return region.takes + region.promoters + region.inhibitors


def _exclude(one: Region, other: Region) -> bool:
    needed, properties = dict(other.takes + other.promoters), dict(other.needs)
    return (
        (None not in (one.charge, other.charge) and one.charge != other.charge)
        or any(needed.get(name, 0) >= count for name, count in one.inhibitors)
        or any(properties.get(name, value) != value for name, value in one.needs)
    )
