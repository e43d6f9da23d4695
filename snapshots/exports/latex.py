"""Configurations in LaTeX, as papers print them, in a document that needs no package."""

import unicodedata
from collections.abc import Iterable
from typing import TextIO

from pstep.core.model.configuration import Membrane
from pstep.core.model.multiset import Multiset, in_order
from pstep.core.model.names import natural_key, split
from pstep.core.model.numbers import digits
from pstep.snapshots.runs.cursor import Cursor

_OPENING = r"""\documentclass{article}
\setlength{\parindent}{0pt}
\setlength{\parskip}{1ex}
\begin{document}
\raggedright
"""
_SPACE = "\\allowbreak\\;\n"
_SMALL_SYSTEM = 12
_SIGNS = {
    **{sign: f"\\{sign}" for sign in "{}_#$%&"},
    **{sign: sign for sign in ".,:;+-*/()[]=!?@|<>"},
    "'": r"{}^{\prime}",
    "\\": r"\backslash ",
    " ": r"\ ",
}
_ACCENTS = {
    "\u0300": "grave",
    "\u0301": "acute",
    "\u0302": "hat",
    "\u0303": "tilde",
    "\u0308": "ddot",
}
_GREEK = "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ"


def _character(character: str) -> str:
    """Only known-harmless characters pass. Any other is shown by its code point."""
    if character.isascii() and character.isalnum():
        return character
    if character in _SIGNS:
        return _SIGNS[character]
    if character in _GREEK:
        name = unicodedata.name(character).split()[-1].replace("LAMDA", "LAMBDA")
        return f"\\{name.title() if character.isupper() else name.lower()} "
    parts = unicodedata.normalize("NFD", character)
    base, marks = parts[0], parts[1:]
    if base.isascii() and base.isalpha() and marks in _ACCENTS:
        return f"\\{_ACCENTS[marks]}{{{base}}}"
    return f"\\mathtt{{U{ord(character):04X}}}"


def _word(text: str) -> str:
    written = "".join(map(_character, text))
    return written if written.isalnum() else f"{{{written}}}"


def _script(text: str) -> str:
    return text if len(text) == 1 else f"{{{text}}}"


def name_in_latex(name: str, depth: int = 0) -> str:
    base, indices = split(name)
    if not indices or depth > 8:
        return _word(name)
    inside = ",".join(
        digits(index) if isinstance(index, int) else name_in_latex(index, depth + 1)
        for index in indices
    )
    return f"{_word(base)}_{_script(inside)}" if base else f"\\langle {inside}\\rangle"


def _objects(objects: Multiset) -> list[str]:
    return [
        name_in_latex(name) + (f"^{_script(digits(count))}" if count != 1 else "")
        for name, count in in_order(objects).items()
    ]


def _inside(membrane: Membrane, is_small: bool) -> list[str]:
    """In a large system, the branches that are empty and neutral are left out."""
    boxes = []
    for child in membrane.children:
        inside = _inside(child, is_small)
        if inside or is_small or child.charge != "0":
            label = _script(name_in_latex(child.label))
            boxes.append(f"[{_SPACE.join(inside) or _SIGNS[' ']}]_{label}^{child.charge}")
    return boxes + _objects(membrane.objects)


def write_latex(file: TextIO, cursors: Iterable[Cursor]) -> None:
    file.write(_OPENING)
    for cursor in cursors:
        now = cursor.configuration
        tree = _SPACE.join(_inside(now.root, len(now.by_id) <= _SMALL_SYSTEM))
        names = sorted({cursor.rule(f.rule).name for f in cursor.firings()}, key=natural_key)
        fired = f",{_SPACE}({f',{_SPACE}'.join(map(name_in_latex, names))})" if names else ""
        file.write(f"\n$C_{_script(str(now.step))} = {tree}{fired}$\n")
    file.write("\n\\end{document}\n")
