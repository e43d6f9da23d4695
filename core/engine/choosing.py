"""Choosing one legal step among the enabled instances, at random where there is a choice."""

from random import Random

from pstep.core.engine import chance
from pstep.core.engine.conflicts import Choices, Conflict, resolve_blocks
from pstep.core.engine.instances import Instance, Selection
from pstep.core.engine.partial_steps import draw_partial
from pstep.core.engine.selection import Ledger, draw, rival_groups, without_outranked
from pstep.core.engine.shortcuts.uncontested import settle, unrivalled
from pstep.core.model.model import Model


def choose(
    model: Model, enabled: list[Instance], seed: str, tells_choice: bool = True
) -> tuple[Selection, bool]:
    """A legal selection, and whether another would have led to a different configuration.

    Finding that out can take half the time. Without `tells_choice`, the answer is always no.
    """
    if model.mode.can_end_early:
        (conflict,) = Choices(model, enabled).conflicts
        selection = draw_partial(model, conflict.instances, Random(seed))
        return selection, tells_choice and conflict.matters()
    selection, instances = unrivalled(without_outranked(model, enabled))
    if not instances:
        return selection, False
    ledger = Ledger(instances)
    if all(instance.rule.probability is None for instance in instances):
        instances = settle(ledger, instances, model.below)
        if not instances:
            return selection | ledger.chosen, False
    instances = sorted(instances, key=Instance.order)
    groups = rival_groups(instances)
    choice = tells_choice and any(Conflict(model, group, ledger).matters() for group in groups)
    random = Random(seed)
    for instance in filter(chance.is_tentative, instances):
        probability = instance.rule.probability or 0
        ledger.caps[instance] = chance.binomial(ledger.room(instance), probability, random)
    competing = []
    for group in groups:
        if chance.is_shared_in_proportion(group):
            resolve_blocks(ledger, random.sample(group, len(group)))
        else:
            competing += group
    draw(ledger, competing, model.below, random)
    for instance in sorted(ledger.chosen, key=Instance.order):
        if instance.rule.block:
            selection |= chance.split_block(model, instance, ledger.chosen[instance], random)
        else:
            selection[instance] = ledger.chosen[instance]
    return selection, choice
