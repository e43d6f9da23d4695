"""The files that a model is made of. When it is compiled from a trace, no file is opened."""

import ntpath
import os
import posixpath
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from pstep.core import examples, limits
from pstep.core.errors import PstepError, Source
from pstep.core.files.text import read_text
from pstep.core.model.model import Recipe
from pstep.core.model.modes import Mode

BUNDLED = "(bundled)"


def _portable(name: str, folder: str = "") -> str:
    has_drive = bool(ntpath.splitdrive(name)[0])
    return posixpath.normpath(posixpath.join("" if has_drive else folder, name).replace("\\", "/"))


class Sources:
    """An included file is known by its path from the main file's folder, with / on any system."""

    def __init__(
        self,
        name: str,
        main: Source,
        folder: str | None,
        stored: tuple[Source, ...] = (),
        mode: Mode | None = None,
    ) -> None:
        self.name = name
        self.main = main
        self.mode = mode
        self._folder = folder
        self._stored = {_portable(source.name): source for source in stored}
        self._used = {main.name: main}
        self._depth = 0

    def recipe(self, params: Mapping[str, Any]) -> Recipe:
        return Recipe(self.name, tuple(self._used.values()), dict(params), self.mode)

    def find(self, name: str, beside: Source) -> Source | None:
        """The file next to the one that names it, or failing that a bundled one."""
        relative = _portable(name, posixpath.dirname(beside.name))
        if relative in self._used or relative in self._stored or self._folder is None:
            return self._used.get(relative) or self._stored.get(relative)
        as_spelled = os.path.join(self._folder, os.path.dirname(beside.name), name)
        for path in (
            os.path.join(self._folder, relative),
            as_spelled,
            os.path.join(examples.FOLDER, name),
        ):
            if os.path.isfile(path):
                return Source(relative, read_text(path))
        return None

    def bundled(self, name: str) -> Source:
        """A bundled file, even if one of its name is beside the model."""
        with self.included(name, Source(f"{BUNDLED}/", "")) as source:
            assert source is not None
            return source

    @contextmanager
    def included(self, name: str, beside: Source) -> Iterator[Source | None]:
        """The file, or None if the model has it already."""
        source = self.find(name, beside)
        if source is None:
            raise PstepError(f"there is no file {name} beside {beside.name}")
        is_new = source.name not in self._used
        self._used[source.name] = source
        self._depth += 1
        limits.check("include-depth", self._depth)
        yield source if is_new else None
        self._depth -= 1
