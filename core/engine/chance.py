"""Probabilistic rules: how blocks share objects, and how a block's applications are split.

Selection sees a block as its first rule alone. Competing blocks share objects by DCBA
(Martínez-del-Amor et al., 2012): in proportion first, and then whatever is left in random order.
"""

from collections.abc import Iterator
from fractions import Fraction
from math import isqrt, lcm
from random import Random

from pstep.core.engine import instances
from pstep.core.engine.instances import Instance, Resource, Selection
from pstep.core.engine.selection import Ledger
from pstep.core.errors import PstepError
from pstep.core.model.blocks import TOLERANCE, outcomes
from pstep.core.model.model import Model
from pstep.core.model.rules import Rule


def is_tentative(instance: Instance) -> bool:
    """Whether each of its possible applications only has a chance of being offered."""
    return instance.rule.probability is not None and not instance.rule.block


def is_shared_in_proportion(group: list[Instance]) -> bool:
    return all(instance.rule.block and instance.rule.rank is None for instance in group)


def binomial(trials: int, chance: float, random: Random) -> int:
    if chance <= 0 or chance >= 1:
        return trials if chance >= 1 else 0
    if trials >> 48:
        # Floats no longer hold the count, and the normal law is exact to their precision.
        share = Fraction(chance)
        spread = isqrt(int(trials * share * (1 - share)))
        return min(trials, max(0, int(trials * share + Fraction(random.gauss()) * spread)))
    successes = 0
    while trials > 16 and 0 < chance < 1:
        # The median of n uniform draws is beta distributed, and settles half of them at once.
        half = (trials + 1) // 2
        median = random.betavariate(half, trials + 1 - half)
        if median < chance:
            successes += half
            trials, chance = trials - half, (chance - median) / (1 - median)
        else:
            trials, chance = half - 1, chance / median
    if not 0 < chance < 1:
        return successes + binomial(trials, chance, random)
    return successes + sum(random.random() < chance for _ in range(trials))


def share_in_proportion(ledger: Ledger, blocks: list[Instance]) -> None:
    """DCBA's first phase. Where blocks exclude each other by a slot, the earlier one stays."""
    held = dict(ledger.held)
    consistent = []
    for block in blocks:
        if all(held.get(slot, value) == value for slot, value in block.claims.items()):
            held.update(block.claims)
            consistent.append(block)
    needs: dict[Resource, list[int]] = {}
    for block in consistent:
        for resource, count in block.demands.items():
            needs.setdefault(resource, []).append(count)
    # A block that needs k copies gets (1/k) / Σ(1/k') of the stock, which is worth 1/k of that.
    rates = {}
    for resource, counts in needs.items():
        common = lcm(*counts)
        rates[resource] = ledger.stock[resource] * common, sum(common // k for k in counts)
    for block in consistent:
        shares = [rates[r][0] // (rates[r][1] * k * k) for r, k in block.demands.items()]
        ledger.take(block, min([ledger.room(block), *shares]))


def _alike(model: Model, first: Instance, member: Rule) -> list[Instance]:
    """Like `first` itself, these hold for as long as the structure stays as it is."""
    anchor = first.membranes[0]
    if member.home == first.rule.home:
        found = instances.placements(model, member, anchor)
    else:
        taker = next(number for number, region in enumerate(member.regions) if region.takes)
        found = instances.placements_through(model, member, taker, anchor)
    return [
        instance
        for instance in sorted((Instance(member, at, model) for at in found), key=Instance.order)
        if instance.demands == first.demands and {*instance.claims} == {*first.claims}
    ]


def member_instance(model: Model, first: Instance, member: Rule) -> Instance:
    """The instance of another rule of the block that takes from the same membranes."""
    if member is first.rule:
        return first
    known = first.members = first.members or {}
    if member not in known or member.may_keep_charge:
        known[member] = _alike(model, first, member)
    for instance in known[member]:
        if instance.obstacle() is None:
            return instance
    fault = "a membrane that it names is missing or charged otherwise"
    hint = f"It is in one block with {first.rule.name}, since both take the same objects."
    raise PstepError(f"{member.name} was drawn, but {fault}", member.position, hint)


def split_block(model: Model, first: Instance, times: int, random: Random) -> Selection:
    """Deal a block's applications to its rules. What their probabilities leave is not applied."""
    dealt: Selection = {}
    remaining = 1.0
    for member in first.rule.block:
        chance = member.probability or 0.0
        is_last = chance >= remaining - TOLERANCE
        if share := times if is_last else binomial(times, chance / remaining, random):
            dealt[member_instance(model, first, member)] = share
        times, remaining = times - share, remaining - chance
        if not times:
            break
    return dealt


def all_splits(model: Model, first: Instance, times: int) -> Iterator[Selection]:
    rules = outcomes(first.rule.block)
    members = [member_instance(model, first, rule) if rule else None for rule in rules]
    counts = [times] + [0] * (len(members) - 1)
    while True:
        yield {member: n for member, n in zip(members, counts, strict=True) if member and n}
        movable = [at for at, count in enumerate(counts[:-1]) if count]
        if not movable:
            return
        last, counts[-1] = counts[-1], 0
        counts[movable[-1]] -= 1
        counts[movable[-1] + 1] = last + 1
