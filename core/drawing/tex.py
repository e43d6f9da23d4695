"""Text in TeX's math mode, for the LaTeX export and for TikZ. It needs no package."""

import unicodedata

from pstep.core.drawing.text import GREEK, Face, Span, Text

_SIGNS = {
    **{sign: f"\\{sign}" for sign in "{}_#$%&"},
    **{sign: sign for sign in ".,:;+-*/()[]=!?@|<>"},
    "'": r"{}^{\prime}",
    "\\": r"\backslash ",
    "^": r"\hat{\ }",
    "~": r"{\sim}",
    " ": r"\ ",
    "⟨": r"\langle ",
    "⟩": r"\rangle",
    "→": r"\to ",
    "↔": r"\leftrightarrow ",
    "×": r"\times ",
    "∞": r"\infty ",
    "…": r"\ldots ",
    "≤": r"\leq ",
    "≥": r"\geq ",
    "≠": r"\neq ",
}
_ACCENTS = {
    "\u0300": "grave",
    "\u0301": "acute",
    "\u0302": "hat",
    "\u0303": "tilde",
    "\u0308": "ddot",
}


def known(character: str) -> str | None:
    """Only known-harmless characters pass. Any other is shown by its code point."""
    if character.isascii() and character.isalnum():
        return character
    if character in _SIGNS:
        return _SIGNS[character]
    if character in GREEK:
        return f"{GREEK[character]} "
    parts = unicodedata.normalize("NFD", character)
    base, marks = parts[0], parts[1:]
    if base.isascii() and base.isalpha() and marks in _ACCENTS:
        return f"\\{_ACCENTS[marks]}{{{base}}}"
    return None


def code_point(character: str) -> str:
    return f"U{ord(character):04X}"


def has_code_points(tex: str) -> bool:
    return "\\mathtt{U" in tex


def script(tex: str) -> str:
    return tex if len(tex) == 1 else f"{{{tex}}}"


def in_tex(text: Text, joins_letters: bool = False) -> str:
    """With `joins_letters`, a name is set as a word, and not as a product of its letters."""
    written = ""
    for span in text:
        base = _base(span, joins_letters)
        written += " " * (written.endswith("\\rangle") and base[:1].isalpha()) + base
        for mark, part in ("_", span.below), ("^", span.above):
            if part:
                written += mark + script(in_tex(part, joins_letters))
    return written


def _base(span: Span, joins_letters: bool) -> str:
    tex = "".join(known(c) or f"\\mathtt{{{code_point(c)}}}" for c in span.characters)
    tex = tex.replace("\\rangle", "\\rangle ") if len(span.characters) > 1 else tex
    letters = sum(map(str.isalpha, span.characters))
    if span.face is Face.PROSE and not tex.isdecimal():
        return f"\\mathrm{{{tex}}}"
    if span.face is Face.NAME and joins_letters and letters > 1:
        return f"\\mathit{{{tex}}}"
    return tex if span.face is Face.SIGN or tex.isalnum() else f"{{{tex}}}"
