"""The words for a place, and for something that a rule lacked there."""

from pstep.core.analyses.never.misses import Need, Stay
from pstep.core.model.configuration import Membrane
from pstep.core.model.model import Model
from pstep.core.model.names import listed
from pstep.core.model.rules import Rule

_MOST_NAMED = 4


class Telling:
    def __init__(self, model: Model) -> None:
        self._noun = "neuron" if model.network else "membrane"

    def place(self, label: str | None) -> str:
        """A label alone, such as 0, would read as a count or a charge."""
        if label is None:
            return f"any {self._noun}"
        return "the environment" if label == "environment" else f"{self._noun} {label}"

    def membrane(self, membrane: Membrane) -> str:
        return self.place(membrane.title)

    def history(self, need: Need, stay: Stay | None, makers: list[Rule]) -> str:
        """When it was there, and what could bring it."""
        where = self.place(need.label)
        holder = where[0].upper() + where[1:]
        if need.kind == "object":
            verb, what = ("put", "it there") if need.label else ("make", "it")
            seen = where if need.label else f"some {self._noun}"
            past = f"was in {seen} {_span(stay)}" if stay else f"was never in {where}"
            past = f"{need.name} {past}"
        elif need.kind == "charge":
            verb, what, charge = "give", "it that charge", f"charge {need.name}"
            past = (
                f"{holder} had {charge} {_span(stay)}" if stay else f"{holder} never had {charge}"
            )
        elif need.kind == "property":
            verb, what, past = "set", "that", f"{holder} lacked {need.name}"
        else:
            verb, what, past = "remove", "it", f"{need.name} was in the way in {where}"
        doer = f"{_any_of(makers)} could {verb}" if makers else f"no rule {verb}s"
        return f"{past}; {doer} {what}"


def joined(*sentences: str) -> str:
    """Leaves out the empty ones. The last gets no full stop."""
    *told, last = filter(None, sentences)
    return " ".join([*(each if each.endswith("?") else f"{each}." for each in told), last])


def _any_of(rules: list[Rule]) -> str:
    names = list(dict.fromkeys(rule.name for rule in rules))
    if 1 < len(names) <= _MOST_NAMED:
        return f"{', '.join(names[:-1])} or {names[-1]}"
    return listed(names, _MOST_NAMED)


def _span(stay: Stay) -> str:
    if stay.first == stay.last:
        return f"at step {stay.first} only"
    return f"{'' if stay.is_unbroken else 'on and off '}from step {stay.first} to step {stay.last}"
