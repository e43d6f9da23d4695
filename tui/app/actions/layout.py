"""Changing what is on the screen, and not the run."""

from contextlib import suppress

from textual.app import App

from pstep.core.errors import PstepError
from pstep.snapshots.debugging.view import View
from pstep.snapshots.inquiries.game import is_game
from pstep.tui import user_state
from pstep.tui.app.dialogs.dialog import Listing
from pstep.tui.app.dialogs.help import help_entries
from pstep.tui.app.dialogs.prompt import Question
from pstep.tui.app.dialogs.ui import Ui
from pstep.tui.app.driver import Driver
from pstep.tui.app.keys import Command, key_of
from pstep.tui.app.panes.pane import Pane
from pstep.tui.app.panes.workspace import Workspace
from pstep.tui.app.widgets.canvas import FAINT


def begin(view: View, ui: Ui, panes: Workspace) -> None:
    """A game's pane opens by itself where there is room for it."""
    has_game, (width, height) = is_game(view.store), panes.app.size
    if panes.screen.has_class("lesson"):
        panes.show(None, view)
    else:
        panes.begin(view)
    if has_game and width >= 130 and height >= 40:
        with suppress(PstepError):
            panes.show("game", view)
    elif has_game:
        ui.say(f"{key_of('game')} shows the game: each player's numbers, and the shares", FAINT)
    elif view.cursor.configuration.is_spiking:
        ui.say(f"{key_of('raster')} shows each neuron's spikes over the steps", FAINT)


def filter_(driver: Driver, ui: Ui) -> None:
    def answer(text: str) -> None:
        driver.session.filter = text

    help = f"Part of a label, an object or a rule. {key_of('interrupt')} clears it afterwards."
    ui.ask(Question("Filter:", answer, help, driver.view.filter))


def membrane(driver: Driver, ui: Ui) -> None:
    def answer(text: str) -> None:
        if text:
            driver.select(driver.view.cursor.configuration[text].id)

    labels = driver.view.store.header.vocabulary.labels
    ui.ask(Question("Membrane:", answer, "A label, a path or an @id", names=lambda _: labels))


def next_pane(panes: Workspace) -> None:
    panes.screen.minimize()
    panes.screen.focus_next()


def previous_pane(panes: Workspace) -> None:
    panes.screen.minimize()
    panes.screen.focus_previous()


def zoom(panes: Workspace) -> None:
    if panes.screen.maximized:
        panes.screen.minimize()
    elif pane := panes.screen.focused:
        # A size that was fitted to its contents would outweigh the style sheet's.
        pane.styles.width = pane.styles.height = None
        panes.screen.maximize(pane, container=False)


def copy(ui: Ui, app: App[None]) -> None:
    if isinstance(app.focused, Pane):
        app.copy_to_clipboard(app.focused.copyable())
        ui.say("Copied the text of this pane")


def theme(app: App[None]) -> None:
    app.theme = "textual-light" if app.current_theme.dark else "textual-dark"
    user_state.remember("settings", "theme", app.theme)


async def help_(ui: Ui, commands: list[Command]) -> None:
    await ui.open(
        Listing("Help", help_entries(commands)), "↑ ↓ PgUp PgDn scroll   End shows the signs"
    )
