"""Warnings about a model: what is legal, but probably not meant."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from difflib import get_close_matches
from itertools import chain, combinations, islice, product
from math import comb
from typing import NamedTuple

from pstep.core.analyses.warnings import neurons, reachability
from pstep.core.analyses.warnings.misspellings import SIGNS, respelled
from pstep.core.analyses.warnings.reachability import Names, Reachability, Site, lacks
from pstep.core.conditions.markers import result_of
from pstep.core.errors import Position
from pstep.core.loading.table import language_of
from pstep.core.model.blocks import outcomes
from pstep.core.model.model import Model
from pstep.core.model.names import family, listed, parts
from pstep.core.model.rules import Region, Rule, by_line
from pstep.core.parsing.intended import is_intended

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
    """Every note, and at most one finding of each other kind for a line, in the lines' order."""
    notes = [Finding(position, "note", text) for position, text in model.notes]
    found: dict[tuple[str, int, str, str], Finding] = {}
    for finding in (*notes, *_faults(model)):
        if not is_intended(finding.position, finding.kind):
            # A file of another tool can have a whole spiking system on one line.
            text = finding.message if finding.kind == "note" or model.network else ""
            found.setdefault((*_line(finding.position), finding.kind, text), finding)
    return [found[key] for key in sorted(found)]


def _faults(model: Model) -> Iterable[Finding]:
    if model.network:
        return (_about(*fault) for fault in neurons.faults(model, model.network))
    lint = _Lint(model)
    return chain(lint.dead_rules(), lint.leftovers(), lint.rivalries())


def _about(rule: Rule, kind: str, text: str) -> Finding:
    return Finding(rule.position, kind, f"{rule.name} {text}", (rule.name,))


def _line(position: Position) -> tuple[str, int]:
    return position.source.name, position.line


