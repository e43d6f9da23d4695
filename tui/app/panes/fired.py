"""The rules that fired in this step: those of the selected membrane first."""

from bisect import bisect_right
from itertools import accumulate

from rich.text import Text

from pstep.core.model.numbers import abbreviated
from pstep.core.model.step import Firing
from pstep.tui.app.panes.pane import Pane
from pstep.tui.app.panes.requests import Select
from pstep.tui.app.widgets.canvas import FAINT, NAME, fold


class Fired(Pane):
    def __init__(self) -> None:
        super().__init__("fired")
        self._anchors: list[int] = []
        self._starts: list[int] = [0]
        self._firings: dict[int, list[Firing]] = {}

    @property
    def current(self) -> Firing | None:
        return self._firing(self.cursor) if self.count else None

    def rebuild(self) -> None:
        cursor, selected = self.view.cursor, self.view.selected.id
        fired = cursor.step.fired
        self._anchors = sorted(fired)
        if selected in fired:
            self._anchors.remove(selected)
            self._anchors.insert(0, selected)
        self._firings = {}
        if self.view.filter:
            self._firings = {id: list(filter(self._passes, cursor.firings(id))) for id in fired}
        sizes = map(len, map((self._firings or fired).__getitem__, self._anchors))
        self._starts = list(accumulate(sizes, initial=0))
        self.when_empty = (
            "No rule fired." if cursor.number else "Nothing yet. Press n to take a step."
        )
        if fired:
            self.when_empty = "No rule that fired passes the filter."
        self.set_title(f"Fired in step {cursor.number}" + f" ({self._starts[-1]:,})" * bool(fired))
        self.set_items(self._starts[-1], None if self.has_focus else 0)

    def _passes(self, firing: Firing) -> bool:
        cursor = self.view.cursor
        rule = cursor.rule(firing.rule)
        return self.view.passes(rule.name, rule.text, cursor.membrane(firing.membrane).label)

    def _firing(self, index: int) -> Firing:
        at = bisect_right(self._starts, index) - 1
        anchor = self._anchors[at]
        if anchor not in self._firings:
            self._firings[anchor] = self.view.cursor.firings(anchor)
        return self._firings[anchor][index - self._starts[at]]

    def item(self, index: int, width: int) -> list[Text]:
        view, firing = self.view, self._firing(index)
        rule, membrane = view.cursor.rule(firing.rule), view.cursor.membrane(firing.membrane)
        heading = Text.assemble(
            (rule.name, NAME),
            f" ×{abbreviated(firing.times, 12)} ",
            (f"in {membrane.title}", "bold" if membrane is view.selected else FAINT),
        )
        if heading.cell_len + len(rule.text) + 2 <= width:
            return [Text.assemble(heading, "  ", rule.text)]
        return [heading, *fold(rule.text, width, "  ", most=4)]

    def action_choose(self) -> None:
        firing = self.current
        if firing and firing.membrane in self.view.cursor.configuration.by_id:
            self.cursor = 0
            self.post(Select(firing.membrane))
