"""Searching every run, and opening one that the search has found."""

import re
from collections.abc import Callable
from functools import partial

from rich.text import Text

from pstep.core.analyses.explore import Exploration, Run, explore
from pstep.core.analyses.explore.exploration import ENDLESS_TITLE, run_title
from pstep.core.conditions.markers import condition_of
from pstep.core.errors import PstepError
from pstep.core.model.numbers import written_result
from pstep.snapshots.inquiries.branch import graft
from pstep.tui.app.actions.points import condition_names
from pstep.tui.app.dialogs.dialog import Entry, Listing
from pstep.tui.app.dialogs.prompt import Question
from pstep.tui.app.dialogs.ui import Ui
from pstep.tui.app.driver import Driver
from pstep.tui.app.keys import key_of

_HELP = (
    "A condition that no run should meet. Just Enter: does every run halt?\n"
    "--result EXPRESSION lists the results, and --steps N bounds the search."
)
_OPTION = re.compile(r"(?:^|\s)--([a-z][\w-]*)=?")


def _read(text: str) -> tuple[list[str], str | None, int | None]:
    """The condition, the result and the bound on steps."""
    condition, *rest = map(str.strip, _OPTION.split(text))
    options = dict(zip(rest[::2], rest[1::2], strict=True))
    result, steps = options.pop("result", None), options.pop("steps", None)
    for name in options:
        raise PstepError(f"there is no --{name} here", hint="There are --result and --steps.")
    if steps is not None and not re.fullmatch(r"[0-9]{1,18}", steps):
        raise PstepError("--steps needs a whole number", hint="As in: --steps 20")
    if result and result[0] == result[-1] == '"':
        result = result[1:-1]
    return [condition] if condition else [], result, None if steps is None else int(steps)


def search(driver: Driver, ui: Ui) -> None:
    async def answer(text: str) -> None:
        model, (never, result, steps) = driver.view.store.model, _read(text)
        # Compiled here, so that a mistake keeps the prompt open.
        conditions = [condition_of(model, each) for each in never]
        watch = None if result is None else condition_of(model, result, as_watch=True)
        work = partial(explore, model, conditions, result=watch, steps=steps)
        await driver.run(lambda _, pulse: work(pulse=pulse), show, "configuration")

    async def show(found: Exploration) -> None:
        ui.say(f"Explore: {'; '.join([found.summary(), *found.answers()[:1]])}", "bold")
        if violation := found.violation:
            _open(driver, violation.run, violation.title)
        elif found.result_text or found.endless:
            listing = Listing("Every run", _entries(driver, ui, found))
            await ui.open(listing, "Enter opens a run" * listing.has_cursor)

    ui.ask(Question("Never:", answer, _HELP, names=partial(condition_names, driver.view)))


def _entries(driver: Driver, ui: Ui, found: Exploration) -> list[Entry]:
    async def visit(find: Callable[[], Run], title: str) -> None:
        def show(run: Run) -> None:
            number = _open(driver, run, title)
            ui.say(f"Branch {number}: {title}. {key_of('branches')} lists the branches.", "bold")

        await driver.run(lambda *_: find(), show)

    entries = [Entry(Text(found.summary())), Entry(Text(found.on_halting(), "bold"))]
    if found.result_text:
        entries.append(Entry(Text(found.on_results(most=0), "bold")))
    for result in found.results or ():
        choose = partial(visit, partial(found.run_giving, result), run_title(result))
        entries.append(Entry(Text(f"  {written_result(result)}"), "", choose))
    if found.endless:
        choose = partial(visit, found.endless_run, ENDLESS_TITLE)
        entries.append(Entry(Text(ENDLESS_TITLE), "", choose))
    return entries


def _open(driver: Driver, run: Run, title: str) -> int:
    number = graft(driver.session.live, run.steps, title) if run.steps else 0
    driver.session.switch(number, len(run.steps))
    return number
