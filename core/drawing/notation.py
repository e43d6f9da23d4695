"""A rule's text, in any of the languages, as the words that a paper would print."""

import re

from pstep.core.drawing.text import Face, Span, Text, name, prose, raised, sign

_BRACED = r"\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*\}"
_ANGLED = r"<(?![-=\s])(?:[^<>\s]|<[^<>\s]*>)*>"
_NAME = rf"[^\W\d][\w']*(?:\.\w+)*(?:(?<=_)\?\w+|(?<=_){_ANGLED}|{_BRACED}|(?:\[[^\[\]]*\])+)?"
_COUNT = r"[0-9]+(?:…[0-9]+\([0-9]+ digits\))?"
_ARROW = r"(?P<arrow><--?>|--?>)"
_TOKENS = {
    "psys": rf"{_ARROW}|\]_(?P<label>{_BRACED}|[\w']+|\*)(?:\^(?P<charge>[0+-]))?"
    rf"|(?P<name>{_NAME}|{_ANGLED})(?:\^(?P<count>{_COUNT}))?|\[ (?=\])",
    "plingua": rf"{_ARROW}|(?P<opening>[+-]?)\[|\](?:'(?P<label>(?:{_BRACED}|[^\s\[\]])+))?"
    rf"|(?P<special>#|@d\b)|(?P<name>{_NAME})(?:\*(?P<count>{_COUNT}))?",
    "spiking": rf"{_ARROW}|(?P<name>[aλ])|(?P<delay>;)\s*|(?P<special>#)"
    rf"|(?P<exponent>\^\{{[^{{}}]*\}}|\^[+*]|[\^*]{_COUNT}|(?<=[a)])[+*])",
    "upl": rf"{_ARROW}|(?P<name>{_NAME})(?:\s*\^\s*(?P<count>{_COUNT}))?",
}
_KEYWORDS = {
    "psys": {"with", "unless", "separating", "probability", "new"},
    "upl": {"here", "out", "in", "go", "all", "random", "dissolve", "divide", "probability"},
}
_SPECIAL = {"#": "λ", "@d": "δ"}


def rule_words(text: str, language: str) -> list[Text]:
    """What no pattern knows stays as it is written."""
    language = language if language in _TOKENS else "psys"
    words: list[Text] = [()]
    charges: list[str] = []
    for token in re.finditer(rf"{_TOKENS[language]}|\s+|.", text):
        part = token.groupdict()
        if token[0].isspace():
            words.append(())
        elif part["arrow"]:
            words += [sign("↔" if "<" in token[0] else "→"), ()]
        elif part.get("exponent") and words[-1] and not words[-1][-1].above:
            words[-1] = raised(words[-1], sign(re.sub(r"^\*(?=\d)|[\^{}]", "", token[0])))
        elif part.get("delay"):
            words[-1:] = words[-1] + sign(";"), ()
        elif part["name"]:
            is_keyword = token[0] in _KEYWORDS.get(language, ())
            word = prose(token[0]) if is_keyword else name(part["name"])
            words[-1] += raised(word, prose(part["count"])) if part.get("count") else word
        elif part.get("special"):
            words[-1] += name(_SPECIAL[token[0]])
        elif part.get("opening") is not None:
            charges.append(part["opening"])
            words[-1] += sign("[ " if text.startswith("]", token.end()) else "[")
        elif token[0][0] == "]":
            charge = charges.pop() if charges else part.get("charge")
            label = part.get("label") or ""
            label = label[1:-1] if label.startswith("{") else label
            below, above = name(label) if label else (), sign(charge) if charge else ()
            words[-1] += (Span("]", Face.SIGN, below, above),)
        else:
            words[-1] += sign(token[0])
    return [word for word in words if word]
