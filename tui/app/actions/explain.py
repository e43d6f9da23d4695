"""The commands that explain the run: why, origin, and the model's warnings."""

from functools import partial
from typing import TYPE_CHECKING

from rich.text import Text

from pstep.core.analyses.verdicts import Verdict
from pstep.core.analyses.warnings.findings import findings
from pstep.core.errors import PstepError
from pstep.snapshots.inquiries.coverage import coverage
from pstep.snapshots.inquiries.origin import Genealogy, copies_at
from pstep.snapshots.inquiries.why import Explanation, explain
from pstep.tui.app.dialogs.dialog import Entry, Listing, heading
from pstep.tui.app.dialogs.origin_tree import OriginTree
from pstep.tui.app.dialogs.prompt import Question
from pstep.tui.app.widgets.canvas import ADDED, ALERT, CHANGED, FAINT, NAME

if TYPE_CHECKING:
    from pstep.tui.app.screens.debugger import Debugger

_STYLES = {"fired": f"bold {ADDED}", "priority": f"bold {CHANGED}", "lost": f"bold {CHANGED}"}
_MOST_VERDICTS = 2000


class Explaining:
    def __init__(self, debugger: "Debugger") -> None:
        self._debugger = debugger
        self._trail: list[tuple[object, int, int, int, list[OriginTree] | None]] = []
        """Where each jump began: a session, a branch, a step, a membrane, and the open tree."""

    async def why(self) -> None:
        debugger, session = self._debugger, self._debugger.session
        if debugger.focused is debugger.objects and debugger.objects.current:
            await self._why_object(debugger.objects.current, session.selected.address)
        elif debugger.focused is debugger.source or (
            debugger.focused is debugger.fired and debugger.fired.current
        ):
            await self._why_typed(debugger.editing.rule_names()[0])
        else:
            vocabulary = session.store.header.vocabulary
            nothing = "why it has halted" if session.cursor.step.halted else "the selected membrane"
            help = f"A rule, or an object that is not moving. Just Enter: {nothing}"
            names = [*vocabulary.rules, *vocabulary.objects]
            debugger.ask(Question("Why:", self._why_typed, help, names=lambda _: names))

    async def _why_typed(self, typed: str) -> None:
        session = self._debugger.session
        cursor, here = session.cursor, session.selected.address
        subject, _, inside = typed.partition(" in ")
        if not subject:
            await self._show(cursor.number + 1, "", "" if cursor.step.halted else here)
        elif session.store.header.vocabulary.is_object_only(subject):
            pattern = session.store.header.vocabulary.object_pattern(subject)
            await self._why_object(
                subject, inside or here * bool(pattern.among(session.selected.objects))
            )
        else:
            await self._show(max(cursor.number, 1), subject, inside)

    async def _why_object(self, name: str, inside: str) -> None:
        """An object that is here is asked about the next step, and one just gone about this."""
        cursor = self._debugger.session.cursor
        pattern = cursor.store.header.vocabulary.object_pattern(name)
        is_here = any(pattern.among(m.objects) for m in cursor.configuration.by_id.values())
        if inside.startswith(("@", "environment")):
            is_here = bool(pattern.among(cursor.configuration[inside].objects))
        await self._show(max(cursor.number + is_here, 1), name, inside, is_object=True)

    async def _show(self, number: int, subject: str, inside: str, is_object: bool = False) -> None:
        session = self._debugger.session
        session.live.reach(session.branch, number)
        explanation = explain(session.cursor, number, subject, inside, is_object)
        if inside and not (subject or explanation.verdicts):
            # No rule wants anything in the selected membrane, so the answer lies elsewhere.
            explanation = explain(session.cursor, number)
        if subject and not is_object:
            explanation.verdicts.sort(
                key=lambda v: (v.membrane.id != session.selected.id, v.distance)
            )
        await self._debugger.open(Listing(explanation.title, self._entries(explanation)))

    def _entries(self, explanation: Explanation) -> list[Entry]:
        entries = list(map(self._entry, explanation.verdicts[:_MOST_VERDICTS]))
        if hidden := len(explanation.verdicts) - len(entries):
            entries.append(Entry(Text(f"and {hidden:,} more", FAINT)))
        entries += [Entry(Text(line)) for line in explanation.unwanted_lines()]
        return entries or [Entry(Text("No membrane has such a rule, or an object to ask about."))]

    def _entry(self, verdict: Verdict) -> Entry:
        line = Text.assemble(
            (f"{verdict.verdict:<9}", _STYLES.get(verdict.verdict, ALERT)),
            (verdict.rule.name, NAME),
            f" in {verdict.membrane.title} {verdict.sentence}",
        )
        return Entry(line, verdict.rule.text, partial(self._visit, verdict))

    def _visit(self, verdict: Verdict) -> None:
        self._jump(None, self._debugger.session.cursor.number, verdict.membrane.id)
        self._debugger.source.point_at(verdict.rule.position)

    async def origin(self) -> None:
        debugger, session = self._debugger, self._debugger.session
        if debugger.focused is debugger.objects and debugger.objects.current:
            await self._origin_of(debugger.objects.current)
        else:
            help = f"An object in {session.selected.path}, or say where: a in 2"
            names, first = list(session.selected.objects), debugger.objects.current or ""
            debugger.ask(Question("Origin of:", self._origin_of, help, first, lambda _: names))

    async def _origin_of(self, typed: str) -> None:
        session = self._debugger.session
        name, _, inside = typed.partition(" in ")
        if not name:
            return
        inside = inside or session.selected.address
        back, forth = (Genealogy(session.store, session.branch, way) for way in (False, True))
        opened: list[OriginTree] = []
        tree = OriginTree(
            (back, forth),
            copies_at(session.cursor, name, inside),
            lambda step, membrane: self._jump(opened, step, membrane),
        )
        await self._open_tree(opened, tree)

    async def _open_tree(self, opened: list[OriginTree], tree: OriginTree) -> None:
        opened[:] = [tree]
        await self._debugger.open(tree, OriginTree.KEYS)

    def _jump(self, opened: list[OriginTree] | None, step: int, membrane: int) -> None:
        session = self._debugger.session
        self._trail.append(
            (session, session.branch, session.cursor.number, session.selected.id, opened)
        )
        self._go(step, membrane)
        self._debugger.message.say("u jumps back")

    def _go(self, step: int, membrane: int) -> None:
        session = self._debugger.session
        session.go(step)
        if membrane in session.cursor.configuration.by_id:
            session.select(membrane)
        self._debugger.redraw()

    async def jump_back(self) -> None:
        session = self._debugger.session
        if not self._trail or self._trail[-1][0] is not session:
            raise PstepError("there is no jump to go back from")
        _, branch, step, membrane, opened = self._trail.pop()
        session.switch(branch, step)
        self._go(step, membrane)
        self._debugger.message.say("")
        if opened:
            await self._open_tree(opened, opened[0].again())

    async def check(self) -> None:
        debugger, session = self._debugger, self._debugger.session

        def survey(_: object) -> list[Entry]:
            warnings = [Entry(Text(str(finding))) for finding in findings(session.store.model)]
            covered = coverage(session.store, session.branch)
            return [
                heading("Warnings" if warnings else "No warnings"),
                *warnings,
                Entry(Text()),
                heading(f"Up to step {session.last}, {covered.summary()}"),
                *(Entry(Text(str(gap))) for gap in covered.gaps),
            ]

        await debugger.tasks.run(
            survey, lambda found: debugger.open(Listing("Check", found), "↑ ↓ scroll")
        )
