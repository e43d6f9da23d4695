"""Steps in the modes that let the process end while some rule is still allowed."""

from collections.abc import Iterator
from random import Random

from pstep.core.engine.instances import Instance, Selection
from pstep.core.engine.selection import Ledger, unblocked
from pstep.core.model.model import Model
from pstep.core.model.modes import Mode


def owing(mode: Mode, allowed: list[Instance], applied: Selection) -> list[Instance]:
    """The allowed instances for whose sake the process cannot end yet."""
    busy = {instance.membranes[0] for instance, times in applied.items() if times}
    if mode is Mode.MINIMALLY_PARALLEL:
        return [instance for instance in allowed if instance.membranes[0] not in busy]
    return [] if busy and mode.can_end_early else allowed


def draw_partial(model: Model, instances: list[Instance], random: Random) -> Selection:
    """Every legal step can come out, and the time does not depend on any count.

    Each instance takes a random share when it is first unblocked. When no new one is, the step
    ends half of the time if it may. Otherwise some instances take more, and often all that is left.
    """
    ledger, visited = Ledger(instances), set[Instance]()
    if model.mode is Mode.SEQUENTIAL:
        return {random.choice(unblocked(instances, model.below)): 1}
    while instances := [instance for instance in instances if ledger.room(instance)]:
        free = unblocked(instances, model.below)
        random.shuffle(free)
        fresh = [instance for instance in free if instance not in visited]
        visited.update(fresh)
        for instance in fresh:
            ledger.take(instance, random.randint(0, ledger.room(instance)))
        if fresh:
            continue
        urgent = set(owing(model.mode, instances, ledger.chosen))
        if not urgent and (random.random() < 0.5 or not model.below):
            break
        for instance in [each for each in free if each in urgent] or free:
            if (room := ledger.room(instance)) and random.random() < 0.5:
                ledger.take(instance, random.choice([room, random.randint(1, room)]))
    return ledger.chosen


def is_legal_partial(model: Model, instances: list[Instance], selection: Selection) -> bool:
    """Whether the process can make just these applications, and then end."""
    ledger, pending = Ledger(instances), dict(selection)
    while pending:
        allowed = [instance for instance in instances if ledger.room(instance)]
        ready = [instance for instance in unblocked(allowed, model.below) if instance in pending]
        for instance in ready:
            if ledger.room(instance) < pending[instance]:
                return False
            ledger.take(instance, pending.pop(instance))
        if not ready:
            return False
    allowed = [instance for instance in instances if ledger.room(instance)]
    return not owing(model.mode, allowed, selection)


def single_steps(model: Model, instances: list[Instance]) -> Iterator[Selection]:
    return ({instance: 1} for instance in unblocked(instances, model.below))
