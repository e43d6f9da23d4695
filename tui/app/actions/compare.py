"""Comparing this step with the next, or with one that the user has marked."""

from functools import partial

from rich.text import Text

from pstep.core.analyses.changes import Change, changes
from pstep.core.analyses.teaching.slow_motion import travels
from pstep.core.errors import PstepError
from pstep.snapshots.debugging.written_rules import WrittenRules
from pstep.snapshots.runs.cursor import Cursor
from pstep.tui.app.actions import move
from pstep.tui.app.dialogs.changes import Changes
from pstep.tui.app.dialogs.ui import Ui
from pstep.tui.app.driver import Driver
from pstep.tui.app.keys import key_of
from pstep.tui.app.panes.fired import family_row
from pstep.tui.app.widgets.canvas import FAINT, fold
from pstep.tui.app.widgets.rule_table import RuleTable

_MOST_RULES = 12


def mark(driver: Driver, ui: Ui) -> None:
    session = driver.session
    number = session.cursor.number
    session.mark = None if session.mark == number else number
    if session.mark is None:
        ui.say("The mark is removed")
    else:
        ui.say(f"Marked step {number}. {key_of('since')} shows all that has changed since.")


def _select(driver: Driver, change: Change | None) -> None:
    if change and change.membrane.id in driver.view.cursor.configuration.by_id:
        driver.select(change.membrane.id)


async def since(driver: Driver, ui: Ui) -> None:
    """With no mark, since the start."""
    view = driver.view
    marked, here = Cursor(view.store, view.branch, view.mark or 0), view.cursor
    found = changes(marked.configuration, here.configuration)
    title = f"Changes from step {marked.number} to step {here.number}"
    keys = "Enter selects" + f"   (from the start, until {key_of('mark')} marks a step)" * (
        view.mark is None
    )
    await ui.open(Changes(title, found, lambda change: _select(driver, change)), keys)


async def preview(driver: Driver, ui: Ui) -> None:
    session = driver.session
    here = session.cursor
    if here.step.halted:
        raise PstepError("the system has halted, so there is no next step")
    number = session.live.reach(session.branch, here.number + 1).step
    ahead, written = Cursor(session.store, session.branch, number), WrittenRules(session.store)
    families = written.families(ahead.step)
    rows = [family_row(family, written, ahead) for family in families[:_MOST_RULES]]
    table = RuleTable(rows)
    preface = [partial(table.lines, row) for row in rows]
    if here.configuration.is_spiking:
        preface.append(partial(fold, travels(here.configuration, ahead.step)))
    more = len(families) - len(rows)
    gap = [Text(f"  … {more:,} more rules", FAINT)] * bool(more) + [Text()]

    def take(change: Change | None) -> None:
        move.forward(driver)
        _select(driver, change)

    title = f"Next: step {number}" + ", one of several that could be" * ahead.step.choice
    found = changes(here.configuration, ahead.configuration)
    await ui.open(
        Changes(title, found, take, [*preface, lambda width: gap]), "Enter takes the step"
    )
