"""Running the user's editor."""

import ntpath
import os
import re
import shlex
import shutil
import signal
import subprocess
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress

from pstep.core.errors import PstepError


def editor_command(editor: str, path: str, line: int) -> list[str]:
    words = _words(editor)
    if not words:
        raise PstepError(f"$EDITOR is not a command: {editor}")
    name = ntpath.splitext(ntpath.basename(words[0]))[0].lower()
    if name in ("code", "codium"):
        return [*words, "--goto", f"{path}:{line}"]
    if name in ("subl", "hx", "zed"):
        return [*words, f"{path}:{line}"]
    return [*words, path] if name == "notepad" else [*words, f"+{line}", path]


def _words(editor: str) -> list[str]:
    """On Windows a backslash is part of a path, and only double quotes quote."""
    if os.path.isfile(editor):
        return [editor]
    if sys.platform == "win32" or re.match(r'"?[A-Za-z]:\\', editor):
        return [word.replace('"', "") for word in re.findall(r'(?:"[^"]*"|[^\s"])+', editor)]
    try:
        return shlex.split(editor)
    except ValueError:
        return []


@contextmanager
def keys_left_to_the_editor() -> Iterator[None]:
    """The terminal signals Ctrl-C and Ctrl-\\ to both programs.

    They get a handler that does nothing, since the editor would inherit their being ignored.
    """
    with ExitStack() as restore:
        for name in {"SIGINT", "SIGQUIT"} & vars(signal).keys():
            number = getattr(signal, name)
            with suppress(ValueError):  # Only the main thread has signals.
                restore.callback(signal.signal, number, signal.signal(number, lambda *_: None))
        yield


def run_editor(command: list[str]) -> OSError | None:
    """An error must not pass through the app's `suspend`, which would lose the terminal."""
    # Windows finds `code.cmd` only by its whole name.
    program = shutil.which(command[0]) if os.name == "nt" else None
    try:
        subprocess.run([program or command[0], *command[1:]], check=False)
    except OSError as error:
        return error
    return None
