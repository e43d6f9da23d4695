"""A drawing as a LaTeX document, whose one page is a TikZ picture."""

from pstep.core.drawing.shapes import FONT_SIZE, Arrow, Box, Drawing, Point, Shape, length
from pstep.core.drawing.tex import code_point, in_tex, known
from pstep.core.drawing.widths import usual_width
from pstep.core.errors import PstepError

_LONGEST = 14_400
"""A PDF page ends at 200 inches, and TeX's lengths soon after."""
_TYPEWRITER_WIDTH = 0.53
_DOCUMENT = r"""\documentclass{article}
\usepackage[papersize={%(width)spt,%(height)spt},margin=0pt]{geometry}
\usepackage{tikz}
\pagestyle{empty}
\begin{document}
\noindent
\begin{tikzpicture}[x=1pt, y=-1pt, line width=0.6pt,
  every node/.style={anchor=base west, inner sep=0pt, outer sep=0pt,
    font=\fontsize{%(size)s}{12}\selectfont}]
\thinmuskip=0mu \medmuskip=0mu \thickmuskip=0mu
\useasboundingbox (0,0) rectangle (%(width)s,%(height)s);
%(shapes)s
\end{tikzpicture}
\end{document}
"""


def tikz_width(character: str) -> float:
    if known(character):
        return usual_width(character)
    return _TYPEWRITER_WIDTH * len(code_point(character))


def as_tikz(drawing: Drawing) -> str:
    if (longest := max(drawing.width, drawing.height)) > _LONGEST:
        raise PstepError(
            f"the drawing is {longest:,.0f} points long, and a page of TeX ends at {_LONGEST:,}",
            hint="Draw one membrane of it, or write an .svg file.",
        )
    return _DOCUMENT % {
        "width": length(drawing.width),
        "height": length(drawing.height),
        "size": FONT_SIZE,
        "shapes": "\n".join(map(_command, drawing.shapes)),
    }


def _at(point: Point) -> str:
    return f"({length(point[0])},{length(point[1])})"


def _command(shape: Shape) -> str:
    if isinstance(shape, Arrow):
        (start,), *pieces = (list(map(_at, piece)) for piece in shape.line())
        forms = {1: " -- {}", 3: " .. controls {} and {} .. {}"}
        line = "".join(forms[len(piece)].format(*piece) for piece in pieces)
        heads = (f" \\fill {' -- '.join(map(_at, head))} -- cycle;" for head in shape.heads())
        return f"\\draw {start}{line};{''.join(heads)}"
    at = _at((shape.x, shape.y))
    if isinstance(shape, Box):
        fill = "black!4" if shape.is_shaded else "white"
        options = f"rounded corners={length(shape.radius)}pt, fill={fill}"
        return f"\\draw[{options}] {at} rectangle +({length(shape.width)},{length(shape.height)});"
    return f"\\node at {at} {{${in_tex(shape.text, joins_letters=True)}$}};"
