"""For a student: predicting a step, and seeing one slowly."""

from collections.abc import Callable
from functools import partial

from pstep.core.analyses.teaching.notation import write_configuration
from pstep.core.analyses.teaching.slow_motion import Phase
from pstep.core.errors import PstepError
from pstep.snapshots.debugging import quiz
from pstep.snapshots.debugging.session import DebugSession
from pstep.snapshots.runs.pulse import Pulse
from pstep.tui.app.dialogs.prompt import Question
from pstep.tui.app.dialogs.slow_motion import SlowMotion
from pstep.tui.app.dialogs.ui import Ui
from pstep.tui.app.driver import Driver
from pstep.tui.app.keys import key_of
from pstep.tui.app.widgets.background import unless_interrupted
from pstep.tui.app.widgets.canvas import ADDED


def predict(driver: Driver, ui: Ui, then: Callable[[str], None] | None = None) -> None:
    quiz.require_predictable(driver.session.cursor)

    def answer(text: str) -> None:
        judgement = quiz.predict(driver.session, text)
        if judgement.step is None:
            raise PstepError(judgement.sentence)
        if then:
            then(judgement.sentence)
        else:
            ui.say(judgement.sentence, f"bold {ADDED}")

    start = write_configuration(driver.view.cursor.configuration)
    help = "Edit this into the next configuration. Esc lets you look around first."
    ui.ask(Question("Next:", answer, help, start, is_selected=False))


async def slowly(driver: Driver, ui: Ui) -> None:
    """It is a task, since a replay's model may have to be compiled first."""
    if driver.view.cursor.step.halted:
        hint = f"Step back with {key_of('back')}, and then try again."
        raise PstepError("the system has halted", hint=hint)

    def find(session: DebugSession, pulse: Pulse) -> tuple[int, list[Phase]]:
        number = session.live.reach(session.branch, session.cursor.number + 1).step
        work = partial(quiz.slow_motion, session.cursor, number)
        return number, unless_interrupted(work, partial(pulse, number))

    async def show(found: tuple[int, list[Phase]]) -> None:
        window = SlowMotion(driver.view, *found, partial(_go_on, driver, ui))
        await ui.open(window, SlowMotion.KEYS)

    await driver.run(find, show)


async def _go_on(driver: Driver, ui: Ui) -> None:
    """Take the step that was shown, and show the next unless continuing would stop here."""
    if driver.step_forward().reason == "limit":
        await slowly(driver, ui)
