"""What else a step could have done: picking another option, or drawing again."""

from functools import partial

from rich.text import Text

from pstep.core.analyses.alternatives import Alternatives, Dilemma
from pstep.snapshots.debugging.session import DebugSession
from pstep.snapshots.inquiries import branch as branching
from pstep.snapshots.inquiries.why import hearing_of
from pstep.snapshots.runs.cursor import Cursor
from pstep.snapshots.runs.pulse import Pulse
from pstep.tui.app.actions.trail import Trail
from pstep.tui.app.dialogs.outline import Answer, Node, section
from pstep.tui.app.dialogs.rule_names import by_line
from pstep.tui.app.keys import key_of
from pstep.tui.app.widgets.background import unless_interrupted
from pstep.tui.app.widgets.canvas import FAINT, NAME

_MOST_OPTIONS = 40


async def alternatives(trail: Trail) -> None:
    """Those of this step, or if it had none those of the next."""
    cursor = trail.driver.view.cursor
    await show(trail, cursor.number + (not (cursor.step.choice or cursor.step.halted)))


async def show(trail: Trail, number: int) -> None:
    def find(session: DebugSession, pulse: Pulse) -> Answer | str:
        session.live.reach(session.branch, number)
        cursor = Cursor(session.store, session.branch, number)
        if not cursor.step.choice:
            return "There is no choice in this step or the next. To find one, break on: choice"
        found = unless_interrupted(
            lambda: Alternatives(hearing_of(cursor, number), _MOST_OPTIONS), partial(pulse, number)
        )
        return _answer(trail, cursor, found) if found.dilemmas else found.told_none(number, True)

    async def tell(answer: Answer | str) -> None:
        if isinstance(answer, str):
            trail.ui.say(answer)
        else:
            await trail.show(answer)

    await trail.driver.run(find, tell)


def _answer(trail: Trail, cursor: Cursor, found: Alternatives) -> Answer:
    driver = trail.driver

    def switch(branch: int) -> None:
        driver.session.switch(branch, cursor.number)
        title = driver.view.store.contents.branches[branch].title
        trail.ui.say(f"Branch {branch}: {title}. {key_of('branches')} lists the branches.", "bold")

    async def pick(picks: dict[int, int]) -> None:
        await driver.run(lambda s, _: branching.pick(s.live, cursor, found, picks), switch)

    async def draw(conflicts: list[int]) -> None:
        await driver.run(lambda s, p: branching.draw(s.live, cursor, found, conflicts, p), switch)

    def options(number: int, dilemma: Dilemma) -> list[Node]:
        told = [by_line(dilemma.described(at), cursor.store) for at in range(len(dilemma.options))]
        nodes = [Node(Text(f"● {told[0]}  (taken)", FAINT))]
        nodes += [
            Node(Text(f"○ {told[at]}"), "", partial(pick, {number: at}))
            for at in range(1, len(told))
        ]
        if not dilemma.is_complete:
            nodes.append(Node(Text(f"{dilemma.rest}, which pstep choices --most N lists", FAINT)))
        return nodes

    nodes, drawn = [], []
    for number, dilemma in enumerate(found.dilemmas):
        title = f"Conflict {number + 1}: {dilemma.subject}"
        if odds := by_line(dilemma.told_odds(), cursor.store):
            drawn.append(number)
            row = Text(title, "bold")
            nodes.append(
                Node(row, odds, partial(draw, [number]), partial(options, number, dilemma))
            )
        else:
            nodes += section(title, options(number, dilemma))
    if drawn[1:]:
        nodes.append(Node(Text("Draw all of them again", NAME), "", partial(draw, drawn)))
    keys = "Enter draws again, in a branch" if drawn else "Enter starts a branch"
    return Answer(f"Alternatives for step {cursor.number}", nodes, keys)
