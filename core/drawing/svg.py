"""A drawing as SVG. Its text stays text, which an editor can change and a reader can search."""

from collections.abc import Iterable, Iterator
from html import escape
from typing import NamedTuple

from pstep.core.drawing.shapes import FONT_SIZE, Arrow, Box, Caption, Drawing, Point, Shape, length
from pstep.core.drawing.text import Face, Text
from pstep.core.drawing.widths import usual_width, width_of

_FONTS = (
    "'CMU Serif', 'Times New Roman', 'Liberation Serif', Times, "
    "'Latin Modern Roman', 'Latin Modern Math', serif"
)
_SIZES = FONT_SIZE, 0.7 * FONT_SIZE, 0.55 * FONT_SIZE
_BELOW, _ABOVE = 0.22, -0.42
_TYPOGRAPHY = str.maketrans("-'", "−′")
_SLANT = 0.7
"""The room that an italic letter needs at its upper right."""
_SCRIPT_SHARE = 0.9
"""Most fonts set a script this much narrower than TeX does."""


class _Run(NamedTuple):
    characters: str
    is_italic: bool
    depth: int
    drop: float
    """From the line's baseline."""
    back: float = 0
    """How far it starts before the end of the run before it."""


def as_svg(drawing: Drawing) -> str:
    width, height = length(drawing.width), length(drawing.height)
    lines = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}pt" height="{height}pt" '
        f'viewBox="0 0 {width} {height}" font-family="{_FONTS}" font-size="{FONT_SIZE}">',
        f'<rect width="{width}" height="{height}" fill="#fff"/>',
        *map(_element, drawing.shapes),
        "</svg>\n",
    ]
    return "\n".join(lines)


def _element(shape: Shape) -> str:
    if isinstance(shape, Arrow):
        start, *pieces = shape.line()
        line = "".join(f" {'C' if piece[1:] else 'L'} {_points(piece)}" for piece in pieces)
        heads = "".join(f'<polygon points="{_points(head)}"/>' for head in shape.heads())
        paint = 'fill="none" stroke="#000" stroke-width="0.6"'
        return f'<g><path d="M {_points(start)}{line}" {paint}/>{heads}</g>'
    at = f'x="{length(shape.x)}" y="{length(shape.y)}"'
    if isinstance(shape, Box):
        size = f'width="{length(shape.width)}" height="{length(shape.height)}"'
        paint = f'fill="{"#f5f5f5" if shape.is_shaded else "#fff"}" stroke="#000"'
        return f'<rect {at} {size} rx="{length(shape.radius)}" {paint} stroke-width="0.6"/>'
    return f'<text {at} xml:space="preserve">{"".join(_spans(shape))}</text>'


def _points(points: Iterable[Point]) -> str:
    return " ".join(f"{length(x)},{length(y)}" for x, y in points)


def _spans(caption: Caption) -> Iterator[str]:
    """Scripts move by `dy`, since not every browser has `baseline-shift`."""
    drop, gap = 0.0, ""
    for run in _runs(caption.text):
        if run.characters == " " and not run.depth:  # By itself, a space is lost by some viewers.
            gap += " "
            continue
        attributes = ' font-style="italic"' * run.is_italic
        attributes += f' font-size="{length(_SIZES[min(run.depth, 2)])}"' * bool(run.depth)
        attributes += f' dx="{length(-run.back)}"' * bool(run.back)
        attributes += f' dy="{length(run.drop - drop)}"' * (run.drop != drop)
        shown = gap + "".join(c if c.isprintable() else "�" for c in run.characters)
        drop, gap = run.drop, ""
        text = escape(shown.translate(_TYPOGRAPHY), quote=False)
        yield f"<tspan{attributes}>{text}</tspan>" if attributes else text


def _runs(text: Text, depth: int = 0, drop: float = 0) -> list[_Run]:
    runs: list[_Run] = []
    for characters, face, below, above in text:
        if characters:
            is_italic = face is Face.NAME and any(map(str.isalpha, characters))
            is_close = runs and runs[-1].is_italic and characters[0] in "]):"
            runs.append(_Run(characters, is_italic, depth, drop, -_SLANT if is_close else 0))
        scripts = [
            (width_of(part, usual_width, depth + 1), shift * _SIZES[min(depth, 2)], part)
            for part, shift in ((below, _BELOW), (above, _ABOVE))
            if part
        ]
        back = 0.0
        for width, shift, part in sorted(scripts, key=lambda script: script[0]):
            back -= _SLANT * (shift < 0 and face is Face.NAME)
            inner = _runs(part, depth + 1, round(drop + shift, 1))
            runs += [run._replace(back=back) for run in inner[:1]] + inner[1:]
            back = width * _SCRIPT_SHARE
    return runs
