"""Finding the counts in a predicted configuration that no legal step can give."""

from collections import Counter
from typing import NamedTuple

from pstep.core.model.configuration import Configuration
from pstep.core.model.multiset import Multiset, merge, written
from pstep.core.model.numbers import abbreviated


class _Measure(NamedTuple):
    kind: str
    """`label` and `membrane` count membranes, `object` and `total` count objects."""
    path: str = ""
    name: str = ""


def _measured(configuration: Configuration) -> Counter[_Measure]:
    """Membranes with one path are counted together."""
    counts: Counter[_Measure] = Counter()
    for membrane in configuration.root.walk():
        counts[_Measure("label", name=membrane.label)] += 1
        counts[_Measure("membrane", membrane.path)] += 1
        for name, count in membrane.objects.items():
            counts[_Measure("object", membrane.path, name)] += count
            counts[_Measure("total")] += count
    return counts


class Bounds:
    """The least and the most of each measure, over the legal steps that it has been shown."""

    def __init__(self, before: Configuration, answer: Configuration) -> None:
        self._objects: Multiset = {}
        for membrane in before.root.walk():
            merge(self._objects, membrane.objects)
        self._answer = _measured(answer)
        self._least: Counter[_Measure] = Counter()
        self._most: Counter[_Measure] = Counter()
        self._nearest: tuple[int, Counter[_Measure]] | None = None

    def include(self, legal: Configuration) -> None:
        counts = _measured(legal)
        self._least = self._least & counts if self._nearest else counts
        self._most |= counts
        distance = len((counts - self._answer) + (self._answer - counts))
        if self._nearest is None or distance < self._nearest[0]:
            self._nearest = distance, counts

    def novelties(self) -> set[str]:
        """The answer's objects that were nowhere before, and are nowhere after any step."""
        claimed, possible = (
            {measure.name for measure in counts if measure.kind == "object"}
            for counts in (self._answer, self._most)
        )
        return claimed - possible - self._objects.keys()

    def fault(self) -> tuple[str, str]:
        """A verdict and its sentence."""
        over, under = self._answer - self._most, self._least - self._answer
        for kind in "label", "membrane", "object", "total":
            for measure in (each for each in (*over, *under) if each.kind == kind):
                return self._out_of_bounds(measure, measure in over)
        return self._combination()

    def _place(self, path: str) -> str:
        several = self._answer[_Measure("membrane", path)] > 1
        return f"all the membranes {path} together" if several else path

    def _out_of_bounds(self, measure: _Measure, is_over: bool) -> tuple[str, str]:
        kind, path, name = measure
        bound = abbreviated((self._most if is_over else self._least)[measure])
        every = f"every step leaves at {'most' if is_over else 'least'} {bound}"
        if kind in ("label", "membrane"):
            which = f"at {path}" if path else f"with the label {name}"
            count = "many" if is_over else "few"
            return "structure", f"There are too {count} membranes {which}: {every}."
        if kind == "total":
            origin = f"{written(self._objects)} cannot give {abbreviated(self._answer[measure])}"
            reason = f"{origin} objects in all, since {every}"
        elif is_over:
            reason = f"no step leaves so many {name} in {self._place(path)}"
        else:
            reason = (
                f"there are too few {name} in {self._place(path)}, where {every}. What no rule "
                "takes stays, and every application gives all its products"
            )
        if is_over:
            return "from nowhere", f"Objects from nowhere: {reason}."
        return "vanished", f"Objects are missing: {reason}."

    def _combination(self) -> tuple[str, str]:
        assert self._nearest is not None
        nearest, start = self._nearest[1], "No one step gives all of this together"
        for verdict, apart in (
            ("from nowhere", self._answer - nearest),
            ("vanished", nearest - self._answer),
        ):
            for measure in (each for each in apart if each.kind == "object"):
                legal, claimed = abbreviated(nearest[measure]), abbreviated(self._answer[measure])
                near = f"{legal} {measure.name} in {self._place(measure.path)}, and not {claimed}"
                return verdict, f"{start}. One that comes near leaves {near}."
        return "structure", f"{start}: look at which membrane has what."
