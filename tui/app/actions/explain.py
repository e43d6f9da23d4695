"""Why a rule fired or did not, and where each verdict leads."""

from collections.abc import Callable, Sequence
from functools import partial

from rich.text import Text

from pstep.core.analyses.verdicts import Verdict
from pstep.core.analyses.why import Alike, fold_alike
from pstep.core.errors import PstepError
from pstep.core.model.places import Place
from pstep.core.model.vocabulary import NamePattern
from pstep.snapshots.debugging.outlook import leaves, rule_keys
from pstep.snapshots.debugging.session import DebugSession
from pstep.snapshots.debugging.view import View
from pstep.snapshots.inquiries.causes import Copies
from pstep.snapshots.inquiries.coverage import fired_rules
from pstep.snapshots.inquiries.following import Absent, Drawn, Lead, follow
from pstep.snapshots.inquiries.why import Explanation, explain
from pstep.snapshots.runs.cursor import Cursor
from pstep.snapshots.runs.pulse import Pulse
from pstep.tui.app.actions import alternatives, never, origin
from pstep.tui.app.actions.trail import Trail
from pstep.tui.app.dialogs.dialog import Answers
from pstep.tui.app.dialogs.outline import Answer, Node
from pstep.tui.app.dialogs.prompt import Question
from pstep.tui.app.widgets.background import unless_interrupted
from pstep.tui.app.widgets.canvas import ADDED, ALERT, CHANGED, FAINT, NAME

_STYLES = {"fired": f"bold {ADDED}", "priority": f"bold {CHANGED}", "lost": f"bold {CHANGED}"}
_STYLES["closed"] = CHANGED
"""As closed neurons are drawn. What a rule lacks, such as its content, is an alert."""
_MOST_ROWS = 2000


async def why(trail: Trail) -> None:
    view, panes = trail.driver.view, trail.panes
    is_off_the_rules = panes.screen.focused is panes.source and not panes.source.rules_here()
    if name := panes.pointed_object:
        await _about_object(trail, name, view.selected.address)
    elif panes.points_at_rule and not is_off_the_rules:
        again: Answers = {"y": ("asks more", partial(_ask, trail))}
        await about_rule(trail, panes.rule_names()[0], answers=again)
    else:
        _ask(trail)


def _ask(trail: Trail) -> None:
    view = trail.driver.view
    vocabulary = view.store.header.vocabulary
    nothing = "why it halted" if view.cursor.step.halted else "this membrane"
    help = f"A rule, or an object that is stuck or never came. Just Enter: {nothing}"
    names = [*vocabulary.rules, *vocabulary.objects]
    trail.ui.ask(Question("Why:", partial(_about, trail), help, names=lambda _: names))


async def _about(trail: Trail, typed: str) -> None:
    view = trail.driver.view
    vocabulary, (subject, _, inside) = view.store.header.vocabulary, typed.partition(" in ")
    if inside:
        Place(inside, vocabulary.labels).checked()
    if not subject:
        here = "" if view.cursor.step.halted else view.selected.address
        await _show(trail, view.cursor.number + 1, "", here)
    elif NamePattern(subject, vocabulary.rules).among(vocabulary.rules):
        await about_rule(trail, subject, inside)
    else:
        await _about_object(trail, subject, inside)


async def about_rule(
    trail: Trail, name: str, inside: str = "", answers: Answers | None = None
) -> None:
    """Its verdicts in this step, and if it has not fired so far, why it never does."""
    number = max(trail.driver.view.cursor.number, 1)

    def has_fired(session: DebugSession, pulse: Pulse) -> bool:
        store, branch = session.store, session.branch
        session.live.reach(branch, number)
        keys = unless_interrupted(partial(rule_keys, store, name), partial(pulse, number))
        return not keys.isdisjoint(fired_rules(store, branch))

    async def answer(is_active: bool) -> None:
        if is_active:
            await _show(trail, number, name, inside, answers=answers)
        else:
            now = _answering(trail, number, name, inside)
            await never.ask(trail, name, inside, now, answers=answers)

    await trail.driver.run(has_fired, answer)


