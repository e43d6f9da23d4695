"""Reading text as people really save and paste it."""

import codecs
import os
import re
import unicodedata
import warnings

from pstep.core import limits
from pstep.core.errors import PstepError
from pstep.core.files.pipes import read_start

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SPACES = "\u00a0\u2002\u2003\u2007\u2009\u200a\u200b\u202f\u3000\ufeff\x1a\x0c"
_LOOK_ALIKES = str.maketrans(
    _SPACES + "−–‐‑’‘′´“”⟨〈〈⟩〉〉∗", " " * len(_SPACES) + "----''''\"\"<<<>>>*"
)
_LATEX = {
    "rightarrow": "->",
    "longrightarrow": "->",
    "to": "->",
    "lambda": "λ",
    "delta": "δ",
    "langle": "<",
    "rangle": ">",
    "equiv": ":",
}
_LATEX_COMMAND = re.compile(rf"\\({'|'.join(_LATEX)})(?![a-zA-Z])")


def plain(text: str) -> str:
    """The text with what PDFs and LaTeX put in place of plain signs. No column moves."""
    if not text.isascii() or "\x1a" in text:
        text = text.translate(_LOOK_ALIKES)
    return _LATEX_COMMAND.sub(lambda found: _LATEX[found[1]].ljust(len(found[0])), text)


class GuessedEncoding(UserWarning):
    """A file is not in Unicode, and does not say what it is in."""


def read_text(path: str | os.PathLike[str]) -> str:
    name = os.fsdecode(path)
    data = read_start(name, limits.limit("file-size") + 1)
    try:
        limits.check("file-size", len(data))
        return decode(data, name)
    except PstepError as error:
        raise PstepError(f"{name}: {error.message}", hint=error.hint) from None


def decode(data: bytes, name: str = "the text") -> str:
    """UTF-8, UTF-16 or UTF-32, and failing those the Western code page, with any line ends."""
    encoding = next((codec for mark, codec in _MARKS if data.startswith(mark)), None)
    if encoding is None and b"\0" in data[:2]:
        encoding = "utf-16-be" if data[0] == 0 else "utf-16-le"
    doubtful_line = 0
    try:
        text = data.decode(encoding or "utf-8-sig")
    except UnicodeDecodeError as error:
        if encoding:
            raise PstepError("this is not a text file, or it is cut short") from None
        doubtful_line = len(error.object[: error.start + 1].splitlines())
        # A file that has been edited in both keeps its UTF-8, and only the other bytes change.
        western = {0xDC00 + b: bytes([b]).decode("cp1252", "replace") for b in range(128, 256)}
        text = data.decode("utf-8-sig", errors="surrogateescape").translate(western)
    if "\0" in text:
        raise PstepError("this is not a text file")
    if doubtful_line:
        warnings.warn(
            f"{name}:{doubtful_line}: this is not UTF-8, so it is read as Windows-1252 (cp1252, "
            "Latin-1). If letters look wrong, save the file as UTF-8.",
            GuessedEncoding,
            stacklevel=2,
        )
    return unicodedata.normalize("NFC", re.sub(r"\r(?:\r*\n)?", "\n", text))
