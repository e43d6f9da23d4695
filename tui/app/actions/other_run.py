"""Comparing this run with another: a branch, or the one from before a reload."""

from collections.abc import Callable
from functools import partial

from rich.text import Text

from pstep.core.errors import PstepError
from pstep.snapshots.debugging.rival import Rival
from pstep.snapshots.debugging.session import DebugSession
from pstep.snapshots.inquiries.diff import Parting, first_parting
from pstep.snapshots.runs.cursor import Cursor
from pstep.snapshots.runs.pulse import Pulse
from pstep.tui.app.actions import move
from pstep.tui.app.dialogs.dialog import Entry, Listing
from pstep.tui.app.dialogs.ui import Ui
from pstep.tui.app.driver import Driver
from pstep.tui.app.panes.workspace import Workspace

_PANE = "side_by_side"
_SAME = "The runs are the same, as far as both are recorded."


async def side_by_side(driver: Driver, ui: Ui, panes: Workspace) -> None:
    session = driver.session
    if panes.extra is panes.extras[_PANE]:
        session.rival = None
        panes.toggle(_PANE, driver.view)
    else:
        await beside(driver, ui, panes, session.rival or session.nearest_rival())


async def beside(driver: Driver, ui: Ui, panes: Workspace, rival: Rival) -> None:
    def show(parting: Parting | None) -> None:
        driver.session.rival = rival
        if panes.extra is not panes.extras[_PANE]:
            panes.toggle(_PANE, driver.view)
        ui.say(f"This run and {rival.title} part at step {parting.step}." if parting else _SAME)

    await _find_parting(driver, rival, show)


async def parting_from(driver: Driver, ui: Ui, rival: Rival) -> None:
    async def show(parting: Parting | None) -> None:
        if parting is None:
            ui.say(_SAME)
            return
        go = partial(move.go, driver, parting.step)
        lines = parting.lines(f"branch {driver.view.branch}", rival.title)
        entries = [Entry(Text(line), "", go) for line in lines]
        title = f"Branch {driver.view.branch} and {rival.title} part at step {parting.step}"
        await ui.open(Listing(title, entries), "Enter goes there")

    await _find_parting(driver, rival, show)


async def _find_parting(
    driver: Driver, rival: Rival, show: Callable[[Parting | None], object]
) -> None:
    if rival.live.store is driver.view.store and rival.branch == driver.view.branch:
        raise PstepError("that is this run", hint="Move to another branch in the list first.")

    def work(session: DebugSession, pulse: Pulse) -> Parting | None:
        def interruptible(step: int) -> None:
            if pulse(step):
                raise PstepError("the comparison was interrupted")

        a, b = Cursor(session.store, session.branch), Cursor(rival.live.store, rival.branch)
        return first_parting(a, b, interruptible, may_go_on=True)

    await driver.run(work, show)
