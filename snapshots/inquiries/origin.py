"""Where an object came from, and what became of it.

Copies are indistinguishable. So the origin of those in a membrane is every arrival since it last
held none, and their fate is every departure until it holds none again.
"""

from collections.abc import Iterator
from functools import cached_property

from pstep.core import limits
from pstep.core.errors import PstepError, suggest
from pstep.core.model.configuration import Configuration, Membrane
from pstep.core.model.multiset import power
from pstep.core.model.names import listed
from pstep.core.model.network import SPIKE
from pstep.core.model.numbers import abbreviated
from pstep.core.model.places import ENVIRONMENT, Place
from pstep.core.model.step import Step
from pstep.core.model.vocabulary import NamePattern
from pstep.snapshots.exports.json_forms import Json, public_id
from pstep.snapshots.format.store import TraceStore
from pstep.snapshots.inquiries.causes import Cause, Causes, Copies
from pstep.snapshots.inquiries.spike_causes import SpikeCauses
from pstep.snapshots.inquiries.trains import spiking_steps
from pstep.snapshots.runs import search
from pstep.snapshots.runs.cursor import Cursor


def all_copies_at(cursor: Cursor, typed: str, inside: str = "") -> list[Copies]:
    """The copies that a user means: those present, or else those that this step lost or took."""
    pattern = cursor.store.header.vocabulary.object_pattern(typed)
    now = cursor.configuration
    membranes = _membranes(cursor, inside)
    return (
        [
            Copies(name, m.id, m.path, now.step, m.objects[name])
            for m in membranes
            for name in sorted(pattern.among(m.objects))
        ]
        or last_losses(cursor, inside, now.step)
        or [
            Copies(name, m.id, m.path, now.step - 1, count)
            for m in membranes
            for name, count in cursor.step.taken.get(m.id, {}).items()
            if pattern.matches(name)
        ]
    )


def _membranes(cursor: Cursor, inside: str) -> list[Membrane]:
    now = cursor.configuration
    if not inside:
        return list(now.root.walk())
    return now.select(Place(inside, cursor.store.header.vocabulary.labels)) or [now[inside]]


def last_copies(cursor: Cursor, typed: str, inside: str = "") -> list[Copies]:
    """The copies that were consumed most lately, up to the cursor."""
    store, branch = cursor.store, cursor.branch
    pattern, membranes = (
        NamePattern(typed, store.header.vocabulary.objects),
        _membranes(cursor, inside),
    )
    for entry, last in store.stretches_back(branch, cursor.number, 0):
        found = [
            Copies(name, membrane.id, membrane.path, number - 1, count)
            for name in sorted(pattern.among(store.mentions(entry).names))
            for number, step in search.mentioning(store, branch, name, last, entry.first)
            for membrane in membranes
            if (count := step.taken.get(membrane.id, {}).get(name))
        ]
        if found:
            latest = max(copies.step for copies in found)
            return [copies for copies in found if copies.step == latest]
    return []


def last_losses(cursor: Cursor, inside: str, since: int) -> list[Copies]:
    """The spikes that closed neurons lost most lately, from that step up to the cursor."""
    membranes = _membranes(cursor, inside)
    for number, step in spiking_steps(cursor.store, cursor.branch, "lost", since, cursor.number):
        if losers := [m for m in membranes if m.id in step.lost]:
            return [Copies(SPIKE, m.id, m.path, number, step.lost[m.id], True) for m in losers]
    return []


def last_seen(cursor: Cursor, typed: str, inside: str) -> list[Copies]:
    """The copies that were last there, or the spikes that were lost there since."""
    found = last_copies(cursor, typed, inside)
    return last_losses(cursor, inside, found[0].step + 1 if found else 1) or found


