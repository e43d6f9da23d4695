"""The panes between the header and the timeline: which are shown, and what is pointed at."""

from textual.app import ComposeResult
from textual.containers import Container, Horizontal, Vertical

from pstep.core.errors import PstepError
from pstep.snapshots.debugging.view import View
from pstep.tui.app.keys import key_of
from pstep.tui.app.panes.comparison import Comparison
from pstep.tui.app.panes.diagram import Diagram
from pstep.tui.app.panes.fired import Fired
from pstep.tui.app.panes.objects import Objects
from pstep.tui.app.panes.pane import Pane
from pstep.tui.app.panes.points import Points
from pstep.tui.app.panes.requests import Perform, Post
from pstep.tui.app.panes.room import share
from pstep.tui.app.panes.source import SourcePane
from pstep.tui.app.panes.tree import MembraneTree
from pstep.tui.app.widgets.boxes import is_small

_BORDER, _SIDES = 2, 4
_SMALL_DIAGRAM = 13
"""A taller one is shown unasked only in half of the height."""
_LEAST_STEP = 8
"""The lines in which the objects and the fired rules are still worth showing."""


class Workspace(Horizontal):
    def __init__(self, extras: dict[str, Pane], post: Post) -> None:
        super().__init__(id="panes")
        self.membranes, self.points = MembraneTree(), Points()
        self.objects, self.fired = Objects(), Fired()
        self._always = self.membranes, self.objects, self.fired, self.points
        self.extras = extras | {"side_by_side": Comparison()}
        self.extra: Pane | None = None
        """The pane that is shown on request: the diagram, say."""
        self._is_automatic = False
        """The diagram is shown unasked, so it gives way whenever the system does not fit."""
        self._returns_to_network = False
        """When another pane is hidden, unless the user has hidden the network too."""
        self._parts: dict[tuple[int, int], dict[Pane, int]] = {}
        """At each size of the right side, the lines or columns that a pane last had."""
        self._right = Vertical(
            *self.extras.values(), Container(self.objects, self.fired, id="step"), id="right"
        )
        self.source = next(pane for pane in self.extras.values() if isinstance(pane, SourcePane))
        for pane in *self._always, *self.extras.values():
            pane.post = post

    def compose(self) -> ComposeResult:
        yield Vertical(self.membranes, self.points, id="left")
        yield self._right

    def on_resize(self) -> None:
        self.membranes.post(Perform("redraw"))

    def present(self, view: View) -> None:
        for pane in self._always:
            pane.present(view)
        width, height = self._right.size
        diagram = self.extras["diagram"]
        assert isinstance(diagram, Diagram)
        diagram.room = width - _SIDES, height - _BORDER - self._kept_from_network()
        if self._is_automatic:
            self._display(diagram if height and self._fits(view) else None)
        elif self.extra:
            if self.extra is self.source:
                self.source.firing = self.fired.current
            self.extra.present(view)
        if height and not self.screen.maximized:
            self._share_room(width, height)

    def _kept_from_network(self) -> int:
        """A network that the user asks for can take the lines of the objects and the rules."""
        return _LEAST_STEP if self._is_automatic or self.screen.has_class("wide") else 0

    def _fits(self, view: View) -> bool:
        if not (is_small(view.cursor.configuration) or view.cursor.configuration.is_spiking):
            return False
        diagram = self.extras["diagram"]
        assert isinstance(diagram, Diagram)
        diagram.present(view)
        height = self._right.size.height
        most = height - _LEAST_STEP
        most = most if diagram.network else min(most, max(height // 2, _SMALL_DIAGRAM))
        return diagram.count + _BORDER <= most

    def _share_room(self, width: int, height: int) -> None:
        is_wide, diagram = self.screen.has_class("wide"), self.extras["diagram"]
        parts, need = self._parts.setdefault((width, height), {}), diagram.count + _BORDER
        is_fitted = self.extra is diagram and need + _LEAST_STEP <= height
        self.set_class(is_fitted, "fitted")
        if is_fitted:
            part = max(need, min(parts.get(diagram, 0), height - _LEAST_STEP))
            diagram.styles.height = parts[diagram] = part
            height -= part
        else:
            diagram.styles.height = "1fr"
        objects, had = self.objects, parts.get(self.objects, 0)
        if is_wide:
            part = share(width, max(objects.columns_needed, 32) + _SIDES, width * 3 // 5, had)
            objects.styles.width, objects.styles.height = part, "1fr"
        else:
            need, other = (
                pane.lines_needed(width - _SIDES, height) + _BORDER
                for pane in (objects, self.fired)
            )
            part = share(height, need, other, had)
            objects.styles.width, objects.styles.height = "1fr", part
        parts[objects] = part

    def begin(self, view: View) -> None:
        """Show the diagram for as long as the system fits, until the user chooses a pane."""
        self.show(None, view)
        self._is_automatic = self._returns_to_network = True

    def _display(self, pane: Pane | None) -> None:
        self.extra = pane
        self.extras["diagram"].can_focus = not self._is_automatic  # It has nothing to scroll.
        for extra in self.extras.values():
            extra.display = extra is pane
        self.screen.set_class(pane is not None, "extra")

    def show(self, id: str | None, view: View) -> None:
        """Show one of the extra panes, or none."""
        screen, pane = self.screen, self.extras[id] if id else None
        if pane:
            pane.prepare(view)
        screen.minimize()
        self._is_automatic = False
        self._display(pane)
        screen.set_class(id == "game", "game")
        if not screen.has_class("asking"):
            screen.set_focus(pane if screen.has_class("game", "narrow") else self.membranes)
        self.membranes.post(Perform("redraw"))

    def toggle(self, id: str, view: View) -> None:
        is_shown = self.extra is self.extras[id]
        self.show(None if is_shown else id, view)
        if id == "diagram":
            self._returns_to_network = not is_shown
        elif is_shown and self._returns_to_network and view.cursor.configuration.is_spiking:
            self._is_automatic = True
        if self.extra and self.extra.takes_focus:
            self.screen.set_focus(self.extra)

    @property
    def pointed_object(self) -> str | None:
        return self.objects.current if self.screen.focused is self.objects else None

    @property
    def points_at_rule(self) -> bool:
        focused = self.screen.focused
        return focused is self.source or (focused is self.fired and self.fired.count > 0)

    def rule_names(self) -> list[str]:
        """The rules that the user is pointing at: in the source if it is shown, else what fired."""
        if self.extra is self.source and self.screen.focused is not self.fired:
            return self.source.rule_names()
        if self.fired.count:
            return self.fired.rule_names()
        hint = f"Pick one in the source, which {key_of('source')} shows."
        raise PstepError("no rule is selected", hint=hint)
