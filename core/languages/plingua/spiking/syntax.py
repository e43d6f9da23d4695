"""The grammar of `spiking_psystems`, and what it has that pstep does not run."""

import re

from pstep.core.languages.plingua.syntax import PLAIN, Dialect
from pstep.core.languages.regular_expressions import JAVA, Reader, Unreadable
from pstep.core.model.rules import Guard
from pstep.core.parsing.grammar import Grammar

_NEVER_RUN = {
    "astrocytes": r"(?i)@mast(?:f|h|func)\b",
    "neuron division or budding": r"(?i)(@mdict\b|\[\s*\][^;\[]*-->)",
    "@mvalid, which asks for a certain last configuration": r"(?i)@mvalid\b",
    "@mboundall, which limits how long a rule can wait": r"(?i)@mboundall\b",
    "@mlocset, which makes neurons fire together": r"(?i)@mlocset\b",
}
_NOT_REGULAR = {
    "_": "anti-spikes",
    r"[*+?}]\+|\(\?>": "possessive repeats and atomic groups",
    r"\(\?<?[=!]": "lookahead and lookbehind",
    r"\\[1-9k]": "back references",
}
SPIKING = Dialect(Grammar(__file__, PLAIN.grammar.words, continues=PLAIN.grammar), _NEVER_RUN)


def read_guard(text: str) -> Guard:
    for sign, feature in _NOT_REGULAR.items():
        if found := re.search(sign, text):
            raise Unreadable(f"pstep does not run {feature}", found.start())
    reader = Reader(text, JAVA)
    counts = reader.expression().counts
    reader.need(r"\Z", "the end of the regular expression")
    return Guard(counts, text)
