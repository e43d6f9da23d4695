"""Reading a condition along a trace, without replaying the steps that it cannot see.

Each chunk is searched by itself. Only the steps whose bytes mention something that the condition
reads are unpacked, and only those objects are kept.
"""

import os
from collections.abc import Callable, Iterator
from functools import cache

from pstep.core.conditions.condition import Condition
from pstep.core.model.numbers import Number
from pstep.core.model.step import Step
from pstep.snapshots.format import encoding, records
from pstep.snapshots.format.chunks import Chunk, Mentions
from pstep.snapshots.format.contents import Entry
from pstep.snapshots.format.store import TraceStore

Reading = tuple[int, int, Number]
"""A first and a last step, and the value at all steps between."""
_MOST_NEEDLES = 8
_EXTRAS = {"charge": "charges", "halted": "halted", "choice": "choice"}


def hits(store: TraceStore, branch: int, condition: Condition) -> Iterator[int]:
    for entry, last in store.stretches(branch):
        yield from hits_in(store, entry, last, condition)


def hits_in(store: TraceStore, entry: Entry, last: int, condition: Condition) -> list[int]:
    """The hits in one chunk, up to step `last`."""
    if condition.needs_mention and not _mentioned(store, store.mentions(entry), condition):
        return []
    readings = readings_in(store, entry, last, condition)
    if condition.has_event:
        return [step for first, end, value in readings if value for step in range(first, end + 1)]
    found, was_true = [], entry.first > 0 and _was_true(store, entry, condition)
    for first, _, value in readings:
        if value and not was_true:
            found.append(first)
        was_true = bool(value)
    return found


def readings_in(store: TraceStore, entry: Entry, last: int, condition: Condition) -> list[Reading]:
    chunk = store.chunk(entry)
    is_narrow = "everything" not in condition.reads
    names = _mentioned(store, chunk.mentions, condition) if is_narrow else None
    with store.reading(entry):
        return list(_scan(chunk, last, condition, names))


def values(store: TraceStore, branch: int, watch: Condition) -> Iterator[float]:
    """A watch's value at every step of a run."""
    for entry, last in store.stretches(branch):
        for first, end, value in readings_in(store, entry, last, watch):
            yield from [plain(value)] * (end - first + 1)


def plain(value: Number) -> float:
    """A value as JSON can hold it."""
    return int(value) if isinstance(value, int) or abs(value) > 10**15 else float(value)


def mentioning(
    store: TraceStore, branch: int, name: str, start: int, end: int
) -> Iterator[tuple[int, Step]]:
    """The steps that take or give an object somewhere, from `start` to `end`, either way."""
    order, low, high = 1 if start <= end else -1, min(start, end), max(start, end)
    for entry, last in store.stretches(branch)[::order]:
        if entry.first <= high and low <= last and name in store.mentions(entry).names:
            numbers = range(max(low, entry.first), min(high, last) + 1)[::order]
            yield from _containing(store, entry, numbers, records.pack(name))


def with_extra(
    store: TraceStore, branch: int, extra: str, first: int, last: int
) -> Iterator[tuple[int, Step]]:
    """From `last` back to `first`, at least the steps that have this field, such as `shapes`."""
    for entry, end in store.stretches_back(branch, last, first):
        numbers = range(end, max(first, entry.first) - 1, -1)
        yield from _containing(store, entry, numbers, records.pack(extra))


def _containing(
    store: TraceStore, entry: Entry, numbers: range, needle: bytes
) -> Iterator[tuple[int, Step]]:
    chunk, decode = store.chunk(entry), _decoder()
    for number in numbers:
        if needle in (raw := chunk.steps[number - chunk.first]):
            with store.reading(entry):
                step = decode(raw)
            yield number, step


def _was_true(store: TraceStore, entry: Entry, condition: Condition) -> bool:
    """Whether a state held just before a chunk."""
    chunk = store.chunk(entry)
    with store.reading(entry):
        now = chunk.configuration()
        encoding.undo_checked(chunk.step(chunk.first), now)
        return bool(condition.value(now, Step()))


def _mentioned(store: TraceStore, mentions: Mentions, condition: Condition) -> set[str]:
    names = {name for pattern in condition.objects for name in pattern.among(mentions.names)}
    for pattern in condition.rules:
        names.update(k for k in list(mentions.instances) if pattern.matches(store.rule(k).name))
    return names


def _needles(names: set[str] | None, condition: Condition) -> list[bytes]:
    if names is None:
        return [b""]
    if len(names) > _MOST_NEEDLES:
        needles = [os.path.commonprefix(list(names)).encode()]
    else:
        needles = [records.pack(name) for name in names]
    extras = ["shapes", *(_EXTRAS[part] for part in condition.reads & _EXTRAS.keys())]
    return needles + [records.pack(extra) for extra in extras]


def _scan(
    chunk: Chunk, last: int, condition: Condition, names: set[str] | None
) -> Iterator[Reading]:
    """`names` are the objects and instances in this chunk that the condition reads; None is all."""
    steps = chunk.steps[1 : last - chunk.first + 1]
    everything = b"".join(steps)
    telling: set[int] = set()
    for needle in filter(everything.__contains__, _needles(names, condition)):
        telling.update([at for at, raw in enumerate(steps, chunk.first + 1) if needle in raw])
    now, quiet, value, decode = chunk.configuration(), Step(), condition.value, _decoder(names)
    yield now.step, now.step, value(now, chunk.step(chunk.first))
    for membrane in now.by_id.values() if names is not None else ():
        read = (name for pattern in condition.objects for name in pattern.among(membrane.objects))
        membrane.objects = {name: membrane.objects[name] for name in read}
    reads_step = "step" in condition.reads
    for number in [*sorted(telling), last + 1]:
        # Between two telling steps nothing changes for the condition but the step's number.
        while (first := now.step + 1) < number:
            now.step = first if reads_step else number - 1
            yield first, now.step, value(now, quiet)
        if number <= last:
            step = decode(steps[number - chunk.first - 1])
            encoding.apply_checked(step, now)
            yield number, number, value(now, step)


def _decoder(only: set[str] | None = None) -> Callable[[bytes], Step]:
    """Most long runs repeat their steps, so each different one is unpacked once."""
    return cache(lambda raw: encoding.decode_step(records.unpack(raw), only))
