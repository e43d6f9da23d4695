"""The edit loop: opening an editor at a rule, and taking up the run again when a file changes."""

import os
import re
from functools import partial

from textual.app import App, SuspendNotSupported

from pstep.core import examples
from pstep.core.errors import PstepError, file_error
from pstep.core.files.output import write_file
from pstep.core.languages.sources import BUNDLED
from pstep.snapshots.debugging import reloading
from pstep.snapshots.debugging.reloading import Reload
from pstep.snapshots.debugging.session import DebugSession
from pstep.snapshots.debugging.view import View
from pstep.snapshots.runs.pulse import Pulse
from pstep.tui.app.actions import files
from pstep.tui.app.dialogs.dialog import Answers
from pstep.tui.app.dialogs.prompt import Question
from pstep.tui.app.dialogs.ui import Ui
from pstep.tui.app.driver import Driver
from pstep.tui.app.panes.workspace import Workspace
from pstep.tui.app.widgets.canvas import ALERT
from pstep.tui.editor import editor_command, keys_left_to_the_editor, run_editor


class Reloader:
    def __init__(self, driver: Driver, ui: Ui) -> None:
        self._driver, self._ui = driver, ui
        self._stamps = reloading.stamps(driver.view)

    async def look(self) -> None:
        """Reload if a file has changed, and the user is not in the middle of something."""
        path, stamps = self._driver.view.model_path, reloading.stamps(self._driver.view)
        is_free = self._ui.is_free and not self._driver.is_busy
        if path and is_free and stamps != self._stamps and all(stamps.values()):
            self._stamps, self._driver.session.is_outdated = stamps, True
            await self.reload(path)

    async def reload(self, path: str) -> None:
        driver, ui = self._driver, self._ui
        reload = partial(driver.run, partial(_reloaded, path), self._take_over)
        if not (unsaved := driver.view.unsaved):
            await reload()
            return
        save = partial(files.save, driver, ui, partial(driver.defer, reload))
        answers: Answers = {"y": ("save", save), "n": ("drop them", reload)}
        ui.say("Not reloaded: this is the old run. The next edit asks again.", ALERT)
        ui.confirm(f"The model has changed. Save your {unsaved} before it is reloaded?", answers)

    def _take_over(self, reload: Reload) -> None:
        self._driver.adopt(reload.session)
        self._stamps = reload.stamps
        self._ui.say(reload.report, "bold")


def _reloaded(path: str, old: DebugSession, pulse: Pulse) -> Reload:
    try:
        return reloading.reloaded(old, path, pulse)
    except PstepError as error:
        error.hint = f"{error.hint} The old run is kept.".strip()
        raise


async def edit(view: View, ui: Ui, panes: Workspace, reloader: Reloader, app: App[None]) -> None:
    if panes.extra is not panes.source:
        panes.show("source", view)
    panes.present(view)
    file, line = panes.source.place
    path = reloading.file_of(view, file)
    if file.startswith(BUNDLED):
        hint = "To get them as a file to edit: pstep gne GAME --emit mine.psys"
        raise PstepError("a game's rules are pstep's own", hint=hint)
    if path is not None and os.path.dirname(path) != examples.FOLDER:
        await _open_editor(app, reloader, path, line)
        return
    # A bundled model, or one from a trace, is edited as a file of the user's own.
    main, *others = view.store.header.recipe.sources
    is_own = view.model_path not in (None, *examples.paths().values())

    async def answer(typed: str) -> None:
        path = os.path.expanduser(typed)
        source = next(other for other in others if other.name == file) if is_own else main
        if os.path.lexists(path):
            raise PstepError(f"cannot write {path}: file exists")
        write_file(path, source.text.encode())
        if not is_own:
            await reloader.reload(path)
        await _open_editor(app, reloader, path, line if source.name == file else 1)

    name = re.sub(r"[^\w. -]", "_", os.path.basename(file if is_own else main.name))
    folder = os.path.dirname(view.model_path or "") if is_own else ""
    help = "This text is not in a file of yours. Edit a copy of it."
    ui.ask(Question("Copy to:", answer, help, os.path.join(folder, name)))


async def _open_editor(app: App[None], reloader: Reloader, path: str, line: int) -> None:
    editor = os.environ.get("EDITOR") or os.environ.get("VISUAL")
    if not editor:
        hint = f"Or edit {path}:{line} elsewhere: pstep reloads it when it changes."
        raise PstepError("set $EDITOR to open an editor from here", hint=hint)
    command = editor_command(editor, os.path.abspath(path), line)
    with keys_left_to_the_editor():
        try:
            with app.suspend():
                failure = run_editor(command)
        except SuspendNotSupported:
            failure = run_editor(command)
    if failure:
        raise file_error("run", command[0], failure)
    await reloader.look()
