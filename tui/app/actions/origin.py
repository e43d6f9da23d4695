"""Showing where an object came from, and jumping there and back."""

from dataclasses import dataclass, field

from pstep.core.errors import PstepError
from pstep.snapshots.debugging.session import DebugSession
from pstep.snapshots.debugging.view import View
from pstep.snapshots.inquiries.origin import Genealogy, copies_at
from pstep.tui.app.dialogs.origin_tree import OriginTree
from pstep.tui.app.dialogs.prompt import Question
from pstep.tui.app.dialogs.ui import Ui
from pstep.tui.app.driver import Driver
from pstep.tui.app.panes.workspace import Workspace


@dataclass
class Trail:
    driver: Driver
    ui: Ui
    starts: list[tuple[View, int, OriginTree | None]] = field(default_factory=list)
    """Where each jump began: the view, its step, and the tree that was open."""

    def jump(self, tree: OriginTree | None, step: int, membrane: int) -> None:
        self.starts.append((view := self.driver.view, view.cursor.number, tree))
        _go(self.driver.session, step, membrane)
        self.ui.say("u jumps back")


def _go(session: DebugSession, step: int, membrane: int) -> None:
    session.go(step)
    if membrane in session.cursor.configuration.by_id:
        session.select(membrane)


async def jump_back(driver: Driver, ui: Ui, trail: Trail) -> None:
    if not trail.starts or trail.starts[-1][0].store is not driver.view.store:
        raise PstepError("there is no jump to go back from")
    view, step, tree = trail.starts.pop()
    driver.session.switch(view.branch, step)
    _go(driver.session, step, view.selected.id)
    ui.say("")
    if tree:
        await ui.open(tree.again(), OriginTree.KEYS)


async def origin(driver: Driver, ui: Ui, panes: Workspace, trail: Trail) -> None:
    async def answer(typed: str) -> None:
        session, (name, _, inside) = driver.session, typed.partition(" in ")
        if name:
            back, forth = (Genealogy(session.store, session.branch, way) for way in (False, True))
            copies = copies_at(session.cursor, name, inside or session.selected.address)
            await ui.open(OriginTree((back, forth), copies, trail.jump), OriginTree.KEYS)

    if panes.pointed_object:
        await answer(panes.pointed_object)
    else:
        selected = driver.view.selected
        help = f"An object in {selected.path}, or say where: a in 2"
        names, first = list(selected.objects), panes.objects.current or ""
        ui.ask(Question("Origin of:", answer, help, first, lambda _: names))
