"""The commands for a student: predicting a step, and seeing one slowly."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from pstep.core.analyses.teaching.notation import write_configuration
from pstep.core.errors import PstepError
from pstep.snapshots.debugging.quiz import predict, require_predictable, slow_motion
from pstep.tui.app.dialogs.prompt import Question
from pstep.tui.app.dialogs.slow_motion import SlowMotion
from pstep.tui.app.widgets.canvas import ADDED

if TYPE_CHECKING:
    from pstep.tui.app.screens.debugger import Debugger


class Teaching:
    def __init__(self, debugger: "Debugger") -> None:
        self._debugger = debugger

    def answer(self) -> None:
        if self._debugger.tutor is None:
            raise PstepError("no lesson is open", hint="Start one with: pstep learn")
        self._debugger.tutor.proceed()

    def predict(self, then: Callable[[str], None] | None = None) -> None:
        debugger, session = self._debugger, self._debugger.session
        require_predictable(session.cursor)

        def answer(text: str) -> None:
            judgement = predict(session, text)
            if judgement.step is None:
                raise PstepError(judgement.sentence)
            debugger.redraw()
            if then:
                then(judgement.sentence)
            else:
                debugger.message.say(judgement.sentence, f"bold {ADDED}")

        start = write_configuration(session.cursor.configuration)
        help = "Edit this into the next configuration. Esc lets you look around first."
        debugger.ask(Question("Next:", answer, help, start, is_selected=False))

    async def slow_motion(self) -> None:
        debugger, session = self._debugger, self._debugger.session
        if session.cursor.step.halted:
            raise PstepError("the system has halted", hint="Step back with p, and then try again.")
        number = session.live.reach(session.branch, session.cursor.number + 1).step
        window = SlowMotion(
            number, slow_motion(session.cursor, number), session.selected.id, debugger.moving.next
        )
        await debugger.open(window, SlowMotion.KEYS)
