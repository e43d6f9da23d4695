"""The plot of the watches over the steps."""

from rich.text import Text

from pstep.snapshots.inquiries.series import stairs
from pstep.tui.app.keys import key_of
from pstep.tui.app.panes.pane import Picture
from pstep.tui.figures.plots import plot


class Plots(Picture):
    def __init__(self) -> None:
        super().__init__("plots")
        self.when_empty = f"{key_of('watch')} adds a watch, which is then plotted here."

    def draw(self, width: int, height: int) -> list[Text]:
        view = self.view
        self.set_title("Watches over the steps")
        series = {
            w.condition.text: stairs(w.samples, w.searched) for w in view.watches if w.samples
        }
        return plot(series, width, height, view.cursor.number, shares_axis=False)