def copies_at(cursor: Cursor, typed: str, inside: str = "", looks_back: bool = False) -> Copies:
    """The one lot of copies that is meant. With `looks_back`, it may be long gone."""
    now, found = cursor.configuration, all_copies_at(cursor, typed, inside)
    if looks_back and not found:
        found = last_seen(cursor, typed, inside)
    if len(found) > 1:
        matches = listed((f"{c.name} in @{c.membrane} ({c.path})" for c in found), 12)
        hint = "Name one object, and one membrane with --in."
        raise PstepError(f"{len(found)} match: {matches}", hint=hint)
    if not found:
        pattern = cursor.store.header.vocabulary.object_pattern(typed)
        membranes = _membranes(cursor, inside)
        holders = [m.path for m in now.root.walk() if pattern.among(m.objects)]
        hint = suggest(typed, (name for membrane in membranes for name in membrane.objects))
        hint = f"It is in {listed(holders, 6)}." if holders else hint
        where = f"in {inside}" if inside else "anywhere"
        raise PstepError(f"there is no {typed} {where} at step {now.step}", hint=hint)
    return found[0]


class Genealogy:
    def __init__(self, store: TraceStore, branch: int = 0, is_forwards: bool = False) -> None:
        self._store = store
        self._branch = branch
        self.is_forwards = is_forwards
        self._cursor: Cursor | None = None

    @cached_property
    def _spikes(self) -> SpikeCauses | None:
        if not self._store.header.vocabulary.is_spiking or not self._store.model.network:
            return None
        return SpikeCauses(self._store, self._branch, self._store.model.network)

    def causes(self, copies: Copies) -> Iterator[Cause]:
        """The nearest in time first. A long run is read only as far as the caller goes."""
        if copies.membrane == ENVIRONMENT and copies.name in self._store.header.inexhaustible:
            return iter([Cause(copies.step, "inexhaustible", copies.amount, [])])
        if (spikes := self._spikes) and copies.is_lost:
            lost = [spikes.loss(copies, [])]
            return iter(lost if self.is_forwards else spikes.senders(copies.step, copies.membrane))
        if spikes and not self.is_forwards:
            return self._with_losses(spikes, copies)
        return self._fate(copies) if self.is_forwards else self._origin(copies)

    def _with_losses(self, spikes: SpikeCauses, copies: Copies) -> Iterator[Cause]:
        """The arrivals, and between them the spikes that would have arrived."""
        last = copies.step
        for cause in self._origin(copies):
            for lost in spikes.losses(copies.membrane, cause.step + 1, last):
                yield spikes.loss(lost, [lost])
            last = cause.step
            yield cause

    def _at(self, step: int) -> Cursor:
        self._cursor = self._cursor or Cursor(self._store, self._branch, step)
        self._cursor.seek(step)
        return self._cursor

    def _held(self, copies: Copies) -> int:
        membrane = self._at(copies.step).configuration.by_id.get(copies.membrane)
        return membrane.objects.get(copies.name, 0) if membrane else 0

    def _origin(self, copies: Copies) -> Iterator[Cause]:
        name, id, held = copies.name, copies.membrane, self._held(copies)
        steps = search.mentioning(self._store, self._branch, name, copies.step, 0)
        for number, step in steps if held else ():
            if given := step.given.get(id, {}).get(name, 0):
                if number:
                    yield from self._causes(number, step, id, name)
                else:
                    yield Cause(0, "edit" if step.edited else "initial", given, [])
                if given >= held:
                    return
            held += step.taken.get(id, {}).get(name, 0) - given

    def _fate(self, copies: Copies) -> Iterator[Cause]:
        name, id, held = copies.name, copies.membrane, self._held(copies)
        last = self._store.last(self._branch)
        if not held and self._at(copies.step).step.edited:
            yield Cause(copies.step, "edit", copies.amount, [])
        if not held or copies.step == last:
            return
        steps = search.mentioning(self._store, self._branch, name, copies.step + 1, last)
        for number, step in steps:
            taken = step.taken.get(id, {}).get(name, 0)
            if taken or id in step.originals.values():
                yield from self._causes(number, step, id, name)
            if taken >= held:
                return
            held += step.given.get(id, {}).get(name, 0) - taken

    def _causes(self, number: int, step: Step, id: int, name: str) -> list[Cause]:
        if spikes := self._spikes:
            return (spikes.takers if self.is_forwards else spikes.givers)(number, id)
        model, before = self._store.model, self._before(number)
        with self._store.reading(self._store.entry(self._branch, number)):
            causes = Causes(model, before, step, number)
            return causes.takers(name, id) if self.is_forwards else causes.givers(name, id)

    def _before(self, number: int) -> Configuration:
        """Where the structure stands still, the chunk's snapshot does, and saves the walk."""
        entry = self._store.entry(self._branch, number)
        if any(search.with_extra(self._store, self._branch, "shapes", entry.first, number)):
            return self._at(number).before()
        with self._store.reading(entry):
            return self._store.chunk(entry).configuration()

    def told(self, cause: Cause) -> str:
        amount, verb = abbreviated(cause.amount), "took" if self.is_forwards else "made"
        if cause.instance:
            rule, anchor = cause.instance.rule, cause.instance.membranes[0]
            applied = f"{rule.name} ×{abbreviated(cause.times)} in {anchor.label}"
            return f"step {cause.step}: {applied} {verb} {amount}{cause.detail}"
        return {
            "initial": f"step 0: {amount} in the initial configuration",
            "input": f"step {cause.step}: the input {cause.detail} brought {amount}",
            "lost": f"step {cause.step}: {amount} lost, since {cause.detail}",
            "inexhaustible": "the environment never runs out of it",
            "edit": f"step {cause.step}: an edit by hand {verb} {amount}",
        }.get(cause.kind, f"step {cause.step}: a {cause.kind} passed on {amount}")

    def told_nothing(self) -> str:
        if not self.is_forwards:
            return "nothing made it"
        is_over = self._store.has_halted(self._branch)
        end = "the halt" if is_over else f"step {self._store.last(self._branch)}"
        return f"nothing consumes it up to {end}"