async def _about_object(trail: Trail, name: str, inside: str) -> None:
    """One that is here is asked about the next step, and one just gone about this."""
    view = trail.driver.view
    now, step = view.cursor.configuration, view.cursor.step
    vocabulary = view.store.header.vocabulary
    pattern = NamePattern(name, vocabulary.objects)
    membranes = now.select(Place(inside, vocabulary.labels)) if inside else now.by_id.values()
    is_here = any(pattern.among(membrane.objects) for membrane in membranes)
    if is_here or any(pattern.among(step.taken.get(m.id, ())) for m in membranes):
        place = inside or view.selected.address * bool(pattern.among(view.selected.objects))
        number = max(now.step + is_here, 1)
        may_leave = not (inside or pattern.among(now.environment)) and leaves(
            view.store.model, name
        )
        if may_leave and step.halted:  # A result that is stuck inside.
            await never.ask(
                trail, name, "environment", _answering(trail, number, name, place, True)
            )
        else:
            more = never.outside(trail, name, inside) if may_leave else []
            await _show(trail, number, name, place, True, more)
    elif pattern.among(vocabulary.objects):
        await never.ask(trail, name, inside)
    else:
        await never.ask(trail, name, inside, partial(_about_unmade, trail, name, inside))


def _about_unmade(trail: Trail, name: str, inside: str) -> Answer:
    """The rules that wait for it, or if there are none the names that may have been meant."""
    try:
        return _answering(trail, max(trail.driver.view.cursor.number, 1), name, inside, True)()
    except PstepError as error:
        return Answer("The name", [Node(Text(str(error)))])


async def _show(
    trail: Trail,
    number: int,
    subject: str,
    inside: str,
    is_object: bool = False,
    more: Sequence[Node] = (),
    answers: Answers | None = None,
) -> None:
    answering = _answering(trail, number, subject, inside, is_object)

    def task(session: DebugSession, pulse: Pulse) -> Answer:
        session.live.reach(session.branch, number)
        answer = unless_interrupted(answering, partial(pulse, number))
        answer.nodes += more
        return answer

    await trail.driver.run(task, partial(trail.show, answers=answers))


def _answering(
    trail: Trail, number: int, subject: str, inside: str, is_object: bool = False
) -> Callable[[], Answer]:
    view = trail.driver.view

    def answer() -> Answer:
        cursor = Cursor(view.store, view.branch, min(number, view.last))
        explanation = explain(cursor, number, subject, inside, is_object)
        if inside and not (subject or explanation.verdicts):
            # No rule wants anything in the selected membrane, so the answer lies elsewhere.
            explanation = explain(cursor, number)
        return Answer(explanation.title, _nodes(trail, view, explanation))

    return answer


def _nodes(trail: Trail, view: View, explanation: Explanation) -> list[Node]:
    def node(alike: Alike) -> Node:
        verdict = alike.verdicts[0]
        text = Text.assemble(
            (f"{alike.heading:<{column}} ", _STYLES.get(verdict.verdict, ALERT)),
            (verdict.rule.name, NAME),
            f" in {alike.where} {verdict.sentence}",
        )
        row = Node(text, verdict.rule.text, partial(_follow, trail, explanation.step, verdict))
        if alike.verdicts[1:]:
            row.load = lambda: [node(Alike([each])) for each in alike.verdicts]
        return row

    rows = fold_alike(sorted(explanation.verdicts, key=lambda v: v.membrane.id != view.selected.id))
    column = max(map(len, ["priority", *(alike.heading for alike in rows[:_MOST_ROWS])]))
    nodes = list(map(node, rows[:_MOST_ROWS]))
    if rows[_MOST_ROWS:]:
        nodes.append(Node(Text(f"and {len(rows) - _MOST_ROWS:,} more", FAINT)))
    for line, (membrane, names) in zip(
        explanation.unwanted_lines(), explanation.unwanted, strict=True
    ):
        step = explanation.step - 1
        left = [Copies(n, membrane.id, membrane.path, step, membrane.objects[n]) for n in names]
        nodes.append(Node(Text(line), "", partial(origin.show, trail, left)))
    return nodes or [Node(Text("No membrane has such a rule, or an object to ask about."))]


async def _follow(trail: Trail, number: int, verdict: Verdict) -> None:
    async def go(lead: Lead) -> None:
        match lead:
            case Copies():
                await origin.show(trail, [lead])
            case Absent(name, inside):
                await never.ask(trail, name, inside)
            case Drawn(step):
                await alternatives.show(trail, step)
            case _:
                trail.visit(lead)

    view = trail.driver.view
    await trail.inquire(partial(follow, view.store, view.branch, number, verdict), go)
