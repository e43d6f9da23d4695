"""Finding a rule's meaning once for all the members of its family that have the same labels.

The meaning is found for a member in which a stand-in takes the place of each list of objects.
Where the stand-ins come out whole, as what a region takes or gives, each member's own lists go.
"""

from collections.abc import Callable

from pstep.core.languages.plingua.forms import Entries
from pstep.core.languages.plingua.meaning import Meaning
from pstep.core.languages.plingua.notation import Written
from pstep.core.model.rules import Region

Mould = Callable[[Entries], tuple[str, list[tuple[Region, ...]]]]
_BAGS = Region._fields.index("takes"), Region._fields.index("gives")


class Moulds:
    def __init__(self, meaning: Meaning) -> None:
        self._meaning = meaning
        self._by_labels: dict[object, Mould | None] = {}

    def of(self, rule: Written) -> tuple[str, list[tuple[Region, ...]]]:
        """The same as `Meaning.of`, for a kind with no patterns, since those count objects."""
        line, entries = rule.line, rule.entries
        if line.labels_in and all(entries):
            key = line, line.labels_in(entries)
            if key not in self._by_labels:
                self._by_labels[key] = self._mould(rule)
            if mould := self._by_labels[key]:
                return mould(entries)
        return self._meaning.of(rule)

    def _mould(self, rule: Written) -> Mould | None:
        stand_ins = tuple(
            entry if isinstance(entry, str) else ((f"list {at}", 1),)
            for at, entry in enumerate(rule.entries)
        )
        home, (regions,) = self._meaning.of(rule._replace(entries=stand_ins))
        for region in regions:
            is_whole = {region.takes, region.gives} <= {(), *stand_ins}
            if region.effect is not None or region.creates or not is_whole:
                return None
        casts = [_cast(region, stand_ins) for region in regions]
        if len(casts) == 1:
            (only,) = casts
            return lambda entries: (home, [(only(entries),)])
        return lambda entries: (home, [tuple([cast(entries) for cast in casts])])


def _cast(region: Region, stand_ins: Entries) -> Callable[[Entries], Region]:
    """`region._replace(takes=…, gives=…)`, which is too slow to do for every rule."""
    fields = list(region)
    places = [(at, stand_ins.index(region[at])) for at in _BAGS if region[at]]

    def cast(entries: Entries) -> Region:
        for field, blank in places:
            fields[field] = entries[blank]
        return tuple.__new__(Region, fields)

    return cast if places else lambda entries: region
