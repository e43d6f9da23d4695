"""The blocks of a probabilistic model: rules that split one left side's applications."""

from copy import copy
from operator import attrgetter

from pstep.core.errors import PstepError
from pstep.core.languages.plingua.forms import ENVIRONMENT_MARK
from pstep.core.languages.plingua.structure import Structure
from pstep.core.model.blocks import by_left_side, left_side
from pstep.core.model.rules import Region, Rule
from pstep.core.parsing.notes import Notes

Block = tuple[Rule, ...]
ROUNDING = 0.005
"""Probabilities from a table of data miss 1 by this much, and are then scaled to it."""
_SUM = "the probabilities of the rules with this left side add up to {:g}"
_PROBABILITY = attrgetter("probability")


def in_blocks(
    rules: list[Rule], samples: list[Rule], structure: Structure, notes: Notes
) -> list[Rule]:
    """The rules, each told its block and its share of it.

    Every rule that is not among the `samples` has the labels and charges of an earlier one that is.
    """
    if any(ENVIRONMENT_MARK in (rule.home or "") for rule in samples):
        rules = samples = _by_environment(rules, structure)
    changes = [(region, rule) for rule in samples for region in rule.regions if region.new_charge]
    charged = structure.charged_labels() | {region.label for region, _ in changes}
    blocks = by_left_side(rules)
    if any(_tests_charge(region, charged) for rule in samples for region in rule.regions[1:]):
        blocks = [part for block in blocks for part in _by_test(block, charged)]
    blocks = list(map(_without_repeats, blocks))
    for block in _joined(blocks, structure, charged, notes):
        _share(block, notes)
    _note_inconsistency(samples, changes, notes)
    if sum(map(len, blocks)) == len(rules):
        return rules
    kept = set().union(*blocks)
    return [rule for rule in rules if rule in kept]


def _by_environment(rules: list[Rule], structure: Structure) -> list[Rule]:
    """A rule for all environments is copied to each, if one of them adds a rule to its block."""
    local = {
        (rule.home.partition(ENVIRONMENT_MARK)[0], left_side(rule))
        for rule in rules
        if rule.home and ENVIRONMENT_MARK in rule.home
    }
    placings = {label: structure.placings(label) for label in {label for label, _ in local}}
    placed = []
    for rule in rules:
        if rule.home not in placings or (rule.home, left_side(rule)) not in local:
            placed.append(rule)
            continue
        for home in placings[rule.home]:
            placed.append(copied := copy(rule))
            copied.home = home
    return placed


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
    if len(block) == 1 or _total(block) <= 1 + ROUNDING:
        return block
    firsts = set({_outcome(rule): rule for rule in reversed(block)}.values())
    return tuple(rule for rule in block if rule in firsts)


def _joined(
    blocks: list[Block], structure: Structure, charged: set[str | None], notes: Notes
) -> list[Block]:
    """`[[a]'101 []'102]'p --> …` and `[a --> …]'101` take the same from the same environment, and
    so are one block. The rules that are anchored at the environment come first in it."""
    environments = structure.environments()

    def source(regions: tuple[Region, ...]) -> object:
        """What the regions take from an environment, if they ask for nothing else."""
        region, *others = [r for r in regions if r.takes or r.claims]
        if others or region.label not in environments:
            return None
        if any(_tests_charge(r, charged) for r in regions if r is not region):
            return None
        return region.label, region.charge, frozenset(region.takes), region.claims

    lefts = [block[0].regions for block in blocks]
    remote = {
        at: found
        for at, regions in enumerate(lefts)
        if not (regions[0].takes or regions[0].claims) and (found := source(regions))
    }
    wanted = {name for at in remote for region in lefts[at] for name, _ in region.takes}
    anchored = {
        source(regions): at
        for at, regions in enumerate(lefts)
        if (takes := regions[0].takes) and takes[0][0] in wanted
    }
    joined = dict(enumerate(blocks))
    for at, found in remote.items():
        if (leader := anchored.get(found)) is not None:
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


def _note_inconsistency(
    rules: list[Rule], changes: list[tuple[Region, Rule]], notes: Notes
) -> None:
    """DCBA is defined only where all the blocks of a step leave a membrane with one charge."""
    keeping = {
        (region.label, region.charge): rule
        for rule in reversed(rules)
        for region in rule.regions
        if not region.new_charge
    }
    for region, rule in changes:
        state = region.label, region.charge
        if state in keeping:
            text = (
                f"this rule changes the charge of membrane {state[0]}, and {keeping[state].name} "
                "keeps it; if two such rules can apply in one step, pstep applies both, where "
                "pLinguaCore's DCBA stops at inconsistent blocks"
            )
            notes.add(rule.position, text, "inconsistent blocks")
            return


def _outcome(rule: Rule) -> object:
    regions = (
        (r[:5], r.needs, frozenset(r.takes), frozenset(r.gives), r.effect) for r in rule.regions
    )
    return rule.probability, *regions


def _total(block: Block) -> float:
    return float(sum(map(_PROBABILITY, block)))
