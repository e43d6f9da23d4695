"""Why an object never came, or a rule never fired."""

from collections.abc import Callable
from functools import partial

from rich.text import Text

from pstep.snapshots.debugging.outlook import HORIZON, leaves, record_until_it_comes
from pstep.snapshots.debugging.session import DebugSession
from pstep.snapshots.inquiries.causes import Copies
from pstep.snapshots.inquiries.following import Moment, departure
from pstep.snapshots.inquiries.never import Clue, why_never
from pstep.snapshots.inquiries.origin import last_losses, told_copies
from pstep.snapshots.runs.cursor import Cursor
from pstep.snapshots.runs.pulse import Pulse
from pstep.tui.app.actions.trail import Trail
from pstep.tui.app.dialogs.dialog import Answers
from pstep.tui.app.dialogs.outline import Answer, Node, section
from pstep.tui.app.widgets.background import unless_interrupted
from pstep.tui.app.widgets.canvas import ALERT, CHANGED, FAINT, NAME


async def ask(
    trail: Trail,
    name: str,
    inside: str,
    now: Callable[[], Answer] | None = None,
    until: int = 0,
    answers: Answers | None = None,
) -> None:
    """`now` is the answer for the present step, which comes first if the rule does fire."""
    view = trail.driver.view
    store, branch, here = view.store, view.branch, view.cursor.number

    def investigate(session: DebugSession, pulse: Pulse) -> Answer:
        stop = record_until_it_comes(session, name, inside, until or here + HORIZON, pulse)
        never = why_never(store, branch, name, inside, pulse)
        present = unless_interrupted(now, partial(pulse, here)) if now else None
        tree = [_node(trail, clue) for clue in never.tree]
        if never.came is not None:
            if present:
                return Answer(present.title, [*present.nodes, *tree])
            gone = departure(cursor := Cursor(store, branch, here), name, inside)
            last = [Node(Text(gone.sentence), "", partial(trail.visit, gone))] if gone else []
            for lost in last_losses(cursor, inside, gone.step if gone else 1):
                last.append(Node(Text(told_copies(lost)), "", partial(trail.visit, _moment(lost))))
            is_out = never.tree[0].membrane == view.cursor.configuration.root.id
            question = [] if is_out else outside(trail, name, inside)
            return Answer(f"{name} does come", [*question, *tree, *last])
        nodes = section("The likeliest causes", [_node(trail, root) for root in never.roots])
        if [clue.sentence for clue in never.tree] != [root.sentence for root in never.roots]:
            nodes += section("All that could have led to it", tree)
        if present:
            nodes += section(present.title, present.nodes)
        if stop.repeat:
            nodes.insert(0, Node(Text(f"The run {stop.repeat}.", FAINT)))
        elif stop.reason == "overflow":
            nodes.insert(0, Node(Text("The step after that exceeds a limit on size.", FAINT)))
        elif stop.reason == "limit" and not never.is_impossible:
            further = partial(ask, trail, name, inside, now, stop.step + HORIZON, answers)
            nodes.append(Node(Text("Run on, and look further", FAINT), "", further))
        return Answer(never.title, nodes, "Enter goes there")

    await trail.driver.run(investigate, partial(trail.show, answers=answers))


def _moment(lost: Copies) -> Moment:
    return Moment(lost.step, lost.membrane, None, told_copies(lost))


def outside(trail: Trail, name: str, inside: str) -> list[Node]:
    """Of a result that is made somewhere, the real question may be why it does not come out."""
    if inside or not leaves(trail.driver.view.store.model, name):
        return []
    question = Text(f"Does {name} reach the environment, and if not, why?", NAME)
    return [Node(question, "", partial(ask, trail, name, "environment"))]


def _node(trail: Trail, clue: Clue, parent: Clue | None = None) -> Node:
    def load() -> list[Node]:
        return [_node(trail, child, clue) for child in clue.children()]

    style = {"typo": ALERT, "need": CHANGED}.get(clue.verdict, "")
    text = Text.assemble((clue.sentence, style), (f"  ×{clue.copies:,}" * (clue.copies > 1), FAINT))
    node = Node(text, load=None if clue.children is list else load)
    if clue.rule:
        text.highlight_words([f"{clue.rule.name} "], NAME)
        node.detail = "" if clue.rule.text in clue.sentence else clue.rule.text
    # What no rule brings about leads to the rule that waits for it.
    if place := clue if clue.verdict != "need" else None if node.opens else parent:
        moment = Moment(place.step or 0, place.membrane, place.rule, clue.sentence)
        node.choose = partial(trail.visit, moment)
    return node
