"""Skipping the draw for the instances that fare the same in every legal step."""

from collections.abc import Iterable

from pstep.core.engine.instances import Instance, Resource, Selection
from pstep.core.engine.selection import Ledger
from pstep.core.model.model import Priorities
from pstep.core.pacing import paced


def unrivalled(enabled: list[Instance]) -> tuple[Selection, list[Instance]]:
    """The instances that share no object and no slot, each applied as often as it can be, and the
    rest. In most steps of most models, nothing is left."""
    first_user: dict[Resource, Instance] = {}
    first_claimant: dict[Resource, Instance] = {}
    rivals: set[Instance] = set()
    for instance in enabled:
        for resource in instance.demands:
            if first_user.setdefault(resource, instance) is not instance:
                rivals.update((instance, first_user[resource]))
        for slot in instance.claims:
            if first_claimant.setdefault(slot, instance) is not instance:
                rivals.update((instance, first_claimant[slot]))
    selection: Selection = {}
    rest = []
    for instance in paced(enabled):
        takes = instance.takes
        if instance in rivals or instance.rule.probability is not None:
            rest.append(instance)
        elif len(takes) == 1:
            membrane, name, count = takes[0]
            selection[instance] = 1 if instance.once else membrane.objects[name] // count
        elif times := Ledger([instance]).room(instance):
            selection[instance] = times
    return selection, rest


def settle(ledger: Ledger, instances: list[Instance], below: Priorities) -> list[Instance]:
    """Apply the instances that fare the same in every legal step. Return the contested rest."""
    while True:
        rooms = {instance: room for instance in instances if (room := ledger.room(instance))}
        contested = _contested(ledger, rooms, below) if len(rooms) > 1 else set()
        for instance, room in rooms.items():
            if instance not in contested:
                ledger.take(instance, room)
        instances = [instance for instance in rooms if instance in contested]
        if len(instances) in (0, len(rooms)):
            return instances


def _contested(ledger: Ledger, rooms: Selection, below: Priorities) -> set[Instance]:
    """The instances that could get less than their room, through a rival not below them."""
    takers: dict[Resource, list[Instance]] = {}
    claimants: dict[Resource, list[Instance]] = {}
    for instance in rooms:
        for resource in instance.demands:
            takers.setdefault(resource, []).append(instance)
        for slot in instance.claims:
            claimants.setdefault(slot, []).append(instance)
    contested: set[Instance] = set()
    for resource, rivals in takers.items():
        if len(rivals) > 1:
            for equals, threats in _threats(rivals, below):
                if sum(rooms[i] * i.demands[resource] for i in threats) > ledger.stock[resource]:
                    contested.update(equals)
    for slot, rivals in claimants.items():
        if len(rivals) > 1:
            for equals, threats in _threats(rivals, below):
                if len({instance.claims[slot] for instance in threats}) > 1:
                    contested.update(equals)
    return contested


def _threats(
    rivals: list[Instance], below: Priorities
) -> Iterable[tuple[list[Instance], list[Instance]]]:
    """For each rank, the rivals that have it, and all those that are not below it."""
    by_rank: dict[str | None, list[Instance]] = {}
    for instance in rivals:
        by_rank.setdefault(instance.rule.rank, []).append(instance)
    for rank, equals in by_rank.items():
        lower = below.get(rank)
        yield equals, [i for i in rivals if i.rule.rank not in lower] if lower else rivals
