"""Setting, switching and deleting breakpoints and watches."""

import re
from collections.abc import Iterable
from functools import partial

from pstep.snapshots.debugging.view import View
from pstep.tui.app.dialogs.prompt import Question
from pstep.tui.app.dialogs.ui import Ui
from pstep.tui.app.driver import Driver
from pstep.tui.app.keys import key_of
from pstep.tui.app.panes.workspace import Workspace

_KEYWORDS = ("count(", "fired(", "changed(", "charge(", "step", "halted", "choice")


def condition_names(view: View, before: str) -> Iterable[str]:
    """What can come next in a condition."""
    vocabulary = view.store.header.vocabulary
    if re.search(r"fired\s*\(\s*$", before):
        return vocabulary.rules
    if re.search(r"(\bin\s+|charge\s*\(\s*|[^\s]/)$", before):
        return [*vocabulary.labels, "env"]
    return [*vocabulary.objects, *_KEYWORDS]


def break_(driver: Driver, ui: Ui) -> None:
    def answer(text: str) -> None:
        if text:
            point = driver.session.add_breakpoint(text)
            key = key_of("continue")
            ui.say(f"Breakpoint set: {point.condition.text}. {key} continues to it.")
            driver.keep_points()

    help = "An object, or fired(RULE), changed(a), count(a in 1) > 5, charge(1) == +"
    ui.ask(Question("Break when:", answer, help, names=partial(condition_names, driver.view)))


def watch(driver: Driver, ui: Ui) -> None:
    def answer(text: str) -> None:
        if text:
            driver.session.add_watch(text)
            ui.say(f"Watching {text}. {key_of('plots')} plots it.")
            driver.keep_points()

    help = "A number or a condition: a in 1, count(a) - count(b), charge(1) == +"
    ui.ask(Question("Watch:", answer, help, names=partial(condition_names, driver.view)))


def on_rule(driver: Driver, ui: Ui, panes: Workspace) -> None:
    session, names = driver.session, panes.rule_names()
    text = " or ".join(f"fired({name})" for name in names[:50])
    some = f" on the first 50 of {len(names):,} rules" if names[50:] else ""
    if existing := [point for point in session.breakpoints if point.condition.text == text]:
        session.remove(existing[0])
    else:
        session.add_breakpoint(text)
    ui.say(f"Breakpoint {'removed' if existing else 'set'}{some}: {text}")
    driver.keep_points()


def change(driver: Driver, row: int, deletes: bool) -> None:
    if deletes:
        driver.session.remove_at(row)
    else:
        driver.session.breakpoints[row].is_enabled ^= True
    driver.keep_points()
