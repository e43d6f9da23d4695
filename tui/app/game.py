"""The game pane: the iteration, each player's numbers as they appear, and the trajectory."""

from rich.text import Text

from pstep.core.numbers import abbreviated
from pstep.snapshots.inquiries.game import GameReader, Numbers
from pstep.tui.app.canvas import FAINT, NAME
from pstep.tui.app.pane import Pane
from pstep.tui.plots import plot, trajectory_series

_COLUMNS = {"cost": ("cost", 2), "excess": ("excess", 4), "rate": ("ż", 5)}
"""Each one's heading, and the stage by which it has appeared, or is 0."""
_LOWEST_PLOT = 9


class GamePane(Pane):
    has_cursor = False

    def __init__(self) -> None:
        super().__init__("game")
        self._reader: GameReader | None = None
        self._rows: list[tuple[int, int | None]] = []
        self._numbers: Numbers = {}
        self._shares: list[list[int]] = []
        self._plot: tuple[object, list[Text]] = None, []

    def reader(self) -> GameReader:
        session, known = self.debugger.session, self._reader
        if not (known and known.archive is session.archive and known.branch == session.branch):
            known = self._reader = GameReader(session.archive, session.branch)
            players = enumerate(known.layout.players)
            self._rows = [(k, at) for k, own in players for at in (None, *range(len(own)))]
        return known

    def on_resize(self) -> None:
        self.debugger.redraw()

    def rebuild(self) -> None:
        reader, cursor = self.reader(), self.view.session.cursor
        trajectory, (iteration, self._numbers) = reader.trajectory(cursor), reader.iteration(cursor)
        is_over = cursor.step.halted and iteration < len(trajectory)
        shown = iteration if is_over else min(iteration, len(trajectory)) - 1
        self._shares = trajectory[shown]
        self.set_title(f"Game: {'after ' * is_over}iteration {iteration}, in objects")
        height = max(self.size.height - len(self._rows) - 2, min(_LOWEST_PLOT, self.size.height))
        key = reader, len(trajectory), shown, self.size.width, height
        if key != self._plot[0]:
            titles = [f"{player}: {name}" for player, names in reader.names for name in names]
            series = trajectory_series(titles, trajectory)
            self._plot = key, [Text(), *plot(series, self.size.width, height, shown)]
        self.set_items(1 + len(self._rows) + len(self._plot[1]))

    def item(self, index: int, width: int) -> list[Text]:
        cell = min(max((width - 12) // 4, 7), 16)
        if index > len(self._rows):
            return [self._plot[1][index - len(self._rows) - 1]]
        if index == 0:
            headings = "share", *(heading for heading, _ in _COLUMNS.values())
            return [Text(" " * 12 + "".join(heading.rjust(cell) for heading in headings), FAINT)]
        k, at = self._rows[index - 1]
        reader, stage = self.reader(), self._numbers.get(("stage", k + 1, None), 1)

        def shown(what: str, strategy: int | str | None, since: int) -> str:
            value = self._numbers.get((what, k + 1, strategy), 0 if stage >= since else None)
            return "·" if value is None else abbreviated(value, 15)

        if at is None:
            return [
                Text.assemble(
                    (reader.names[k][0], NAME),
                    f"  stage {stage}  mean cost {shown('mean', None, 3)}",
                )
            ]
        number = reader.layout.players[k][at].number
        cells = [shown(what, number, since) for what, (_, since) in _COLUMNS.items()]
        figures = "".join(
            f" {text}".rjust(cell) for text in (abbreviated(self._shares[k][at]), *cells)
        )
        return [Text(f" {reader.names[k][1][at][:11]:<11}{figures}")]
