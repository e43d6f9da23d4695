"""Saving and exporting the run, and quitting, which offers to save."""

import os
import re
from collections.abc import Callable, Iterable, Iterator
from functools import partial

from textual.app import App

from pstep.core.errors import PstepError
from pstep.snapshots.debugging.session import DebugSession
from pstep.snapshots.debugging.view import View
from pstep.snapshots.exports.formats import FORMATS, export
from pstep.snapshots.format.overwriting import refuse_to_replace_other_files, text_file
from pstep.snapshots.runs.cursor import Cursor
from pstep.snapshots.runs.pulse import Pulse
from pstep.tui import user_state
from pstep.tui.app.dialogs.dialog import Answers
from pstep.tui.app.dialogs.prompt import Question
from pstep.tui.app.dialogs.ui import Ui
from pstep.tui.app.driver import Driver


def save(driver: Driver, ui: Ui, then: Callable[[], None] = lambda: None) -> None:
    def write(path: str) -> None:
        driver.session.live.save(path)
        user_state.note_recent(path)
        ui.say(f"Saved to {path}. Open it with: pstep replay {path}")
        then()

    def answer(text: str) -> None:
        path = os.path.expanduser(text)
        if not path or os.path.isdir(path):
            raise PstepError("the trace needs a file name")
        refuse_to_replace_other_files(path)
        if os.path.exists(path):
            _ask_to_replace(ui, path, partial(write, path), partial(save, driver, ui, then))
        else:
            write(path)

    name = _file_stem(driver.view)
    ui.ask(Question("Save as:", answer, "Every step, branch and note so far", f"{name}.ptrace"))


_EXPORT = re.compile(
    r"(.+?)(?:\s+([a-z]+))?(?:\s+([0-9]{1,18})\s*(?:-|\.\.)\s*([0-9]{1,18}))?",
)
"""A file, then perhaps a figure, then perhaps steps."""
_EXPORT_HELP = (
    "Data: .csv .jsonl .tex. For steps 0 to 5 only: run.csv 0-5\n"
    "Figures: .svg .pdf .png. For a drawing in TikZ: run.tex {}"
)
_NETWORK = "network"
"""What the drawing `membranes` is called in a spiking system."""


def export_(driver: Driver, ui: Ui) -> None:
    from pstep.snapshots.debugging import figures

    picture = _NETWORK if driver.view.cursor.configuration.is_spiking else "membranes"

    async def write(path: str, form: str, first: int, last: int) -> None:
        view = driver.view

        def work(session: DebugSession, pulse: Pulse) -> str:
            if form not in FORMATS.values():
                return figures.write_figure(view, form, path, (first, last), pulse)
            steps = Cursor(session.store, session.branch, first).through(last)
            watches = [watch.condition for watch in session.watches]
            with text_file(path) as file:
                export(file, form, _interruptible(steps, pulse), watches)
            return ""

        def done(counted: str) -> None:
            ui.say(f"Exported to {path}" + f", which only counts {counted}" * bool(counted))

        await driver.run(work, done)

    async def begin(path: str, form: str, steps: list[int]) -> None:
        if form not in FORMATS.values():
            figures.require_figure(driver.view, form, path)
            if steps and form not in figures.OVER_STEPS:
                raise PstepError(
                    "of the figures, only the carpet and the spikes take a range of steps"
                )
        first, last = steps or (0, driver.view.last)
        driver.view.store.entry(driver.view.branch, last)
        if os.path.exists(path):
            replace = partial(write, path, form, first, last)
            _ask_to_replace(ui, path, replace, partial(export_, driver, ui))
        else:
            await write(path, form, first, last)

    async def answer(text: str) -> None:
        name, figure, *ends = match.groups() if (match := _EXPORT.fullmatch(text)) else ("", None)
        path, steps = os.path.expanduser(name or ""), sorted(int(end) for end in ends if end)
        figure = "membranes" if figure == picture else figure
        if figure and figure not in figures.DRAWINGS + figures.PLOTS:
            known = picture, *figures.DRAWINGS[1:], *figures.PLOTS
            raise PstepError(f"after the file's name can come one of: {', '.join(known)}")
        if form := figure or FORMATS.get(os.path.splitext(path)[1].lower()):
            await begin(path, form, steps)
        elif offered := figures.figures_for(driver.view, path):
            answers: Answers = {f[0]: (f, partial(begin, path, f, steps)) for f in offered}
            if picture == _NETWORK and "m" in answers:
                draw = answers["m"][1]
                answers = {"n": (_NETWORK, draw), **answers, "m": ("", draw)}
            ui.confirm(f"What should {path} show?", answers)
        else:
            raise PstepError(
                f"the file's name must end in {' or '.join(FORMATS)}, or .svg .pdf .png"
            )

    help = _EXPORT_HELP.format(picture)
    ui.ask(Question("Export to:", answer, help, f"{_file_stem(driver.view)}.csv"))


def _ask_to_replace(
    ui: Ui, path: str, replace: Callable[[], object], ask_again: Callable[[], object]
) -> None:
    answers = {"y": ("replace", replace), "n": ("choose another name", ask_again)}
    ui.confirm(f"{path} exists. Replace it?", answers)


def _file_stem(view: View) -> str:
    return re.sub(r"[^\w. -]", "_", view.store.header.recipe.name)


def abort(driver: Driver, ui: Ui, app: App[None]) -> None:
    quit_(driver, ui, app, 130)


def quit_(driver: Driver, ui: Ui, app: App[None], status: int = 0) -> None:
    leave = partial(app.exit, return_code=status)
    driver.interrupt()
    if not (unsaved := driver.view.unsaved):
        leave()
        return
    options: Answers = {
        "y": ("save", lambda: save(driver, ui, leave)),
        "n": ("quit without saving", leave),
    }
    ui.confirm(f"You have made {unsaved} that are not saved. Save them?", options)


def _interruptible(cursors: Iterable[Cursor], pulse: Pulse) -> Iterator[Cursor]:
    for cursor in cursors:
        if pulse(cursor.number):
            raise PstepError("the export was interrupted, and no file was written")
        yield cursor