def told_copies(copies: Copies) -> str:
    where = f"lost at {copies.path}, closed in" if copies.is_lost else f"in {copies.path} at"
    return f"{power(copies.name, copies.amount)} {where} step {copies.step}"


class OriginTree:
    """A genealogy as text or JSON. Copies that turn up twice are opened only the first time."""

    def __init__(self, genealogy: Genealogy) -> None:
        self._genealogy = genealogy
        self._opened: set[object] = set()
        self._nodes = limits.Allowance("expansion")

    def _causes(self, copies: Copies) -> list[Cause] | None:
        if (key := copies._replace(amount=0)) in self._opened:
            return None
        self._opened.add(key)
        causes = list(self._genealogy.causes(copies))
        self._nodes.spend(len(causes))
        return causes

    def lines(self, copies: Copies, depth: int, indent: str = "") -> Iterator[str]:
        causes = self._causes(copies) if depth else None
        yield f"{indent}{told_copies(copies)}{' (see above)' if depth and causes is None else ''}"
        if causes == []:
            yield f"{indent}  {self._genealogy.told_nothing()}"
        for cause in causes or ():
            rule = f": {cause.instance.rule.text}" if cause.instance else ""
            yield f"{indent}  {self._genealogy.told(cause)}{rule}"
            for further in cause.further:
                yield from self.lines(further, depth - 1, indent + "    ")

    def json(self, copies: Copies, depth: int) -> Json:
        result: Json = {
            "object": copies.name,
            "membrane": public_id(copies.membrane),
            "path": copies.path,
            "step": copies.step,
            "count": copies.amount,
        }
        if copies.is_lost:
            result["lost"] = True
        if depth and (causes := self._causes(copies)) is not None:
            result["causes"] = [self._cause_json(cause, depth) for cause in causes]
        return result

    def _cause_json(self, cause: Cause, depth: int) -> Json:
        result: Json = {"step": cause.step, "kind": cause.kind, "count": cause.amount}
        if instance := cause.instance:
            result |= {
                "rule": instance.rule.name,
                "membrane": public_id(instance.membranes[0].id),
                "times": cause.times,
                "bindings": dict(instance.rule.bindings),
            }
        further = [self.json(copies, depth - 1) for copies in cause.further]
        return result | {"produced" if self._genealogy.is_forwards else "consumed": further}
