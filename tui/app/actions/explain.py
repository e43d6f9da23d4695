"""Explaining the run: why a rule fired or did not, and the model's warnings."""

from collections.abc import Callable
from concurrent.futures import Future, wait
from functools import partial
from threading import Thread

from rich.text import Text

from pstep.core.analyses.verdicts import Verdict
from pstep.core.analyses.warnings.findings import findings
from pstep.core.errors import PstepError
from pstep.snapshots.debugging.session import DebugSession
from pstep.snapshots.inquiries.coverage import coverage
from pstep.snapshots.inquiries.why import Explanation, explain
from pstep.snapshots.runs.recorder import Pulse
from pstep.tui.app.actions.origin import Trail
from pstep.tui.app.dialogs.dialog import Entry, Listing, heading
from pstep.tui.app.dialogs.prompt import Question
from pstep.tui.app.dialogs.ui import Ui
from pstep.tui.app.driver import Driver
from pstep.tui.app.panes.workspace import Workspace
from pstep.tui.app.widgets.canvas import ADDED, ALERT, CHANGED, FAINT, NAME

_STYLES = {"fired": f"bold {ADDED}", "priority": f"bold {CHANGED}", "lost": f"bold {CHANGED}"}
_MOST_VERDICTS = 2000


async def why(driver: Driver, ui: Ui, panes: Workspace, trail: Trail) -> None:
    def visit(verdict: Verdict) -> None:
        trail.jump(None, driver.view.cursor.number, verdict.membrane.id)
        panes.source.point_at(verdict.rule.position, driver.view)

    async def answer(typed: str) -> None:
        await ui.open(_listing(_about(driver.session, typed), visit))

    view = driver.view
    if name := panes.pointed_object:
        await ui.open(_listing(_about_object(driver.session, name, view.selected.address), visit))
    elif panes.points_at_rule:
        await answer(panes.rule_names()[0])
    else:
        vocabulary = view.store.header.vocabulary
        nothing = "why it has halted" if view.cursor.step.halted else "the selected membrane"
        help = f"A rule, or an object that is not moving. Just Enter: {nothing}"
        names = [*vocabulary.rules, *vocabulary.objects]
        ui.ask(Question("Why:", answer, help, names=lambda _: names))


def _about(session: DebugSession, typed: str) -> Explanation:
    cursor, here = session.cursor, session.selected.address
    subject, _, inside = typed.partition(" in ")
    if not subject:
        return _explained(session, cursor.number + 1, "", "" if cursor.step.halted else here)
    if session.store.header.vocabulary.is_object_only(subject):
        pattern = session.store.header.vocabulary.object_pattern(subject)
        inside = inside or here * bool(pattern.among(session.selected.objects))
        return _about_object(session, subject, inside)
    return _explained(session, max(cursor.number, 1), subject, inside)


def _about_object(session: DebugSession, name: str, inside: str) -> Explanation:
    """An object that is here is asked about the next step, and one just gone about this."""
    cursor = session.cursor
    pattern = cursor.store.header.vocabulary.object_pattern(name)
    is_here = any(pattern.among(m.objects) for m in cursor.configuration.by_id.values())
    if inside.startswith(("@", "environment")):
        is_here = bool(pattern.among(cursor.configuration[inside].objects))
    return _explained(session, max(cursor.number + is_here, 1), name, inside, is_object=True)


def _explained(
    session: DebugSession, number: int, subject: str, inside: str, is_object: bool = False
) -> Explanation:
    session.live.reach(session.branch, number)
    explanation = explain(session.cursor, number, subject, inside, is_object)
    if inside and not (subject or explanation.verdicts):
        # No rule wants anything in the selected membrane, so the answer lies elsewhere.
        explanation = explain(session.cursor, number)
    if subject and not is_object:
        explanation.verdicts.sort(key=lambda v: (v.membrane.id != session.selected.id, v.distance))
    return explanation


def _listing(explanation: Explanation, visit: Callable[[Verdict], None]) -> Listing:
    shown = explanation.verdicts[:_MOST_VERDICTS]
    entries = [Entry(_line(each), each.rule.text, partial(visit, each)) for each in shown]
    if hidden := len(explanation.verdicts) - len(entries):
        entries.append(Entry(Text(f"and {hidden:,} more", FAINT)))
    entries += [Entry(Text(line)) for line in explanation.unwanted_lines()]
    nothing = Entry(Text("No membrane has such a rule, or an object to ask about."))
    return Listing(explanation.title, entries or [nothing])


def _line(verdict: Verdict) -> Text:
    return Text.assemble(
        (f"{verdict.verdict:<9}", _STYLES.get(verdict.verdict, ALERT)),
        (verdict.rule.name, NAME),
        f" in {verdict.membrane.title} {verdict.sentence}",
    )


async def check(driver: Driver, ui: Ui) -> None:
    def survey(session: DebugSession, pulse: Pulse) -> list[Entry]:
        model, found = session.store.model, Future[list[Entry]]()

        def find() -> None:
            try:
                found.set_result([Entry(Text(str(finding))) for finding in findings(model)])
            except Exception as error:
                found.set_exception(error)

        # The search for warnings cannot stop halfway. It only reads the model, so it can be left.
        Thread(target=find, daemon=True).start()
        while wait([found], timeout=0.05).not_done:
            if pulse(session.cursor.number):
                raise PstepError("the check was interrupted")
        warnings, covered = found.result(), coverage(session.store, session.branch)
        return [
            heading("Warnings" if warnings else "No warnings"),
            *warnings,
            Entry(Text()),
            heading(f"Up to step {session.last}, {covered.summary()}"),
            *(Entry(Text(str(gap))) for gap in covered.gaps),
        ]

    await driver.run(survey, lambda found: ui.open(Listing("Check", found), "↑ ↓ scroll"))
