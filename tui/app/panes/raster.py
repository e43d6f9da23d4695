"""The raster of spikes. Its cursor is the selected neuron."""

from rich.text import Text

from pstep.snapshots.debugging.view import View
from pstep.snapshots.inquiries.raster import Raster, require_spiking
from pstep.tui.app.panes.requests import GoTo, Select
from pstep.tui.app.panes.strips import StripsPane
from pstep.tui.figures.raster import RasterDrawing


class RasterPane(StripsPane[Raster]):
    when_empty = "No neuron passes the filter."

    def __init__(self) -> None:
        super().__init__("raster", Raster)
        self._drawing: RasterDrawing | None = None
        self._ids: list[int] = []

    def prepare(self, view: View) -> None:
        require_spiking(view.store)

    def fill_in(self, tally: Raster, last: int, width: int) -> RasterDrawing:
        view = self.view
        self._drawing = RasterDrawing(tally, last, width, view.cursor.number)
        self._ids = [id for id, label in enumerate(tally.labels) if view.passes(label)]
        row = self._ids.index(view.selected.id) if view.selected.id in self._ids else None
        self.set_items(len(self._ids), row)
        return self._drawing

    def item(self, index: int, width: int) -> list[Text]:
        if not self._drawing:
            return []
        line = self._drawing.row(self._ids[index])
        if self._ids[index] == self.view.selected.id:
            line.stylize("reverse" if self.has_focus else "underline", 0, line.plain.index("│"))
        return [line]

    def cursor_style(self) -> str:
        return ""

    def moved(self) -> None:
        self.post(Select(self._ids[self.cursor]))

    def clicked(self, index: int, column: int) -> None:
        self.action_move(index - self.cursor)

    def action_choose(self) -> None:
        """Go to the neuron's next spike, and from its last to its first."""
        if (raster := self._tally) and self._ids:
            row = raster.row(self._ids[self.cursor])
            steps = [step for step, count in zip(raster.steps, row.spikes, strict=True) if count]
            if steps:
                self.post(GoTo(next((s for s in steps if s > self.view.cursor.number), steps[0])))
