"""The commands that write files, and quitting, which offers to."""

import os
import re
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import TYPE_CHECKING

from pstep.core.errors import PstepError
from pstep.snapshots.exports.formats import FORMATS, export
from pstep.snapshots.format.overwriting import refuse_to_replace_other_files, text_file
from pstep.snapshots.runs.cursor import Cursor
from pstep.snapshots.runs.recorder import Pulse
from pstep.tui import user_state
from pstep.tui.app.dialogs.dialog import Answers
from pstep.tui.app.dialogs.prompt import Question

if TYPE_CHECKING:
    from pstep.tui.app.screens.debugger import Debugger


class Saving:
    def __init__(self, debugger: "Debugger") -> None:
        self._debugger = debugger

    def save(self, then: Callable[[], None] = lambda: None) -> None:
        debugger = self._debugger

        def write(path: str) -> None:
            debugger.session.live.save(path)
            user_state.note_recent(path)
            debugger.message.say(f"Saved to {path}. Open it with: pstep replay {path}")
            then()

        def answer(text: str) -> None:
            path = os.path.expanduser(text)
            if not path or os.path.isdir(path):
                raise PstepError("the trace needs a file name")
            refuse_to_replace_other_files(path)
            if os.path.exists(path):
                debugger.confirm(
                    f"{path} exists. Replace it?",
                    {
                        "y": ("replace", lambda: write(path)),
                        "n": ("choose another name", lambda: self.save(then)),
                    },
                )
            else:
                write(path)

        name = self._file_stem()
        debugger.ask(Question("Save as:", answer, "Every step and branch so far", f"{name}.ptrace"))

    def export(self) -> None:
        debugger, session = self._debugger, self._debugger.session

        async def write(path: str, form: str, first: int, last: int) -> None:
            def work(pulse: Pulse) -> None:
                steps = Cursor(session.store, session.branch, first).through(last)
                with text_file(path) as file:
                    export(
                        file,
                        form,
                        _interruptible(steps, pulse),
                        [w.condition for w in session.watches],
                    )

            await debugger.tasks.run(work, lambda _: debugger.message.say(f"Exported to {path}"))

        async def answer(text: str) -> None:
            match = re.fullmatch(r"(.+?)(?:\s+([0-9]{1,18})\s*(?:-|\.\.)\s*([0-9]{1,18}))?", text)
            path = os.path.expanduser(match[1]) if match else ""
            form = FORMATS.get(os.path.splitext(path)[1].lower())
            if not (match and form):
                raise PstepError(f"the file's name must end in {' or '.join(FORMATS)}")
            first, last = sorted((int(match[2] or 0), int(match[3] or session.last)))
            session.store.entry(session.branch, last)
            if os.path.exists(path):
                replace = {"y": ("replace", lambda: write(path, form, first, last))}
                debugger.confirm(f"{path} exists. Replace it?", replace)
            else:
                await write(path, form, first, last)

        help = (
            "A .csv (the watches, if any), .tex or .jsonl file; then steps if you like: run.tex 0-5"
        )
        debugger.ask(Question("Export to:", answer, help, f"{self._file_stem()}.csv"))

    def _file_stem(self) -> str:
        return re.sub(r"[^\w. -]", "_", self._debugger.session.store.header.recipe.name)

    def abort(self) -> None:
        self.quit(130)

    def quit(self, status: int = 0) -> None:
        debugger, leave = self._debugger, partial(self._debugger.app.exit, return_code=status)
        debugger.tasks.interrupt()
        if not debugger.session.live.has_unsaved_branches:
            leave()
            return
        options: Answers = {
            "y": ("save", lambda: self.save(leave)),
            "n": ("quit without saving", leave),
        }
        debugger.confirm("You have made branches that are not saved. Save them?", options)


def _interruptible(cursors: Iterable[Cursor], pulse: Pulse) -> Iterator[Cursor]:
    for cursor in cursors:
        if pulse(cursor.number):
            raise PstepError("the export was interrupted, and no file was written")
        yield cursor
