"""Showing where an object came from, or went."""

from collections.abc import Iterable, Iterator
from functools import partial
from itertools import islice

from rich.text import Text

from pstep.snapshots.inquiries.causes import Cause, Copies
from pstep.snapshots.inquiries.following import Moment
from pstep.snapshots.inquiries.origin import Genealogy, all_copies_at, last_seen, told_copies
from pstep.snapshots.runs.cursor import Cursor
from pstep.tui.app.actions import never
from pstep.tui.app.actions.trail import Trail
from pstep.tui.app.dialogs.outline import Answer, Node
from pstep.tui.app.dialogs.prompt import Question
from pstep.tui.app.widgets.canvas import FAINT, NAME

_PAGE = 15


async def origin(trail: Trail) -> None:
    view, panes = trail.driver.view, trail.panes

    async def answer(typed: str) -> None:
        name, _, inside = typed.partition(" in ")
        if not name:
            return
        cursor, here = trail.driver.session.cursor, view.selected.address
        if view.selected.is_neuron:  # All neurons hold the same object, so only this one is meant.
            inside = inside or here
        found = all_copies_at(cursor, name, inside or here) or all_copies_at(cursor, name, inside)
        if found:
            await show(trail, found)
            return

        async def show_earlier(earlier: list[Copies]) -> None:
            await (show(trail, earlier) if earlier else never.ask(trail, name, inside))

        place = cursor.store, cursor.branch, cursor.number
        await trail.inquire(lambda: last_seen(Cursor(*place), name, inside), show_earlier)

    if panes.pointed_object:
        await answer(panes.pointed_object)
    else:
        help = "An object, or say where too: a in 2"
        names, first = view.store.header.vocabulary.objects, panes.objects.current or ""
        trail.ui.ask(Question("Origin of:", answer, help, first, lambda _: names))


async def show(trail: Trail, found: list[Copies], is_forwards: bool = False) -> None:
    """A tree for each of these. The first is open."""
    view = trail.driver.view
    genealogy = Genealogy(view.store, view.branch, is_forwards)
    paths: dict[str, set[int]] = {}
    """The membranes met so far. Those that share a path are told apart by their ids."""

    def meet(places: Iterable[Copies]) -> None:
        for copies in places:
            paths.setdefault(copies.path, set()).add(copies.membrane)

    def node(copies: Copies) -> Node:
        def load() -> list[Node]:
            nothing = Node(Text(genealogy.told_nothing(), FAINT))
            return page(genealogy.causes(copies), copies) or [nothing]

        if len(paths[copies.path]) > 1:
            told = told_copies(copies._replace(path=f"{copies.path} @{copies.membrane}"))
        else:
            told = told_copies(copies)
        visit = partial(trail.visit, Moment(copies.step, copies.membrane, None, told))
        return Node(Text(told, NAME), "", visit, load)

    def cause_node(cause: Cause, copies: Copies) -> Node:
        told, instance = genealogy.told(cause), cause.instance
        rule = instance.rule if instance else None
        membrane = instance.membranes[0].id if instance else copies.membrane
        visit = partial(trail.visit, Moment(cause.step, membrane, rule, told))
        further = list(map(node, cause.further))
        return Node(Text(told), rule.text if rule else "", visit, inside=further, is_open=True)

    def page(causes: Iterator[Cause], copies: Copies) -> list[Node]:
        listed = list(islice(causes, _PAGE))
        meet(further for cause in listed for further in cause.further)
        nodes = [cause_node(cause, copies) for cause in listed]
        if len(nodes) == _PAGE:
            nodes.append(Node(Text("look further", FAINT), load=partial(page, causes, copies)))
        return nodes

    def answer() -> Answer:
        meet(found)
        first, *others = map(node, found)
        assert first.load
        first.inside, first.load, first.is_open = first.load(), None, True
        title = f"{'Fate' if is_forwards else 'Origin'} of {found[0].name}"
        return Answer(title, [first, *others], "Enter jumps")

    turn = {"f": ("origin/fate", partial(show, trail, found, not is_forwards))}
    await trail.inquire(answer, partial(trail.show, answers=turn))
