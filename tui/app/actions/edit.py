"""The edit loop: opening an editor at a rule, and taking up the run again when a file changes."""

import os
import re
from typing import TYPE_CHECKING

from textual.app import SuspendNotSupported

from pstep.core import examples
from pstep.core.errors import PstepError, file_error
from pstep.core.files.output import write_file
from pstep.core.languages.sources import BUNDLED
from pstep.snapshots.debugging import reloading
from pstep.snapshots.debugging.reloading import Reload
from pstep.snapshots.debugging.session import DebugSession
from pstep.snapshots.runs.recorder import Pulse
from pstep.tui.app.dialogs.prompt import Question
from pstep.tui.app.widgets.canvas import ALERT
from pstep.tui.editor import editor_command, keys_left_to_the_editor, run_editor

if TYPE_CHECKING:
    from pstep.tui.app.screens.debugger import Debugger

SECONDS_BETWEEN_LOOKS = 0.4


class Editing:
    def __init__(self, debugger: "Debugger") -> None:
        self._debugger = debugger
        self._stamps = reloading.stamps(debugger.session)

    def rule_names(self) -> list[str]:
        """The rules that the user is pointing at: in the source if it is shown, else what fired."""
        debugger = self._debugger
        if debugger.layout_.extra is debugger.source and debugger.focused is not debugger.fired:
            return debugger.source.rule_names()
        if firing := debugger.fired.current:
            return [debugger.session.cursor.rule(firing.rule).name]
        raise PstepError("no rule is selected", hint="Pick one in the source, which l shows.")

    def break_on_rule(self) -> None:
        session = self._debugger.session
        names = self.rule_names()
        text = " or ".join(f"fired({name})" for name in names[:50])
        some = f" on the first 50 of {len(names):,} rules" if names[50:] else ""
        if existing := [point for point in session.breakpoints if point.condition.text == text]:
            session.remove(existing[0])
        else:
            session.add_breakpoint(text)
        self._debugger.message.say(f"Breakpoint {'removed' if existing else 'set'}{some}: {text}")
        self._debugger.points_changed()

    async def edit(self) -> None:
        debugger, session = self._debugger, self._debugger.session
        if debugger.layout_.extra is not debugger.source:
            debugger.layout_.show(debugger.source)
        debugger.flush()
        file, line = debugger.source.place
        path = reloading.file_of(session, file)
        if file.startswith(BUNDLED):
            hint = "To get them as a file to edit: pstep gne GAME --emit mine.psys"
            raise PstepError("a game's rules are pstep's own", hint=hint)
        if path is None or os.path.dirname(path) == examples.FOLDER:
            self._offer_copy(file, line)
        else:
            await self._open_editor(path, line)

    def _offer_copy(self, file: str, line: int) -> None:
        """A bundled model, or one from a trace, is edited as a file of the user's own."""
        debugger = self._debugger
        main, *others = debugger.session.store.header.recipe.sources
        is_own = debugger.session.model_path not in (None, *examples.paths().values())

        async def answer(typed: str) -> None:
            path = os.path.expanduser(typed)
            source = main
            if is_own:
                source = next(other for other in others if other.name == file)
            _write_new(path, source.text)
            if not is_own:
                await self._reload(path)
            await self._open_editor(path, line if source.name == file else 1)

        name = re.sub(r"[^\w. -]", "_", os.path.basename(file if is_own else main.name))
        folder = os.path.dirname(debugger.session.model_path or "") if is_own else ""
        help = "This text is not in a file of yours. Edit a copy of it."
        debugger.ask(Question("Copy to:", answer, help, os.path.join(folder, name)))

    async def _open_editor(self, path: str, line: int) -> None:
        debugger = self._debugger
        editor = os.environ.get("EDITOR") or os.environ.get("VISUAL")
        if not editor:
            hint = f"Or edit {path}:{line} elsewhere: pstep reloads it when it changes."
            raise PstepError("set $EDITOR to open an editor from here", hint=hint)
        command = editor_command(editor, os.path.abspath(path), line)
        with keys_left_to_the_editor():
            try:
                with debugger.app.suspend():
                    failure = run_editor(command)
            except SuspendNotSupported:
                failure = run_editor(command)
        if failure:
            raise file_error("run", command[0], failure)
        await self.look()

    async def look(self) -> None:
        """Reload if a file has changed, and the user is not in the middle of something."""
        debugger = self._debugger
        path, stamps = debugger.session.model_path, reloading.stamps(debugger.session)
        is_free = debugger.is_active and not (debugger.tasks.is_busy or debugger.prompt.question)
        if path and is_free and stamps != self._stamps and all(stamps.values()):
            self._stamps = stamps
            await self._reload(path)

    async def _reload(self, path: str) -> None:
        debugger, old = self._debugger, self._debugger.session

        async def reload() -> None:
            debugger.moving.pause()
            await debugger.tasks.run(lambda pulse: _attempt(old, path, pulse), self._take_over)

        if not old.live.has_unsaved_branches:
            await reload()
            return
        answers = {
            "y": ("save", lambda: debugger.saving.save(lambda: debugger.soon(reload))),
            "n": ("drop them", reload),
        }
        debugger.message.say("Not reloaded: this is the old run. The next edit asks again.", ALERT)
        debugger.confirm(
            "The model has changed. Save your branches before it is reloaded?", answers
        )

    def _take_over(self, reload: Reload) -> None:
        self._debugger.adopt(reload.session)
        self._stamps = reload.stamps
        self._debugger.message.say(reload.report, "bold")


def _attempt(old: DebugSession, path: str, pulse: Pulse) -> Reload:
    try:
        return reloading.reloaded(old, path, pulse)
    except PstepError as error:
        error.hint = f"{error.hint} The old run is kept.".strip()
        raise


def _write_new(path: str, text: str) -> None:
    if os.path.lexists(path):
        raise PstepError(f"cannot write {path}: file exists")
    write_file(path, text.encode())
