"""Seeing the whole run: the table of the watches, the timeline's zoom, and notes."""

import re
from functools import partial

from pstep.core.errors import PstepError
from pstep.snapshots.debugging.session import DebugSession
from pstep.snapshots.inquiries.samples import Samples, Sampling, sample
from pstep.snapshots.runs.conditions import condition_for
from pstep.snapshots.runs.pulse import Pulse
from pstep.tui.app.actions import move
from pstep.tui.app.actions.points import condition_names
from pstep.tui.app.dialogs.dialog import Answers
from pstep.tui.app.dialogs.prompt import Question
from pstep.tui.app.dialogs.ui import Ui
from pstep.tui.app.dialogs.watch_table import WatchTable
from pstep.tui.app.driver import Driver
from pstep.tui.app.keys import key_of

_FEWEST_STEPS = 16
_ZOOM = 4


async def table(driver: Driver, ui: Ui) -> None:
    if not driver.view.watches:
        raise PstepError(
            "there is no watch to make a table of", hint=f"{key_of('watch')} adds one."
        )

    def work(session: DebugSession, pulse: Pulse) -> Samples:
        watches = [watch.condition for watch in session.watches]
        return sample(session.store, session.branch, watches, session.sampling, pulse)

    async def show(samples: Samples) -> None:
        title, here = f"Watches {driver.session.sampling}", driver.view.cursor.number
        rows = WatchTable(title, samples, here, partial(move.go, driver))
        answers: Answers = {"s": ("samples other steps", partial(_ask_sampling, driver, ui))}
        await ui.open(rows, "Enter goes there", answers)

    await driver.run(work, show)


def _ask_sampling(driver: Driver, ui: Ui) -> None:
    def answer(text: str) -> None:
        session = driver.session
        if every := re.fullmatch(r"(?:every\s+)?([+-]?[0-9]{1,18})", text):
            if int(every[1]) < 1:
                raise PstepError("the number of steps must be 1 or more")
            session.sampling = Sampling(int(every[1]))
        else:
            session.sampling = Sampling(at=condition_for(session.store, text) if text else None)
        driver.defer(partial(table, driver, ui))

    help = "10 for every tenth step, or a condition. Just Enter: where a watch changes"
    ui.ask(Question("Sample at:", answer, help, names=partial(condition_names, driver.view)))


def zoom_in(driver: Driver, ui: Ui) -> None:
    session = driver.session
    _zoom(driver, ui, max((session.zoom or session.last + 1) // _ZOOM, _FEWEST_STEPS))


def zoom_out(driver: Driver, ui: Ui) -> None:
    session = driver.session
    wider = (session.zoom or session.last + 1) * _ZOOM
    _zoom(driver, ui, wider if 3 * wider < 2 * session.last else session.last + 1)


def _zoom(driver: Driver, ui: Ui, steps: int) -> None:
    session = driver.session
    session.zoom = steps if steps <= session.last else None
    ui.say(f"The timeline shows {f'{steps:,} steps' if session.zoom else 'the whole run'}")


def note(driver: Driver, ui: Ui) -> None:
    view = driver.view
    branch, step = view.branch, view.cursor.number
    old = " ".join(view.store.note(branch, step).splitlines())

    def answer(text: str) -> None:
        if text != old:
            driver.session.store.set_note(branch, step, text)
            ui.say(f"{'Noted' if text else 'The note is removed'}. Save the trace to keep it so.")

    help = "The trace keeps it, and shows it at this step. An empty note removes it."
    ui.ask(Question(f"Note on step {step}:", answer, help, old, is_selected=False))
