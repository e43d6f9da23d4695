"""Which instances are applied in a step, and how often.

A legal step is the end of this process:

1. An instance is *allowed* when its guards held at the start of the step, the objects not yet
   taken cover its left side, and no other application holds a slot that it claims.
2. Apply any allowed instance that has no allowed instance above it in the priority order.
   Repeat until none is allowed. For the modes that can end sooner, see `partial_steps`.

What is not allowed never becomes so later in the step. So the applications of one instance can
always be made together, and nothing here takes time that depends on a count.
"""

from collections.abc import Iterable
from random import Random

from pstep.core.engine.instances import Instance, Resource, Selection
from pstep.core.model.model import Model, Priorities, unbounded

_NOTHING: frozenset[str] = frozenset()


class Ledger:
    """What is still free while a step's applications are being chosen."""

    def __init__(self, instances: Iterable[Instance]) -> None:
        self.stock: dict[Resource, int] = {}
        self.held: dict[Resource, object] = {}
        self.caps: Selection = {}
        self.chosen: Selection = {}
        for instance in instances:
            if not (instance.takes or instance.once):
                raise unbounded(instance.rule)
            for membrane, name, _ in instance.takes:
                self.stock[membrane.id, name] = membrane.objects.get(name, 0)
            if instance.once:
                self.caps[instance] = 1

    def only(self, instances: list[Instance]) -> "Ledger":
        """A ledger of its own for some instances, which starts from what is free now."""
        part = Ledger(())
        for instance in instances:
            part.stock.update((resource, self.stock[resource]) for resource in instance.demands)
            part.held.update((slot, self.held[slot]) for slot in instance.claims.keys() & self.held)
            if instance in self.caps:
                part.caps[instance] = self.caps[instance] - self.chosen.get(instance, 0)
        return part

    def room(self, instance: Instance) -> int:
        """How many more times the instance is allowed."""
        for slot, value in instance.claims.items():
            if self.held.get(slot, value) != value:
                return 0
        room = self.caps[instance] - self.chosen.get(instance, 0) if instance in self.caps else -1
        for resource, count in instance.demands.items():
            covered = self.stock[resource] // count
            if room < 0 or covered < room:
                room = covered
        return max(room, 0)

    def take(self, instance: Instance, times: int) -> None:
        if times:
            self.chosen[instance] = self.chosen.get(instance, 0) + times
            for resource, count in instance.demands.items():
                self.stock[resource] -= count * times
            self.held.update(instance.claims)


def without_outranked(model: Model, enabled: list[Instance]) -> list[Instance]:
    """Under strong priority, drop the instances that wait for a higher one in their membrane."""
    if not model.strong_priority:
        return enabled
    waiting: dict[int, set[str]] = {}
    for instance in enabled:
        lower = model.below.get(instance.rule.rank, _NOTHING)
        waiting.setdefault(instance.membranes[0].id, set()).update(lower)
    return [i for i in enabled if i.rule.rank not in waiting[i.membranes[0].id]]


def unblocked(allowed: list[Instance], below: Priorities) -> list[Instance]:
    ranks = {instance.rule.rank for instance in allowed}
    blocked = _NOTHING.union(*(below.get(rank, _NOTHING) for rank in ranks))
    return [instance for instance in allowed if instance.rule.rank not in blocked]


def draw(ledger: Ledger, instances: list[Instance], below: Priorities, random: Random) -> None:
    """Finish the step at random, in such a way that every legal step can come out.

    Each instance takes a random share when it is first unblocked. When no new one is, those
    that are still allowed take what is left.
    """
    visited: set[Instance] = set()
    while instances := [instance for instance in instances if ledger.room(instance)]:
        free = unblocked(instances, below)
        random.shuffle(free)
        fresh = [instance for instance in free if instance not in visited]
        visited.update(fresh)
        for instance in fresh or free:
            room = ledger.room(instance)
            ledger.take(instance, random.randint(0, room) if fresh else room)


def is_legal(
    ledger: Ledger, instances: list[Instance], selection: Selection, below: Priorities
) -> bool:
    """Whether the process can end with just these applications. Uses up the ledger."""
    pending = {instance: times for instance, times in selection.items() if times}
    while instances := [instance for instance in instances if ledger.room(instance)]:
        ready = [instance for instance in unblocked(instances, below) if instance in pending]
        if not ready:
            return False
        for instance in ready:
            if ledger.room(instance) < pending[instance]:
                return False
            ledger.take(instance, pending.pop(instance))
    return not pending


def rival_groups(instances: list[Instance], join_ranked: bool = False) -> list[list[Instance]]:
    """Split instances into groups that share no object and no slot."""
    uses: dict[Instance, list[object]] = {}
    for instance in instances:
        uses[instance] = [*instance.demands, *((slot,) for slot in instance.claims)]
        if join_ranked and instance.rule.rank is not None:
            uses[instance].append("priority")
    return linked_groups(uses)


def linked_groups(uses: dict[Instance, list[object]]) -> list[list[Instance]]:
    """Split instances into groups of which no two use the same thing."""
    users: dict[object, list[Instance]] = {}
    for instance, used in uses.items():
        for shared in used:
            users.setdefault(shared, []).append(instance)
    groups = []
    seen: set[Instance] = set()
    for first in uses:
        if first not in seen:
            seen.add(first)
            group = [first]
            for instance in group:
                for shared in uses[instance]:
                    joined = [other for other in users.pop(shared, ()) if other not in seen]
                    seen.update(joined)
                    group.extend(joined)
            groups.append(group)
    return groups
