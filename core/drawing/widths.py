"""How wide text will be, with no font at hand. The widths are near those of TeX's usual font."""

import unicodedata
from collections.abc import Callable

from pstep.core.drawing.shapes import FONT_SIZE
from pstep.core.drawing.text import Text

Metric = Callable[[str], float]
"""A character's width, as a share of the font's size."""
_BY_WIDTH = {
    0.3: ".,:;[]!|'",
    0.335: " l",
    0.36: "it",
    0.41: "()⟨⟩",
    0.47: "cejrs",
    0.5: '0123456789{}/*$\\^_"?zgoq',
    0.54: "abkvyI",
    0.6: "dfhnpuxJ",
    0.74: "w",
    0.78: "+-<>=×@&",
    0.86: "m#%",
    1.0: "→↔∞",
    1.1: "MW…",
}
_WIDTHS = {character: width for width, each in _BY_WIDTH.items() for character in each}
_SCRIPT_WIDTHS = 1, 0.8, 0.69
"""Small letters are cut wider than their size suggests."""
_AFTER_SCRIPT = 0.5


def usual_width(character: str) -> float:
    base = unicodedata.normalize("NFD", character)[0]
    if unicodedata.east_asian_width(character) in "WF":
        return 1
    return _WIDTHS.get(base, 0.86 if base.isupper() else 0.64)


def width_of(text: Text, metric: Metric, depth: int = 0) -> float:
    size = FONT_SIZE * _SCRIPT_WIDTHS[min(depth, 2)]
    total = 0.0
    for characters, _, below, above in text:
        total += size * sum(map(metric, characters))
        if below or above:
            total += max(width_of(each, metric, depth + 1) for each in (below, above))
            total += _AFTER_SCRIPT
    return total
