"""Words that `.psys` reads as one object, where a paper means several, or a sign."""

import re

from pstep.core.analyses.warnings.reachability import Names

SIGNS = dict.fromkeys(("lambda", "Lambda", "Λ", "ε", "ϵ", "eps", "epsilon", "empty"), "λ")
SIGNS |= dict.fromkeys(("delta", "Delta", "Δ", "𝛿", "ẟ"), "δ")
_LONGEST = 60


def respelled(word: str, known: Names) -> str | None:
    """`f f` for `ff`, and `a^2 b` for `a2b`, if those objects are known; `λ` for `lambda`."""
    if word in SIGNS:
        return SIGNS[word]
    readings: dict[int, list[str]] = {0: []}
    for start in range(len(word) if len(word) <= _LONGEST else 0):
        for end in range(len(word), start, -1) if start in readings else ():
            piece = word[start:end]
            if piece != word and (piece in known or piece in ("δ", "λ")):
                readings.setdefault(end, [*readings[start], piece])
                if count := re.match(r"[0-9]+|[²³]", word[end:]):
                    power = f"{piece}^{count[0].translate(str.maketrans('²³', '23'))}"
                    readings.setdefault(end + count.end(), [*readings[start], power])
    return " ".join(readings.get(len(word), ())) or None
