r"""Reading a rule, such as `a(a^{2})^{+}/a^{2}\to a;1`, `aa(aa)*/aa->a;1` or `2a/2a->0;0`."""

import re
from typing import NamedTuple

from pstep.core.languages.regular_expressions import SNAPSE, Reader, Unreadable
from pstep.core.model.multiset import power
from pstep.core.model.network import SPIKE
from pstep.core.model.numbers import abbreviated, read_integer
from pstep.core.model.rules import Guard

_ARROW = r"-+>|[→⟶]|\\(?:to|(?:long)?rightarrow)"
_SPIKES = r"(?:[0-9]+\s*)?a(?:\s*\^\s*(?:[0-9]+|\{\s*[0-9]+\s*\}))?"
_FEATURES = {
    r"\\bar|\\overline|[āâã¬]|a[\u0304\u0305]|(?<![^/>\s])-[0-9]*a": "anti-spikes",
    r"\[[^\[\]]*\].*\[[^\[\]]*\]": "neuron division or budding",
}


class WrittenRule(NamedTuple):
    text: str
    guard: Guard | None
    takes: int
    emits: int
    delay: int


def read_rule(text: str) -> WrittenRule:
    for sign, feature in _FEATURES.items():
        if found := re.search(sign, text):
            raise Unreadable(f"pstep does not run {feature}", found.start())
    if found := re.search("\to|\right", text):
        hint = "A backslash in a text of JSON is written twice."
        raise Unreadable("a command of LaTeX has lost its backslash", found.start(), hint)
    reader = Reader(text, SNAPSE)
    guard = None
    if "/" in text:
        guard = reader.expression()
        reader.need("/", "'/'")
    takes = _spikes(reader, "the spikes that it takes, such as a^2")
    if not reader.take(_ARROW):
        hint = "" if guard else "A rule with a regular expression is written as in a^+/a -> a;0."
        raise reader.expected("an arrow", hint)
    forgets = reader.take(rf"{SNAPSE.nothing}|0(?![0-9]*\s*a)")
    emits = 0 if forgets else _spikes(reader, "the spikes that it emits, or λ")
    has_delay = reader.take(";")
    delay = read_integer(reader.need("[0-9]+", "a delay of 0 or more")) if has_delay else 0
    reader.need(r"\Z", "the end of the rule" if has_delay else "';' and a delay")
    shown = f"{power(SPIKE, takes)} -> {power(SPIKE, emits) if emits else 'λ'}"
    shown += f";{abbreviated(delay)}" if delay or (has_delay and emits) else ""
    return WrittenRule(f"{guard.text}/{shown}" if guard else shown, guard, takes, emits, delay)


def _spikes(reader: Reader, what: str) -> int:
    total, spikes = 0, reader.need(_SPIKES, what)
    while spikes:
        factor, exponent = (re.sub("[^0-9]", "", side) or "1" for side in spikes.split("a"))
        total += read_integer(factor) * read_integer(exponent)
        spikes = reader.take(_SPIKES) or ""
    return total
