"""Making branches, switching between them and comparing them."""

from functools import partial

from rich.text import Text

from pstep.core.analyses.explore import Exploration, explore
from pstep.core.conditions.markers import condition_of
from pstep.core.errors import PstepError
from pstep.snapshots.debugging.session import DebugSession
from pstep.snapshots.inquiries import branch as branching
from pstep.snapshots.inquiries.diff import Parting, first_parting
from pstep.snapshots.runs.cursor import Cursor
from pstep.snapshots.runs.recorder import Pulse
from pstep.tui.app.actions import move
from pstep.tui.app.actions.points import condition_names
from pstep.tui.app.dialogs.dialog import Entry, Listing
from pstep.tui.app.dialogs.prompt import Question
from pstep.tui.app.dialogs.ui import Ui
from pstep.tui.app.driver import Driver
from pstep.tui.app.keys import key_of
from pstep.tui.app.panes.workspace import Workspace
from pstep.tui.app.widgets.canvas import FAINT, NAME


def _switch(driver: Driver, ui: Ui, branch: int, step: int) -> None:
    session = driver.session
    session.switch(branch, step)
    title = session.store.contents.branches[branch].title
    ui.say(f"Branch {branch}: {title}. {key_of('branches')} lists the branches.", "bold")


def change(driver: Driver, ui: Ui, panes: Workspace) -> None:
    selected, name = driver.view.selected, panes.pointed_object

    def answer(text: str) -> None:
        if text:
            session, here = driver.session, selected.address
            number = branching.edit(session.live, session.cursor, text.split(";"), here)
            _switch(driver, ui, number, session.cursor.number)

    help = f"In {selected.path}, in a new branch: {branching.EDIT_FORMS}"
    start = f"{name} = " if name else ""
    ui.ask(Question("Set:", answer, help, start, partial(condition_names, driver.view), False))


async def branches(driver: Driver, ui: Ui) -> None:
    view = driver.view
    store, entries = view.store, []
    for number, branch in enumerate(store.contents.branches):
        fork = f"from branch {branch.parent} at step {branch.fork}, " if number else ""
        line = Text.assemble(
            (f"{'●' if number == view.branch else '○'} {number} ", NAME),
            branch.title,
            (f"  ({'edited, ' * branch.edited}{fork}to step {store.last(number)})", FAINT),
        )
        entries.append(Entry(line, "", partial(_switch, driver, ui, number, view.cursor.number)))
    listing = Listing("Branches", entries)
    compare = {"d": ("compares with this run", lambda: _compare(driver, ui, listing.cursor))}
    await ui.open(listing, "Enter switches", compare)


async def _compare(driver: Driver, ui: Ui, other: int) -> None:
    if other == (this := driver.view.branch):
        raise PstepError("that is this run", hint="Move to another branch in the list first.")

    def compare(session: DebugSession, pulse: Pulse) -> Parting | None:
        a, b = Cursor(session.store, session.branch), Cursor(session.store, other)
        return first_parting(a, b, pulse, may_go_on=True)

    async def show(parting: Parting | None) -> None:
        if parting is None:
            ui.say("The branches are the same, as far as they were compared.")
            return
        go = partial(move.go, driver, parting.step)
        entries = [Entry(Text(line), "", go) for line in parting.lines()]
        title = f"Branch {this} (A) and branch {other} (B) part at step {parting.step}"
        await ui.open(Listing(title, entries), "Enter goes there")

    await driver.run(compare, show)


def search(driver: Driver, ui: Ui) -> None:
    async def answer(text: str) -> None:
        model = driver.view.store.model
        never = [condition_of(model, text)] if text else []
        await driver.run(lambda _, pulse: explore(model, never, pulse=pulse), show, "configuration")

    def show(result: Exploration) -> None:
        if violation := result.violation:
            goal = "that breaks" if violation.is_assertion else "to"
            steps, title = violation.steps, f"a shortest run {goal} {violation.text}"
            number = branching.graft(driver.session.live, steps, title) if steps else 0
            driver.session.switch(number, len(steps))
        ui.say(f"Explore: {result.summary()}", "bold")

    help = "Search every run for this condition. Just Enter: test the model's assertions"
    ui.ask(Question("Never:", answer, help, names=partial(condition_names, driver.view)))
