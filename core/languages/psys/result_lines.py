"""Telling the statement `result` from a rule that starts with an object or a name `result`."""

import re

_KEYWORD = "\ue000     "
"""What the grammar has in place of the word. It is as long, so no column moves."""
_START = re.compile(r"^[\t ]*(result)(?![\w']|[\t ]*[:=≡{])", re.MULTILINE)
_SIGNS = re.compile(r'"[^"\n]*"|#.*|\\\\|\\\n|->|[][(){}\n→⟶]')


def with_result_keywords(text: str) -> str:
    """The word is a keyword where it starts a statement that has no arrow, and names no rule."""
    if not _START.search(text):
        return text
    start, depth, has_arrow, marked = 0, 0, False, list(text)
    for sign in _SIGNS.finditer(text):
        depth += (sign[0] in "([{") - (sign[0] in ")]}")
        has_arrow = has_arrow or sign[0] in ("->", "→", "⟶")
        if sign[0] == "\n" and depth == 0:
            if not has_arrow and (word := _START.match(text, start)):
                marked[word.start(1) : word.end(1)] = _KEYWORD
            start, has_arrow = sign.end(), False
    return "".join(marked)
