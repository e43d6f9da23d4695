"""Finding a rule's meaning once for all the members of its family that have the same labels.

The meaning is found for a member in which a stand-in takes the place of each list of objects.
Where the stand-ins come out whole, as what a region takes or gives, each member's own lists go.
"""

from dataclasses import replace
from typing import Any

from pstep.core.languages.plingua.meaning import Meaning
from pstep.core.languages.plingua.notation import Written
from pstep.core.model.rules import Region

Plan = tuple[Region, list[Any], list[tuple[int, int]]]
"""A region, its fields to write over, and the numbers of each field to fill and of its blank."""
Mould = tuple[str, list[Plan]]
_BAGS = Region._fields.index("takes"), Region._fields.index("gives")


class Moulds:
    def __init__(self, meaning: Meaning, has_patterns: bool) -> None:
        self._meaning = meaning
        self._has_patterns = has_patterns
        """Patterns count objects, so stand-ins would not do."""
        self._by_labels: dict[object, Mould | None] = {}

    def of(self, rule: Written) -> tuple[str, list[tuple[Region, ...]], bool]:
        """What `Meaning.of` gives, and whether no earlier rule came from the same mould."""
        line, entries, mould, is_first = rule.line, rule.entries, None, False
        if line.labels_in and all(entries) and not self._has_patterns:
            try:
                mould = self._by_labels[key := (line, line.labels_in(entries))]
            except KeyError:
                mould = self._by_labels[key] = self._mould(rule)
                is_first = True
        if mould is None:
            return *self._meaning.of(rule), True
        home, plans = mould
        regions: tuple[Region, ...] = ()
        for region, fields, places in plans:
            for field, blank in places:
                fields[field] = entries[blank]
            # `_replace` is too slow for what is done for every rule.
            regions += (tuple.__new__(Region, fields) if places else region,)
        return home, [regions], is_first

    def _mould(self, rule: Written) -> Mould | None:
        stand_ins = tuple(
            entry if isinstance(entry, str) else ((f"list {at}", 1),)
            for at, entry in enumerate(rule.entries)
        )
        home, (regions,) = self._meaning.of(replace(rule, entries=stand_ins))
        plans = []
        for region in regions:
            is_whole = {region.takes, region.gives} <= {(), *stand_ins}
            if region.effect is not None or region.creates or not is_whole:
                return None
            places = [(field, stand_ins.index(region[field])) for field in _BAGS if region[field]]
            plans.append((region, list(region), places))
        return home, plans
