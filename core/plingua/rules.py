"""The model's rules, with their names, priorities and probabilities."""

import math
from collections.abc import Iterator
from copy import copy

from pstep.core.engine.chance import form_blocks, left_side
from pstep.core.errors import Position, PstepError
from pstep.core.plingua import values
from pstep.core.plingua.kinds import ModelKind
from pstep.core.plingua.meaning import Meaning
from pstep.core.plingua.notation import ENVIRONMENT_MARK, Written
from pstep.core.plingua.sentences import Draft
from pstep.core.plingua.structure import Structure
from pstep.core.rules import Rule

_ROUNDING = 0.005
"""Probabilities from a table of data miss 1 by this much, and are then scaled to it."""


def rules_of(draft: Draft, kind: ModelKind, notes: dict[Position, str]) -> list[Rule]:
    """Rules that come out identical, features and all, are one."""
    meaning, is_ranked = (
        Meaning(kind, draft.structure),
        any(w.priority is not None for w in draft.rules),
    )
    rules: list[Rule] = []
    seen: set[object] = set()
    position, line = None, ""
    for written in draft.rules:
        if written.position is not position:
            position, line = written.position, written.position.short()
        name = dict(written.features).get("name") if written.features else None
        name = name if isinstance(name, str) and name else line
        try:
            rank = _rank(written) if is_ranked else None
            chance = _probability(written) if kind.is_probabilistic else None
            for home, regions in meaning.of(written):
                if chance is None:
                    if (identity := (home, regions, rank, written.features)) in seen:
                        continue
                    seen.add(identity)
                rules.append(
                    Rule(name, home, regions, position, written.text, rank=rank, probability=chance)
                )
        except PstepError as error:
            raise error.at(position) from None
    if not kind.is_probabilistic:
        return rules
    return _in_blocks(list(_by_environment(rules, draft.structure)), notes)


def _by_environment(rules: list[Rule], structure: Structure) -> Iterator[Rule]:
    """A rule for all environments is copied to each, if one of them adds a rule to its block."""
    local = {
        (label, left_side(rule))
        for rule in rules
        for label, mark, _ in [(rule.home or "").partition(ENVIRONMENT_MARK)]
        if mark
    }
    placings = {label: structure.placings(label) for label in {label for label, _ in local}}
    for rule in rules:
        if rule.home not in placings or (rule.home, left_side(rule)) not in local:
            yield rule
            continue
        for home in placings[rule.home]:
            copied = copy(rule)
            copied.home = home
            yield copied


def _rank(written: Written) -> str:
    """A rule with no number comes last."""
    if written.priority is not None and not -1e15 < written.priority < 1e15:
        raise PstepError("this priority is too large")
    return str(math.inf if written.priority is None else float(written.priority))


def _probability(written: Written) -> float:
    chance = 1 if written.probability is None else written.probability
    if not -_ROUNDING < chance < 1 + _ROUNDING:
        raise PstepError(
            f"a probability lies between 0 and 1, and this is {values.written(chance)}"
        )
    return max(float(chance), 0)


def _in_blocks(rules: list[Rule], notes: dict[Position, str]) -> list[Rule]:
    """Two equal outcomes of a block are both meant, unless they make it add up to more than 1."""
    repeated: set[Rule] = set()
    for block in form_blocks(rules):
        if _total(block) > 1 + _ROUNDING:
            firsts = {_outcome(rule): rule for rule in reversed(block)}
            repeated.update(set(block).difference(firsts.values()))
            block = tuple(rule for rule in block if rule not in repeated)
        total = _total(block)
        sum_is = f"the probabilities of the rules with this left side add up to {total:g}"
        if total > 1 + _ROUNDING:
            raise PstepError(sum_is, block[-1].position, "They can add up to 1 at most.")
        if total < 1 - _ROUNDING:
            notes.setdefault(block[0].position, f"{sum_is}; the rest is not applied")
            total = 1
        for rule in block:
            rule.block, rule.probability = block, (rule.probability or 0) / total
    return [rule for rule in rules if rule not in repeated]


def _outcome(rule: Rule) -> object:
    regions = ((r[:5], frozenset(r.takes), frozenset(r.gives), r.effect) for r in rule.regions)
    return rule.probability, *regions


def _total(block: tuple[Rule, ...]) -> float:
    return sum([rule.probability or 0 for rule in block])
