"""Which names a trace or an export may have, and which files it may replace."""

import os
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, TextIO

from pstep.core.errors import PstepError
from pstep.core.files.output import Output, descriptor_of, is_stream, require_writable
from pstep.core.files.text import GuessedEncoding
from pstep.core.loading.table import is_model
from pstep.snapshots.format import records

EXPORTED_TEXT: dict[str, Any] = {"encoding": "utf-8", "errors": "backslashreplace", "newline": ""}
_FOREIGN_ENDINGS = (
    ".pdf .svg .png .jpg .jpeg .gif .webp .bmp .tif .tiff .eps .ps .dot .html .htm .md .xml .yaml "
    ".yml .tsv .xls .xlsx .ods .doc .docx .parquet .npy .npz .h5 .gz .zip .zst"
)


def is_foreign(path: str) -> bool:
    """Whether the name promises something that pstep does not write."""
    return os.path.splitext(path)[1].lower() in _FOREIGN_ENDINGS.split()


def _would_replace(path: str) -> bool:
    require_writable(path)
    return os.path.isfile(path) and not is_stream(path) and os.path.getsize(path) > 0


def refuse_to_replace_other_files(path: str) -> None:
    """A trace may take the place of a trace, or of an empty file. It never replaces a model."""
    hint = "Choose another name, such as run.ptrace."
    if _would_replace(path) and not records.is_trace(path):
        raise PstepError(f"{path} exists and is not a trace, so it is left alone", hint=hint)
    if (descriptor := descriptor_of(path)) is not None and os.isatty(descriptor):
        raise PstepError(f"{path} is a terminal, and a trace is not text", hint=hint)


def refuse_to_replace_work(path: str) -> None:
    """An export may take the place of another. It never replaces a model, a game or a trace."""
    with warnings.catch_warnings(action="ignore", category=GuessedEncoding):
        if _would_replace(path) and (records.is_trace(path) or is_model(path)):
            raise PstepError(
                f"{path} is a model or a trace, so it is left alone", hint="Choose another name."
            )


@contextmanager
def text_file(path: str) -> Iterator[TextIO]:
    """A file for an export, which appears only once it is whole."""
    refuse_to_replace_work(path)
    with Output(path) as output, output.reporting():
        with open(output.file.fileno(), "w", closefd=False, **EXPORTED_TEXT) as file:
            yield file
        output.publish()
