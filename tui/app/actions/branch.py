"""The commands that make branches, switch between them and compare them."""

from functools import partial
from typing import TYPE_CHECKING

from rich.text import Text

from pstep.core.analyses.alternatives import Alternatives
from pstep.core.analyses.explore import Exploration, explore
from pstep.core.conditions.markers import condition_of
from pstep.core.errors import PstepError
from pstep.snapshots.inquiries import branch as branching
from pstep.snapshots.inquiries.diff import Parting, first_parting
from pstep.snapshots.inquiries.why import hearing_of
from pstep.snapshots.runs.cursor import Cursor
from pstep.snapshots.runs.recorder import Pulse
from pstep.tui.app.dialogs.dialog import Entry, Listing, heading
from pstep.tui.app.dialogs.prompt import Question
from pstep.tui.app.widgets.canvas import FAINT, NAME

if TYPE_CHECKING:
    from pstep.tui.app.screens.debugger import Debugger

_MOST_OPTIONS = 40


class Branching:
    def __init__(self, debugger: "Debugger") -> None:
        self._debugger = debugger

    async def alternatives(self) -> None:
        """Those of this step, or if it had none those of the next."""
        session = self._debugger.session
        cursor = session.cursor
        if not (cursor.step.choice or cursor.step.halted):
            session.live.reach(session.branch, cursor.number + 1)
            cursor = Cursor(session.store, session.branch, cursor.number + 1)
        found = (
            Alternatives(hearing_of(cursor, cursor.number), _MOST_OPTIONS)
            if cursor.step.choice
            else None
        )
        if not (found and found.dilemmas):
            message = "There is no choice in this step or the next. To find one, break on: choice"
            self._debugger.message.say(found.told_none(cursor.number, True) if found else message)
            return
        entries = []
        for number, dilemma in enumerate(found.dilemmas):
            entries.append(heading(f"Conflict {number + 1}: {dilemma.subject}"))
            entries.append(Entry(Text(f"● {dilemma.described(0)}  (taken)", FAINT)))
            entries += [
                Entry(
                    Text(f"○ {dilemma.described(at)}"),
                    "",
                    partial(self._pick, cursor, found, {number: at}),
                )
                for at in range(1, len(dilemma.options))
            ]
            if not dilemma.is_complete:
                more = f"  {dilemma.rest}, which pstep choices --most N lists"
                entries.append(Entry(Text(more, FAINT)))
        listing = Listing(f"Alternatives for step {cursor.number}", entries)
        await self._debugger.open(listing, "Enter starts a branch")

    def _pick(self, cursor: Cursor, found: Alternatives, picks: dict[int, int]) -> None:
        live = self._debugger.session.live
        self._switch(branching.pick(live, cursor, found, picks), cursor.number)

    def _switch(self, branch: int, step: int) -> None:
        session = self._debugger.session
        session.switch(branch, step)
        title = session.store.contents.branches[branch].title
        self._debugger.message.say(f"Branch {branch}: {title}. h lists the branches.", "bold")
        self._debugger.redraw()

    def change(self) -> None:
        debugger, session = self._debugger, self._debugger.session
        selected, name = session.selected, debugger.objects.current

        def answer(text: str) -> None:
            if text:
                here = selected.address
                number = branching.edit(session.live, session.cursor, text.split(";"), here)
                self._switch(number, session.cursor.number)

        help = f"In {selected.path}, in a new branch: {branching.EDIT_FORMS}"
        start = f"{name} = " if name and debugger.focused is debugger.objects else ""
        debugger.ask(Question("Set:", answer, help, start, debugger.asking.condition_names, False))

    async def branches(self) -> None:
        session = self._debugger.session
        store, entries = session.store, []
        for number, branch in enumerate(store.contents.branches):
            fork = f"from branch {branch.parent} at step {branch.fork}, " if number else ""
            line = Text.assemble(
                (f"{'●' if number == session.branch else '○'} {number} ", NAME),
                branch.title,
                (f"  ({'edited, ' * branch.edited}{fork}to step {store.last(number)})", FAINT),
            )
            entries.append(Entry(line, "", partial(self._switch, number, session.cursor.number)))
        listing = Listing("Branches", entries)
        compare = {"d": ("compares with this run", lambda: self._compare(listing.cursor))}
        await self._debugger.open(listing, "Enter switches", compare)

    async def _compare(self, other: int) -> None:
        debugger, session = self._debugger, self._debugger.session
        if other == session.branch:
            raise PstepError("that is this run", hint="Move to another branch in the list first.")

        def compare(pulse: Pulse) -> Parting | None:
            a, b = Cursor(session.store, session.branch), Cursor(session.store, other)
            return first_parting(a, b, pulse, may_go_on=True)

        async def show(parting: Parting | None) -> None:
            if parting is None:
                debugger.message.say("The branches are the same, as far as they were compared.")
                return
            go = partial(debugger.moving.go, parting.step)
            entries = [Entry(Text(line), "", go) for line in parting.lines()]
            title = (
                f"Branch {session.branch} (A) and branch {other} (B) part at step {parting.step}"
            )
            await debugger.open(Listing(title, entries), "Enter goes there")

        await debugger.tasks.run(compare, show)

    def explore(self) -> None:
        debugger, session = self._debugger, self._debugger.session

        async def answer(text: str) -> None:
            model = session.store.model
            never = [condition_of(model, text)] if text else []
            await debugger.tasks.run(
                lambda pulse: explore(model, never, pulse=pulse), show, "configuration"
            )

        def show(result: Exploration) -> None:
            if violation := result.violation:
                goal = "that breaks" if violation.is_assertion else "to"
                steps, title = violation.steps, f"a shortest run {goal} {violation.text}"
                number = branching.graft(session.live, steps, title) if steps else 0
                session.switch(number, len(steps))
            debugger.message.say(f"Explore: {result.summary()}", "bold")

        help = "Search every run for this condition. Just Enter: test the model's assertions"
        debugger.ask(Question("Never:", answer, help, names=debugger.asking.condition_names))
