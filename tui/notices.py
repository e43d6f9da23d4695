"""Getting the warnings of reading a file to where the user looks."""

import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from pstep.core.files.text import GuessedEncoding


@contextmanager
def told_to(listener: Callable[[str], None]) -> Iterator[None]:
    """Each is told once, however often its file is read."""
    told: set[str] = set()
    show_otherwise = warnings.showwarning

    def show(message: Warning | str, category: type[Warning], *place: object) -> None:
        if category is not GuessedEncoding:
            show_otherwise(message, category, *place)  # type: ignore[arg-type]
        elif str(message) not in told:
            told.add(str(message))
            listener(str(message))

    with warnings.catch_warnings(action="always", category=GuessedEncoding):
        warnings.showwarning = show  # type: ignore[assignment]
        yield


@contextmanager
def collected() -> Iterator[list[str]]:
    """For the app, whose screen covers what was printed. They are passed on as well."""
    found: list[str] = []
    try:
        with told_to(found.append):
            yield found
    finally:
        for text in found:
            warnings.warn(text, GuessedEncoding, stacklevel=1)