class _Lint:
    def __init__(self, model: Model) -> None:
        self._model = model
        self._reach = Reachability(model)
        self._is_psys = language_of(model.recipe.sources[0]) == "psys"
        regions = [region for rule in model.rules for region in rule.regions]
        seeds = (name for seed in model.environment.walk() for name, _ in seed.objects)
        products = (name for region in regions for name, _ in region.products())
        self._made = Names(chain(seeds, model.inexhaustible, products))
        self._wanted = Names(name for region in regions for name, _ in _reads(region))
        self._wanted_at: defaultdict[Site, Names] = defaultdict(Names)
        for rule, sites in self._reach.live.items():
            for region, candidates in zip(rule.regions, sites, strict=True):
                for site, (name, _) in product(candidates, _reads(region)):
                    self._wanted_at[site].add(name)
        dead = (r for rule in model.rules if rule not in self._reach.live for r in rule.regions)
        self._wanted_in_vain = Names(name for region in dead for name, _ in region.takes)
        self._counted = result.objects if (result := result_of(model)) else []
        self._strays: dict[str, list[str]] = {}
        for name in self._made.all:
            if name not in self._wanted:
                self._strays.setdefault(parts(name)[0], []).append(name)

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
                finding = _about(dead[0], "never-fires", f"can never fire: {reason}")
                if not is_follower:
                    yield finding
                elif not is_intended(finding.position, finding.kind):
                    followers.append(finding)
        if len(followers) <= _MOST_FOLLOWERS:
            yield from followers
        else:
            names = tuple(name for finding in followers for name in finding.rules)
            message = f"{listed(names, 6)} can never fire: what they need never reaches them"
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
                    cause = f"nothing makes {name}. Is that a typo for {nearest[0]}?"
                    return _about(rule, "typo", f"can never fire: {cause}")
                if len(kin) == 1 and family(kin[0]) == family(name) and kin[0] not in self._wanted:
                    text = f"waits for {name}, which nothing makes; nothing wants {kin[0]}"
                    return _about(rule, "typo", text)
        return None

    def _why_dead(self, rule: Rule) -> tuple[str, bool]:
        """The reason, and whether it could be the consequence of another fault."""
        absent = f"there is never a membrane {rule.home} for it", True
        for anchor in self._reach.homes(rule):
            found = self._reach.candidates(rule, anchor, is_strict=False)
            needed = [pair for pair in zip(rule.regions, found, strict=True) if not pair[0].every]
            if labels := [region.label or "at all" for region, sites in needed if not sites]:
                absent = f"no membrane {labels[0]} is where it needs one", False
                continue
            for region, sites in needed:
                if all(lacks(region, site) for site in sites) and (lack := lacks(region, sites[0])):
                    if lack[0] == "charge":
                        return f"{sites[0].label} never has charge {lack[1]}", True
                    if lack[1] not in self._made:
                        return f"nothing makes {lack[1]}{self._hint_on_lack(lack[1])}", False
                    return f"{lack[1]} never reaches {sites[0].label}", True
            return "what it needs is never all in its place", True
        return absent

    def _hint_on_lack(self, name: str) -> str:
        """The name may be several objects with no spaces between them, or be hidden in such."""
        if hint := self._hint(name, self._made):
            return hint
        strays = (stray for kin in self._strays.values() for stray in kin if name in stray)
        hints = (self._hint(stray, self._wanted) for stray in islice(strays, _MOST_TYPOS))
        return next(filter(None, hints), "")

    def _hint(self, name: str, known: Names) -> str:
        meant = self._is_psys and respelled(name, known)
        return f". {name} is the name of one object: did you mean {meant}?" if meant else ""

    def leftovers(self) -> Iterator[Finding]:
        """What goes out to the environment, or is counted by `result`, is no leftover."""
        for rules in by_line(sorted(self._reach.live, key=lambda rule: rule.order)):
            left: dict[str, dict[str, list[str]]] = {}
            for rule in rules:
                for region, sites in zip(rule.regions, self._reach.live[rule], strict=True):
                    for name, site in product(self._products(region), sites):
                        if self._is_sign(name) or not self._is_wanted(name, site):
                            left.setdefault(rule.name, {}).setdefault(site.label, []).append(name)
            if left:
                first, *others = left
                message = f"{first} makes {self._told_leftovers(left[first])}"
                also = f" (likewise {listed(others)})" if others else ""
                strays = dict.fromkeys(chain(*left[first].values()))
                hints = [self._hint(n, self._wanted) for n in strays if n not in self._wanted]
                message += (also + "".join(hints)).replace("?.", "?")
                yield Finding(rules[0].position, "never-consumed", message, tuple(left))

    def _told_leftovers(self, names_at: dict[str, list[str]]) -> str:
        labels_of: dict[tuple[str, ...], list[str]] = {}
        for label, names in names_at.items():
            labels_of.setdefault(tuple(dict.fromkeys(names)), []).append(label)
        told = []
        for alike, labels in labels_of.items():
            able = " that can fire" * any(name in self._wanted_in_vain for name in alike)
            told.append(f"{listed(alike)}, which no rule{able} consumes in {listed(labels)}")
        return listed(told, 2, "; and ")

    def _is_sign(self, name: str) -> bool:
        return self._is_psys and name in SIGNS and name not in self._wanted

    def _products(self, region: Region) -> list[str]:
        """Those of a membrane that is made count only if no rule anywhere wants them."""
        gives = dict(region.gives)
        return [name for name, _ in region.products() if name in gives or name not in self._wanted]

    def _is_wanted(self, name: str, site: Site) -> bool:
        if any(pattern.matches(name) for pattern in self._counted):
            return True
        sites = [site]
        for each in sites:
            if each is self._reach.environment and self._model.environment.children:
                return True
            if name in self._wanted_at.get(each, ()):
                return True
            sites += [successor for successor in each.successors if successor not in sites]
        return False

    def rivalries(self) -> Iterator[Finding]:
        takers: dict[tuple[Site, object, bool], list[tuple[Rule, str]]] = {}
        for rule in sorted(self._reach.live, key=lambda rule: rule.order):
            is_seen = rule.probability is None or (self._is_psys and rule is rule.block[0])
            if is_seen and not is_intended(rule.position, "competes"):
                for region, sites in zip(rule.regions, self._reach.live[rule], strict=True):
                    for site, (name, _) in product(sites, region.takes):
                        if site.parents or name not in self._model.inexhaustible:
                            key = site, self._reach.topic(name), bool(rule.block)
                            takers.setdefault(key, []).append((rule, name))
        found: dict[tuple[str, int], list[tuple[Rule, Rule, str]]] = {}
        crowded: set[Rule] = set()
        for rivals in takers.values():
            if comb(len(rivals), 2) > _MOST_PAIRS:
                crowded.update(rule for rule, _ in rivals)
            for (one, name), (other, its_name) in islice(combinations(rivals, 2), _MOST_PAIRS):
                if one.block and None not in outcomes(one.block) + outcomes(other.block):
                    continue
                is_shared = one is not other and reachability.could_be_equal(name, its_name)
                if is_shared and self._race(one, other):
                    found.setdefault(_line(other.position), []).append((other, one, name))
        for races in found.values():
            yield _competition(races, races[0][0] in crowded)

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


def _competition(races: list[tuple[Rule, Rule, str]], is_partial: bool) -> Finding:
    """About the first rule of a line's races, each of which is a rule, a rival and an object."""
    rule = races[0][0]
    own = [(rival.name, name) for each, rival, name in races if each.name == rule.name]
    rivals = listed(name if name != rule.name else "its own other instances" for name, _ in own)
    rivals += " and perhaps others" * is_partial
    message = f"{rule.name} competes with {rivals} for {listed(name for _, name in own)}"
    if rule.block:
        message += (
            ". Their left sides differ, so they are separate blocks: each gets only a share, and "
            "what its own probabilities leave of 1 stays unused"
        )
    else:
        message += ", with no priority between them"
    if len(own) < len(races):
        message += " (other rules of this line compete too)"
    names = tuple(dict.fromkeys([rule.name, *(name for name, _ in own)]))
    return Finding(rule.position, "competes", message, names)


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
