"""The list of breakpoints and watches."""

from typing import ClassVar

from rich.text import Text
from textual.binding import Binding, BindingType

from pstep.core.model.numbers import abbreviated
from pstep.snapshots.debugging.breakpoints import Breakpoint, Watch
from pstep.tui.app.keys import key_of
from pstep.tui.app.panes.pane import FittedPane
from pstep.tui.app.panes.requests import ChangePoint, Perform
from pstep.tui.app.widgets.canvas import ALERT, FAINT, NAME, spread
from pstep.tui.figures.plots import sparkline


class Points(FittedPane):
    BINDINGS: ClassVar[list[BindingType]] = [Binding("d,delete,backspace", "delete", priority=True)]

    def __init__(self) -> None:
        super().__init__("points")
        self.when_empty = f"{key_of('break')} adds a breakpoint, and {key_of('watch')} a watch."
        self._sparks: dict[tuple[object, ...], str] = {}

    def rebuild(self) -> None:
        view = self.view
        self.set_title("Enter toggles, d deletes" if self.has_focus else "Breakpoints and watches")
        self.set_items(len(view.points) + len(view.dormant))
        self.set_class(not self.count, "empty")
        lines = min(max(self.count + len(view.watches), 2) + 2, self.app.size.height // 3)
        if self.styles.min_height is None or self.styles.min_height.value != lines:
            self.styles.min_height = lines

    def item(self, index: int, width: int) -> list[Text]:
        view = self.view
        points = view.points
        if index >= len(points):
            text = view.dormant[index - len(points)][1]
            return [spread(Text(f"? {text}", FAINT), Text("unknown", FAINT), width)]
        point = points[index]
        if isinstance(point, Watch):
            return self._watch(point, width)
        assert isinstance(point, Breakpoint)
        if not point.is_enabled:
            return [spread(Text(f"○ {point.condition.text}", FAINT), Text("off", FAINT), width)]
        is_hit = point.hits_between(view.cursor.number, view.cursor.number)
        name = Text.assemble(("● ", ALERT), (point.condition.text, "bold" if is_hit else ""))
        count = len(point.hits)
        return [spread(name, Text(f"{count:,} hit{'s' * (count != 1)}", FAINT), width)]

    def _watch(self, watch: Watch, width: int) -> list[Text]:
        view = self.view
        value = view.cursor.value(watch.condition)
        shown = str(bool(value)).lower() if watch.condition.is_test else abbreviated(value, 14)
        key = watch, view.branch, watch.searched, width
        if key not in self._sparks:
            self._sparks = {k: spark for k, spark in self._sparks.items() if k[0] is not watch}
            self._sparks[key] = sparkline(watch.samples, watch.searched, width - 2)
        name = Text.assemble(("◆ ", NAME), watch.condition.text)
        return [spread(name, Text(shown, "bold"), width), Text(f"  {self._sparks[key]}", "cyan")]

    def action_choose(self) -> None:
        if self.cursor < len(self.view.breakpoints):
            self.post(ChangePoint(self.cursor))
        elif self.cursor < len(self.view.points):
            self.post(Perform("plots"))

    def action_delete(self) -> None:
        if self.count:
            self.post(ChangePoint(self.cursor, deletes=True))
