"""Drawing a raster: a row for each neuron, with a sign where it spikes."""

from rich.text import Text

from pstep.snapshots.inquiries.raster import Raster
from pstep.tui.figures.strips import Cell, Strips

_ONE, _MANY, _CLOSED, _LOST = "●", "█", "░", "✗"


class RasterDrawing(Strips):
    def __init__(self, raster: Raster, last: int, width: int, mark: int | None = None) -> None:
        super().__init__(raster, raster.labels, last, width, mark)
        self._raster = raster

    def row(self, id: int) -> Text:
        return self.strip(self._raster.labels[id], map(self._cell, *self._raster.row(id)))

    def _cell(self, spikes: int, closed: int, lost: int) -> Cell | None:
        if spikes:
            sign = _ONE if spikes == 1 else str(spikes) if spikes < 10 else _MANY
            return self._centred(sign, " "), "cyan"
        if lost:
            return self._centred(_LOST, _CLOSED), "red"
        return (_CLOSED * self.each, "dim") if closed else None

    def _centred(self, sign: str, fill: str) -> str:
        return (fill * ((self.each - 1) // 2) + sign).ljust(self.each, fill)

    def legend(self) -> Text:
        span = self._raster.span
        return Text.assemble(
            (f"{_ONE} 2…9 {_MANY}", "cyan"),
            f" spikes{f' in {span:,} steps' * (span > 1)}  ",
            (_CLOSED, "dim"),
            " closed  ",
            (_LOST, "red"),
            " lost",
        )
