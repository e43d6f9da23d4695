"""The panes between the header and the timeline: which are shown, and what is pointed at."""

from textual.app import ComposeResult
from textual.containers import Container, Horizontal, Vertical

from pstep.core.errors import PstepError
from pstep.snapshots.debugging.view import View
from pstep.tui.app.panes.fired import Fired
from pstep.tui.app.panes.objects import Objects
from pstep.tui.app.panes.pane import Pane
from pstep.tui.app.panes.points import Points
from pstep.tui.app.panes.requests import Perform, Post
from pstep.tui.app.panes.source import SourcePane
from pstep.tui.app.panes.tree import MembraneTree


class Workspace(Horizontal):
    def __init__(self, extras: dict[str, Pane], post: Post) -> None:
        super().__init__(id="panes")
        self.membranes, self.points = MembraneTree(), Points()
        self.objects, self.fired = Objects(), Fired()
        self._always = self.membranes, self.objects, self.fired, self.points
        self.extras = extras
        self.extra: Pane | None = None
        """The pane that is shown on request: the diagram, say."""
        self.source = next(pane for pane in self.extras.values() if isinstance(pane, SourcePane))
        for pane in *self._always, *self.extras.values():
            pane.post = post

    def compose(self) -> ComposeResult:
        yield Vertical(self.membranes, self.points, id="left")
        step = Container(self.objects, self.fired, id="step")
        yield Vertical(*self.extras.values(), step, id="right")

    def present(self, view: View) -> None:
        for pane in self._always:
            pane.present(view)
        if self.extra:
            self.source.firing = self.fired.current
            self.extra.present(view)

    def show(self, id: str | None, view: View) -> None:
        """Show one of the extra panes, or none."""
        screen, pane = self.screen, self.extras[id] if id else None
        if pane:
            pane.prepare(view)
        screen.minimize()
        self.extra = pane
        for extra in self.extras.values():
            extra.display = extra is pane
        screen.set_class(pane is not None, "extra").set_class(id == "game", "game")
        if not screen.has_class("asking"):
            screen.set_focus(pane if screen.has_class("game", "narrow") else self.membranes)
        self.membranes.post(Perform("redraw"))

    def toggle(self, id: str, view: View) -> None:
        self.show(None if self.extra is self.extras[id] else id, view)
        if self.extra and self.extra.takes_focus:
            self.screen.set_focus(self.extra)

    @property
    def pointed_object(self) -> str | None:
        return self.objects.current if self.screen.focused is self.objects else None

    @property
    def points_at_rule(self) -> bool:
        focused = self.screen.focused
        return focused is self.source or (focused is self.fired and bool(self.fired.current))

    def rule_names(self) -> list[str]:
        """The rules that the user is pointing at: in the source if it is shown, else what fired."""
        if self.extra is self.source and self.screen.focused is not self.fired:
            return self.source.rule_names()
        if firing := self.fired.current:
            return [self.fired.view.cursor.rule(firing.rule).name]
        raise PstepError("no rule is selected", hint="Pick one in the source, which l shows.")
