"""Making branches, switching between them and comparing them."""

from functools import partial

from rich.text import Text

from pstep.snapshots.inquiries import branch as branching
from pstep.tui.app.actions import other_run
from pstep.tui.app.actions.points import condition_names
from pstep.tui.app.dialogs.dialog import Answers, Entry, Listing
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

    forms = branching.SPIKE_FORMS if selected.is_neuron else branching.EDIT_FORMS
    help = f"In {selected.title}, in a new branch:\n{forms}"
    start = f"{name} = " if name else ""
    ui.ask(Question("Set:", answer, help, start, partial(condition_names, driver.view), False))


async def branches(driver: Driver, ui: Ui, panes: Workspace) -> None:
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
    rivals = list(map(driver.session.as_rival, range(len(entries))))
    if old_run := driver.session.old_run:
        line = Text.assemble("  the old run", ("  (before the reload, to compare with)", FAINT))
        entries.append(Entry(line, "", partial(other_run.beside, driver, ui, panes, old_run)))
        rivals.append(old_run)
    listing = Listing("Branches", entries)
    answers: Answers = {
        "d": ("compares", lambda: other_run.parting_from(driver, ui, rivals[listing.cursor])),
        "D": ("side by side", lambda: other_run.beside(driver, ui, panes, rivals[listing.cursor])),
    }
    await ui.open(listing, "Enter switches", answers)
