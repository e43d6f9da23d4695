"""Finding the steps at which a condition hits, without replaying the ones that it cannot see.

Each chunk is searched by itself. Only the steps whose bytes mention something that the condition
reads are unpacked and applied, so the counts of all other objects are wrong meanwhile.
"""

import os
from collections.abc import Callable, Iterator

from pstep.core.conditions.condition import Condition
from pstep.core.step import Step
from pstep.snapshots import encoding, records
from pstep.snapshots.archive import Archive
from pstep.snapshots.chunks import Chunk
from pstep.snapshots.contents import Entry

_MOST_NEEDLES = 8
_EXTRAS = {"charge": "charges", "halted": "halted", "choice": "choice"}


def hits(archive: Archive, branch: int, condition: Condition) -> Iterator[int]:
    for entry, last in archive.stretches(branch):
        yield from hits_in(archive, entry, last, condition)


def hits_in(archive: Archive, entry: Entry, last: int, condition: Condition) -> list[int]:
    """The hits in one chunk, up to step `last`."""
    chunk = archive.chunk(entry)
    with archive.reading(entry):
        return _scan(chunk, last, condition, _needles(archive, chunk, condition))


def restructurings(archive: Archive, branch: int, first: int, last: int) -> Iterator[Step]:
    """The steps from `last` back to `first` that change the structure."""
    needle = records.pack("shapes")
    while last >= first:
        entry = archive.entry(branch, last)
        chunk = archive.chunk(entry)
        for number in range(last, max(first, chunk.first) - 1, -1):
            if needle in chunk.steps[number - chunk.first]:
                with archive.reading(entry):
                    step = chunk.step(number)
                yield step
        last = chunk.first - 1


def _needles(archive: Archive, chunk: Chunk, condition: Condition) -> list[bytes]:
    if "everything" in condition.reads:
        return [b""]
    names = {name for pattern in condition.objects for name in pattern.among(chunk.names)}
    for pattern in condition.rules:
        names.update(
            key for key in list(chunk.instances) if pattern.matches(archive.rule(key).name)
        )
    if len(names) > _MOST_NEEDLES:
        needles = [os.path.commonprefix(list(names)).encode()]
    else:
        needles = [records.pack(name) for name in names]
    extras = ["shapes", *(_EXTRAS[part] for part in condition.reads & _EXTRAS.keys())]
    return needles + [records.pack(extra) for extra in extras]


def _scan(chunk: Chunk, last: int, condition: Condition, needles: list[bytes]) -> list[int]:
    steps = chunk.steps[1 : last - chunk.first + 1]
    everything = b"".join(steps)
    telling: set[int] = set()
    for needle in filter(everything.__contains__, needles):
        telling.update([at for at, raw in enumerate(steps, chunk.first + 1) if needle in raw])
    now, step, quiet = chunk.configuration(), chunk.step(chunk.first), Step()
    value, has_event, decode = condition.value, condition.has_event, _decoder()
    was_true = False
    if chunk.first and not has_event:
        step.undo(now)
        was_true = bool(value(now, quiet))
        step.apply(now)
    is_true = bool(value(now, step))
    found = [chunk.first] if condition.is_hit(is_true, was_true) else []
    reads_step = "step" in condition.reads
    for number in [*sorted(telling), last + 1]:
        # Between two telling steps nothing changes for the condition but the step's number.
        while now.step + 1 < number:
            now.step += 1
            was_true, is_true = is_true, bool(value(now, quiet))
            if is_true and (has_event or not was_true):
                found.append(now.step)
            if not reads_step:
                if is_true and has_event:
                    found += range(now.step + 1, number)
                now.step = number - 1
        if number <= last:
            step = decode(steps[number - chunk.first - 1])
            step.apply(now)
            if step.shapes:
                encoding.check_tree(now, step.shapes)
            was_true, is_true = is_true, bool(value(now, step))
            if is_true and (has_event or not was_true):
                found.append(number)
    return found


def _decoder() -> Callable[[bytes], Step]:
    """Most long runs repeat their steps, so each different one is unpacked once."""
    known: dict[bytes, Step] = {}

    def decode(raw: bytes) -> Step:
        if raw not in known:
            known[raw] = encoding.decode_step(records.unpack(raw))
        return known[raw]

    return decode
