"""From a verdict to its cause: the rival, the step that set the charge, or what is missing."""

from typing import NamedTuple

from pstep.core.analyses.verdicts import Verdict
from pstep.core.engine.instances import Instance
from pstep.core.model.configuration import Membrane
from pstep.core.model.rules import Rule
from pstep.snapshots.format.store import TraceStore
from pstep.snapshots.inquiries.causes import Copies
from pstep.snapshots.inquiries.origin import Genealogy, last_copies, last_losses
from pstep.snapshots.inquiries.spike_causes import SpikeCauses
from pstep.snapshots.inquiries.why import hearing_of
from pstep.snapshots.runs.cursor import Cursor


class Moment(NamedTuple):
    """A place in the run, and what happened there."""

    step: int
    membrane: int | None
    rule: Rule | None
    sentence: str


class Absent(NamedTuple):
    """The cause is that this object has not come, or this rule has not fired."""

    name: str
    inside: str


class Drawn(NamedTuple):
    """The cause is the draw of this step."""

    step: int


Lead = Moment | Absent | Drawn | Copies
"""With `Copies`, the cause is their origin: they are too few, inhibit, or were lost."""


def follow(store: TraceStore, branch: int, number: int, verdict: Verdict) -> Lead:
    """The cause of a verdict on step `number`."""
    rule, place, name = verdict.rule, verdict.place, verdict.facts.get("object")
    step = min(number, store.last(branch))
    if verdict.rivals:
        rival = max(verdict.rivals, key=verdict.rivals.__getitem__)
        anchor = rival.membranes[0]
        sentence = f"{rival.rule.name} in {anchor.title} came before {rule.name} in step {number}"
        return Moment(step, anchor.id, rival.rule, sentence)
    if verdict.verdict in ("chance", "mode"):
        return Drawn(number)
    if place and verdict.verdict == "closed" and (network := store.model.network):
        fired, closer = SpikeCauses(store, branch, network).last_firing(place.id, number - 1)
        sentence = f"{closer.rule.name} closed {place.label} in step {fired}"
        return Moment(fired, place.id, closer.rule, sentence)
    if place and verdict.verdict in ("charge", "property"):
        setting = _setting(Cursor(store, branch, number - 1), place, verdict.facts.get("property"))
        return setting or Absent(rule.name, verdict.membrane.address)
    if place and name:
        if count := place.objects.get(name):
            return Copies(name, place.id, place.path, number - 1, count)
        inside, cursor = place.address, Cursor(store, branch, number - 1)
        gone = departure(cursor, name, inside)
        lost = last_losses(cursor, inside, gone.step if gone else 1)
        return lost[0] if lost else gone or Absent(name, inside)
    return Moment(step, verdict.membrane.id, rule, f"{rule.name} {verdict.sentence}")


def departure(cursor: Cursor, name: str, inside: str = "") -> Moment | None:
    """The last time, up to the cursor, that something took this object."""
    for copies in last_copies(cursor, name, inside):
        fate = Genealogy(cursor.store, cursor.branch, is_forwards=True)
        for cause in fate.causes(copies):
            sentence = f"{copies.name} was last in {copies.path} at step {copies.step}"
            taker = cause.instance
            return Moment(
                cause.step,
                taker.membranes[0].id if taker else copies.membrane,
                taker.rule if taker else None,
                f"{sentence}. In {fate.told(cause)}",
            )
    return None


def _setting(cursor: Cursor, place: Membrane, property: str | None) -> Moment | None:
    """The step that gave a membrane this property, or with None its charge."""
    id = place.id

    def value() -> str | None:
        membrane = cursor.configuration.by_id[id]
        return dict(membrane.properties).get(property) if property else membrane.charge

    def sets(instance: Instance) -> bool:
        return any(
            membrane.id == id
            and (region.effect or (region.sets if property else region.new_charge == held))
            for region, membrane in zip(instance.rule.regions, instance.membranes, strict=True)
        )

    held = value()
    while number := cursor.number:
        step = cursor.step
        cursor.seek(number - 1)
        if id not in cursor.configuration.by_id:
            if id not in step.originals:
                sentence = f"{place.title} was made so in step {number}"
                return Moment(number, place.id, None, sentence)
            id = step.originals[id]
        if value() != held:
            what = f"{property}={held}" if property else f"the charge {held}"
            setter = next(filter(sets, hearing_of(cursor, number).selection), None)
            by = f", by {setter.rule.name}" if setter else ", by an edit" * step.edited
            sentence = f"{place.title} got {what} in step {number}{by}"
            return Moment(number, place.id, setter.rule if setter else None, sentence)
    return None
