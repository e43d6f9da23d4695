"""Recording a live run far enough to say whether something ever comes."""

import time
from collections.abc import Iterable

from pstep.core.conditions.condition import Condition
from pstep.core.errors import PstepError
from pstep.core.limits import LimitError
from pstep.core.model.configuration import Configuration
from pstep.core.model.model import Model
from pstep.core.model.names import with_wildcards
from pstep.core.model.places import Place
from pstep.core.model.rules import Relation
from pstep.core.model.step import Step, rule_number
from pstep.core.model.vocabulary import NamePattern
from pstep.snapshots.debugging.session import DebugSession
from pstep.snapshots.format.store import TraceStore
from pstep.snapshots.runs.pulse import Pulse
from pstep.snapshots.runs.recorder import Stop

HORIZON = 10_000
"""How many steps ahead to look, in a run that neither halts nor repeats."""
PATIENCE = 5.0
"""Seconds of CPU time for new steps, in a run whose steps are too slow to get that far."""


def rule_keys(store: TraceStore, name: str) -> set[str]:
    known = store.header.vocabulary.rules
    names = NamePattern(name, known).among(known)
    return {rule.key for rule in store.model.rules if rule.name in names}


def record_until_it_comes(
    session: DebugSession, name: str, inside: str, until: int, pulse: Pulse | None = None
) -> Stop:
    """Stops at the rule's firing or the object's arrival, the halt, a repeat or step `until`.

    The reason is `overflow` if the run has reached one of pstep's limits, and `limit` both at
    `until` and when the new steps have taken `PATIENCE`.
    """
    vocabulary, keys = session.store.header.vocabulary, rule_keys(session.store, name)
    pattern = NamePattern(name, vocabulary.objects)
    place = Place(inside, vocabulary.labels).checked() if inside else None

    def arrivals(step: Step) -> Iterable[int]:
        if keys:
            return (id for id, fired in step.fired.items() if keys & {*map(rule_number, fired)})
        return (id for id, given in step.given.items() if pattern.among(given))

    def comes(now: Configuration, step: Step) -> bool:
        return any(not place or step.membrane(now, id).is_at(place) for id in arrivals(step))

    recorded, began, is_late = session.last, time.thread_time(), False

    def gives_up(step: int) -> bool:
        nonlocal began, is_late
        if pulse and pulse(step):
            return True
        if step <= recorded:
            began = time.thread_time()
        else:
            is_late = time.thread_time() - began > PATIENCE
        return is_late

    condition = Condition("", has_event=True, reads={"everything"})
    condition.value = comes
    stop = Stop(-1, "assertion")
    try:
        while stop.reason == "assertion":
            stop = session.live.next_stop(session.branch, stop.step, [condition], gives_up, until)
    except LimitError:
        # A run that has lost its clock often grows without bound. Its steps so far tell why.
        return Stop(session.last, "overflow")
    if stop.reason == "interrupted" and is_late:
        return Stop(session.last, "limit")
    if stop.reason == "interrupted":
        verb = "fired" if keys else "come"
        raise PstepError(f"interrupted at step {stop.step}, and {name} had not {verb} by then")
    return stop


def leaves(model: Model, name: str) -> bool:
    """Whether a rule of a skin membrane sends this object out."""
    pattern = NamePattern(name, model.vocabulary.objects)
    skins = {home for seed in model.environment.children for home in model.kind(seed.kind).homes}
    return any(
        region.relation is Relation.OUTSIDE and pattern.matches(with_wildcards(given))
        for rule in model.rules
        if rule.home is None or rule.home in skins
        for region in rule.regions
        for given, _ in region.gives
    )
