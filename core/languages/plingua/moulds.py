"""Finding a rule's meaning once for all the members of its family that have the same labels.

The meaning is found for a member in which a stand-in takes the place of each list of objects.
Where the stand-ins come out whole, as what a region takes or gives, each member's own lists go.
"""

from collections.abc import Callable
from dataclasses import replace

from pstep.core.languages.plingua.forms import Entries
from pstep.core.languages.plingua.meaning import Meaning, Meant
from pstep.core.languages.plingua.notation import Written
from pstep.core.model.rules import Region

Mould = Callable[[Entries], Meant]
_BAGS = Region._fields.index("takes"), Region._fields.index("gives")


class Moulds:
    def __init__(self, meaning: Meaning) -> None:
        self._meaning = meaning
        self._by_labels: dict[object, Mould | None] = {}

    def of(self, rule: Written) -> Meant:
        """The same as `Meaning.of`, for a kind with no patterns, since those count objects."""
        line, entries = rule.line, rule.entries
        if line.labels_in and all(entries):
            key = line, line.labels_in(entries)
            try:
                mould = self._by_labels[key]
            except KeyError:
                mould = self._by_labels[key] = self._mould(rule)
            if mould:
                return mould(entries)
        return self._meaning.of(rule)

    def _mould(self, rule: Written) -> Mould | None:
        stand_ins = tuple(
            entry if isinstance(entry, str) else ((f"list {at}", 1),)
            for at, entry in enumerate(rule.entries)
        )
        home, (regions,) = self._meaning.of(replace(rule, entries=stand_ins))
        for region in regions:
            is_whole = {region.takes, region.gives} <= {(), *stand_ins}
            if region.effect is not None or region.creates or not is_whole:
                return None
        plans = [(region, list(region), _places(region, stand_ins)) for region in regions]

        def mould(entries: Entries) -> Meant:
            made: tuple[Region, ...] = ()
            for region, fields, places in plans:
                for field, blank in places:
                    fields[field] = entries[blank]
                # `_replace` is too slow for what is done for every rule.
                made += (tuple.__new__(Region, fields) if places else region,)
            return home, [made]

        return mould


def _places(region: Region, stand_ins: Entries) -> list[tuple[int, int]]:
    """The number of each field that holds a stand-in, and that of the blank that it stands for."""
    return [(field, stand_ins.index(region[field])) for field in _BAGS if region[field]]
