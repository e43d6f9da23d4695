"""Colours for a line of a model. The languages are alike enough for one set of patterns."""

import re

from rich.text import Text

_KEYWORDS = (
    "param let init priority stage assert for in if else module use import option inexhaustible "
    "with unless separating probability new def call while return Environment Membrane RuleSet "
    "Rule Object Property Tunnel extends"
)
_CLASSIC = (
    r"^\s*result(?=\s+[^\s:={])(?![^#]*(?:->|→))"
    r"|(?:(?<=,)|(?<=, ))(?:here|out|in_(?:\w+|\{[^{}]*\}))(?=\s*[;)])"
)
"""The statement `result` and the targets, whose words are names anywhere else."""
_SPIKING = (
    r'^\s*(?:neuron|synapses?|(?:input|output)(?:\s+terminal(?=\s+\w))?)(?=\s+[\w"<{(])'
    r"(?![^#]*(?:->|→))"
)
_HOME = re.compile(r"\s*(?:in|neuron)\s+[^:]+:")
_CODE = re.compile(
    rf"(?P<magenta>@\w+|\b(?:{'|'.join(_KEYWORDS.split())})\b|{_CLASSIC}|{_SPIKING})"
    r"|(?P<cyan>(?:^|(?<=\s))[^\W\d]\w*(?:\{[^{}]*\})?:(?=\s+\S))"
    r'|(?P<green>"[^"]*")'
    r"|(?P<yellow><?--?>|→)"
    r"|(?P<blue>[][])"
)
_DATA = re.compile(
    r'(?P<blue></?[^<>]+>|"\w+"(?=\s*:)|\w+(?=\s*=))'
    r"|(?P<yellow>->|-&gt;|\\\\(?:to|rightarrow))"
)
"""For the files that Snapse and WebSnapse write, which have fields and no comments."""
_HASH_COMMENT = re.compile(r"#.*")
_SLASH_COMMENT = re.compile(r"//.*|/\*.*?(?:\*/|$)|^\s*\*.*")


def highlighted(line: str, language: str) -> Text:
    text = Text(line := line.expandtabs(4))
    if language in ("snapse", "websnapse"):
        for match in _DATA.finditer(line):
            text.stylize(match.lastgroup or "", *match.span())
        return text
    comment = (_HASH_COMMENT if language in ("psys", "games") else _SLASH_COMMENT).search(line)
    start, end = comment.span() if comment else (len(line), len(line))
    home = _HOME.match(line)
    for match in _CODE.finditer(line):
        is_label = home and match.lastgroup == "cyan" and match.end() == home.end()
        if not (is_label or start <= match.start() < end):
            text.stylize(match.lastgroup or "", *match.span())
    text.stylize("dim italic", start, end)
    return text
