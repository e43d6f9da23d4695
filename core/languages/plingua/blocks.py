"""The blocks of a probabilistic model: rules that split one left side's applications."""

from collections.abc import Iterator
from copy import copy

from pstep.core.errors import PstepError
from pstep.core.languages.plingua.notation import ENVIRONMENT_MARK
from pstep.core.languages.plingua.structure import Structure
from pstep.core.model.blocks import form_blocks, left_side
from pstep.core.model.rules import Region, Relation, Rule
from pstep.core.parsing.notes import Notes

Block = tuple[Rule, ...]
ROUNDING = 0.005
"""Probabilities from a table of data miss 1 by this much, and are then scaled to it."""
_SUM = "the probabilities of the rules with this left side add up to {:g}"


def in_blocks(rules: list[Rule], structure: Structure, notes: Notes) -> list[Rule]:
    """The rules, each told its block and its share of it."""
    rules = list(_by_environment(rules, structure))
    charged = structure.charged_labels() | {
        region.label for rule in rules for region in rule.regions if region.new_charge
    }
    parts = (part for block in form_blocks(rules) for part in _by_test(block, charged))
    blocks = list(map(_without_repeats, parts))
    for block in _joined(blocks, structure, charged, notes):
        _share(block, notes)
    _note_inconsistency(rules, notes)
    kept = set().union(*blocks)
    return [rule for rule in rules if rule in kept]


def _by_environment(rules: list[Rule], structure: Structure) -> Iterator[Rule]:
    """A rule for all environments is copied to each, if one of them adds a rule to its block."""
    local = {
        ((rule.home or "").partition(ENVIRONMENT_MARK)[0], left_side(rule))
        for rule in rules
        if ENVIRONMENT_MARK in (rule.home or "")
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


def _tests_charge(region: Region, charged: set[str | None]) -> bool:
    """Whether the charge that it asks for could be missing."""
    return region.charge is not None and (region.charge != "0" or region.label in charged)


def _by_test(block: Block, charged: set[str | None]) -> list[Block]:
    """A membrane that is named only for its charge is part of the left side too."""
    if len(block) == 1 or all(len(rule.regions) == 1 for rule in block):
        return [block]
    parts: dict[object, list[Rule]] = {}
    for rule in block:
        tests = frozenset(r[:4] for r in rule.regions[1:] if _tests_charge(r, charged))
        parts.setdefault(tests, []).append(rule)
    return [tuple(part) for part in parts.values()]


def _without_repeats(block: Block) -> Block:
    """Two equal outcomes of a block are both meant, unless they make it add up to more than 1."""
    if _total(block) <= 1 + ROUNDING:
        return block
    firsts = set({_outcome(rule): rule for rule in reversed(block)}.values())
    return tuple(rule for rule in block if rule in firsts)


def _joined(
    blocks: list[Block], structure: Structure, charged: set[str | None], notes: Notes
) -> list[Block]:
    """`[[a]'101 []'102]'p --> …` and `[a --> …]'101` take the same from the same environment, and
    so are one block. The rules that are anchored at the environment come first in it."""
    environments = structure.environments()

    def source(block: Block) -> tuple[object, Region] | None:
        regions = block[0].regions
        active = [r for r in regions if r.takes or r.claims]
        if len(active) > 1 or (region := active[0]).label not in environments:
            return None
        if any(_tests_charge(r, charged) for r in regions if r is not region):
            return None
        return (region.label, region.charge, frozenset(region.takes), region.claims), region

    sources = [source(block) for block in blocks]
    anchored = {s[0]: at for at, s in enumerate(sources) if s and s[1].relation is Relation.ANCHOR}
    joined = dict(enumerate(blocks))
    for at, found in enumerate(sources):
        if found and found[1].relation is not Relation.ANCHOR and found[0] in anchored:
            leader = anchored[found[0]]
            if (total := _total(whole := joined[leader] + blocks[at])) <= 1 + ROUNDING:
                joined[leader] = whole
                del joined[at]
            else:
                text = (
                    f"with {whole[0].name}, which takes the same objects, the probabilities add "
                    f"up to {total:g}; so they are not one block, but two that compete"
                )
                notes.add(blocks[at][0].position, text, ("apart", blocks[at][0].position))
    return list(joined.values())


def _share(block: Block, notes: Notes) -> None:
    first, total = block[0], _total(block)
    if total > 1 + ROUNDING:
        lines = [f"    {rule.position.short()}: {rule.text}" for rule in block[:10]]
        lines += [f"    and {len(block) - 10} more"] * (len(block) > 10)
        hint = "\n".join(["They can add up to 1 at most. The rules are:", *lines])
        raise PstepError(_SUM.format(total), block[-1].position, hint)
    if total < 1 - ROUNDING:
        text = f"{_SUM.format(total)}; the rest is not applied"
        notes.add(first.position, text, ("sum", first.position))
        total = 1
    for rule in block:
        if rule.rank != first.rank:
            text = f"this rule has the priority of {first.name}, the first of its block"
            notes.add(rule.position, text, ("rank", rule.position))
            rule.rank = first.rank
        rule.block, rule.probability = block, (rule.probability or 0) / total


def _note_inconsistency(rules: list[Rule], notes: Notes) -> None:
    """DCBA is defined only where all the blocks of a step leave a membrane with one charge."""
    keeping: dict[tuple[str | None, str | None], Rule] = {}
    changing: dict[tuple[str | None, str | None], Rule] = {}
    for rule in rules:
        for region in rule.regions:
            table = changing if region.new_charge else keeping
            table.setdefault((region.label, region.charge), rule)
    for state, rule in changing.items():
        if state in keeping:
            text = (
                f"this rule changes the charge of membrane {state[0]}, and {keeping[state].name} "
                "keeps it; if two such rules can apply in one step, pstep applies both, where "
                "pLinguaCore's DCBA stops at inconsistent blocks"
            )
            notes.add(rule.position, text, "inconsistent blocks")


def _outcome(rule: Rule) -> object:
    regions = (
        (r[:5], r.needs, frozenset(r.takes), frozenset(r.gives), r.effect) for r in rule.regions
    )
    return rule.probability, *regions


def _total(block: Block) -> float:
    return sum([rule.probability or 0 for rule in block])
