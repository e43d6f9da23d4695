"""The commands that change what is on the screen, and not the run."""

from contextlib import suppress
from typing import TYPE_CHECKING

from pstep.core.errors import PstepError
from pstep.snapshots.inquiries.game import is_game
from pstep.tui import user_state
from pstep.tui.app.dialogs.dialog import Listing
from pstep.tui.app.dialogs.help import help_entries
from pstep.tui.app.panes.pane import Pane
from pstep.tui.app.widgets.canvas import FAINT

if TYPE_CHECKING:
    from pstep.tui.app.screens.debugger import Debugger


class Layout:
    def __init__(self, debugger: "Debugger") -> None:
        self._debugger = debugger
        self.extra: Pane | None = None
        """The pane that is shown on request: the diagram, say."""

    def begin(self) -> None:
        """A game's pane opens by itself where there is room for it."""
        debugger = self._debugger
        has_game = is_game(debugger.session.store)
        self.show(None)
        if has_game and debugger.app.size.width >= 130 and debugger.app.size.height >= 40:
            with suppress(PstepError):
                self.game()
        elif has_game:
            debugger.message.say("G shows the game: each player's numbers, and the shares", FAINT)

    def show(self, pane: Pane | None) -> None:
        debugger = self._debugger
        debugger.minimize()
        self.extra = pane
        for extra in debugger.extras:
            extra.display = extra is pane
        debugger.set_class(pane is not None, "extra")
        debugger.set_class(pane is debugger.game, "game")
        hides_tree = pane is debugger.game and debugger.has_class("narrow")
        if debugger.prompt.question is None:
            debugger.set_focus(pane if hides_tree else debugger.tree_pane)
        debugger.redraw()

    def toggle(self, pane: Pane) -> None:
        self.show(None if self.extra is pane else pane)

    def diagram(self) -> None:
        self.toggle(self._debugger.diagram)

    def plots(self) -> None:
        self.toggle(self._debugger.plots)

    def game(self) -> None:
        self._debugger.game.reader()
        self.toggle(self._debugger.game)

    def source(self) -> None:
        self.toggle(self._debugger.source)
        if self.extra:
            self._debugger.set_focus(self.extra)

    def next_pane(self) -> None:
        self._debugger.minimize()
        self._debugger.focus_next()

    def previous_pane(self) -> None:
        self._debugger.minimize()
        self._debugger.focus_previous()

    def zoom(self) -> None:
        debugger = self._debugger
        if debugger.maximized:
            debugger.minimize()
        elif debugger.focused:
            debugger.maximize(debugger.focused, container=False)

    def copy(self) -> None:
        debugger = self._debugger
        if isinstance(debugger.focused, Pane):
            debugger.app.copy_to_clipboard(debugger.focused.copyable())
            debugger.message.say("Copied the text of this pane")

    def theme(self) -> None:
        app = self._debugger.app
        app.theme = "textual-light" if app.current_theme.dark else "textual-dark"
        user_state.remember("settings", "theme", app.theme)

    async def help(self) -> None:
        await self._debugger.open(
            Listing("Help", help_entries(self._debugger.commands)), "↑ ↓ scroll"
        )
