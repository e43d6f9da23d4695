"""A drawing in a file: its format by the file's ending."""

import os

from pstep.core.drawing.figure import Figure
from pstep.core.errors import PstepError

DRAWING_FORMATS = {".svg": "svg", ".tex": "tikz"}


def drawing_format(path: str) -> str:
    if form := DRAWING_FORMATS.get(os.path.splitext(path)[1].lower()):
        return form
    raise PstepError(
        f"the name {path} does not tell a drawing's format",
        hint="End it in .svg or .tex. From a .tex file, pdflatex makes a PDF.",
    )


def drawing_text(drawing: Figure, form: str) -> str:
    return drawing.svg() if form == "svg" else drawing.tikz()
