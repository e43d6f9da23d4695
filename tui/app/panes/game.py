"""The game pane: the iteration, each player's numbers as they appear, and the trajectory."""

from typing import cast

from rich.text import Text

from pstep.core.model.numbers import abbreviated
from pstep.snapshots.debugging.view import View
from pstep.snapshots.inquiries.game import GameReader, Numbers
from pstep.snapshots.inquiries.series import strategy_title, trajectory_series
from pstep.snapshots.runs.cursor import Cursor
from pstep.tui.app.panes.pane import FittedPane
from pstep.tui.app.widgets.canvas import FAINT, NAME
from pstep.tui.figures.plots import plot, sign_and_colour

_COLUMNS = {"cost": ("cost", 2), "excess": ("excess", 4), "rate": ("rate", 5)}
"""Each one's heading, and the stage by which it has appeared, or is 0."""
_CAPTION = "Shares after each iteration"
_NAME_WIDTH = 12
_LOWEST_PLOT = 10
_NARROWEST_PLOT = 30


class GamePane(FittedPane):
    has_cursor = False

    def __init__(self) -> None:
        super().__init__("game")
        self._reader: GameReader | None = None
        self._rows: list[tuple[int, int | None]] = []
        self._numbers: Numbers = {}
        self._shares: list[list[int]] = []
        self._plot: tuple[object, list[Text]] = None, []
        self._signs: dict[str, tuple[str, str]] = {}
        """The table is the plot's legend."""
        self._limits: list[Text] = []
        """A line for each constraint, above the rest."""
        self._table_width = 0
        self._plot_top = 0

    def prepare(self, view: View) -> None:
        self._reader_of(view)

    def _reader_of(self, view: View) -> GameReader:
        known = self._reader
        if not (known and known.store is view.store and known.branch == view.branch):
            known = self._reader = GameReader(view.store, view.branch)
            players = enumerate(known.layout.players)
            self._rows = [(k, at) for k, own in players for at in (None, *range(len(own)))]
        return known

    def rebuild(self) -> None:
        reader, cursor = self._reader_of(self.view), cast(Cursor, self.view.cursor)  # Only read.
        trajectory, (iteration, self._numbers) = reader.trajectory(cursor), reader.iteration(cursor)
        is_over = cursor.step.halted and iteration < len(trajectory)
        shown = iteration if is_over else min(iteration, len(trajectory)) - 1
        self._shares = trajectory[shown]
        self._limits = [
            Text.assemble(
                (each.name, NAME),
                f"  load {load:.4g}, {each.bounds_in_words}  price {price:.4g}",
                ("  in the game's units", FAINT),
            )
            for each, load, price in reader.constraints(cursor, self._shares)
        ]
        self.set_title(f"Game: {'after ' * is_over}iteration {iteration}, in objects")
        size = self._make_room_for_plot(sum(self._shares[0]))
        key = reader, len(trajectory), shown, size
        if key != self._plot[0]:
            titles = [
                strategy_title(player, name) for player, names in reader.names for name in names
            ]
            series = trajectory_series(titles, trajectory)
            self._signs = {title: sign_and_colour(number) for number, title in enumerate(series)}
            lines = plot(series, size[0], max(size[1] - 1, 0), shown, has_legend=False)
            self._plot = key, [Text(_CAPTION.center(size[0]).rstrip(), FAINT), *lines]
        self.set_items(
            len(self._limits) + max(1 + len(self._rows), self._plot_top + len(self._plot[1]))
        )

    def _make_room_for_plot(self, resolution: int) -> tuple[int, int]:
        """Its size with its caption: below the table, or beside it if only there it is whole."""
        width, height = self.size.width, max(self.size.height - len(self._limits), 0)
        top = len(self._rows) + 1
        table = _NAME_WIDTH + 4 * (2 * len(abbreviated(resolution)) + 1)
        if height - top < _LOWEST_PLOT and width - table > _NARROWEST_PLOT:
            self._table_width, self._plot_top = table, 0
            return width - table - 2, height
        self._table_width, self._plot_top = width, top
        return width, max(height - top, min(_LOWEST_PLOT, height))

    def item(self, index: int, width: int) -> list[Text]:
        if index < len(self._limits):
            return [self._limits[index]]
        index -= len(self._limits)
        line = self._table_line(index) if index <= len(self._rows) else Text()
        if 0 <= (at := index - self._plot_top) < len(self._plot[1]):
            gap = 0 if self._plot_top else max(self._table_width - line.cell_len, 0) + 2
            line = Text.assemble(line, " " * gap, self._plot[1][at])
        return [line]

    def _table_line(self, index: int) -> Text:
        cell = min(max((self._table_width - _NAME_WIDTH) // 4, 7), 16)
        reader = self._reader_of(self.view)
        if index == 0:
            headings = "share", *(_COLUMNS[what][0] for what in reader.numbers)
            return Text(" " * _NAME_WIDTH + "".join(text.rjust(cell) for text in headings), FAINT)
        k, at = self._rows[index - 1]
        stage = self._numbers.get(("stage", k + 1, None), 1)

        def shown(what: str, strategy: int | str | None, since: int) -> str:
            value = self._numbers.get((what, k + 1, strategy), 0 if stage >= since else None)
            return "·" if value is None else abbreviated(value, 15)

        if at is None:
            own_stage = f"  stage {stage}" * ("rate" in reader.numbers)
            mean = f"  mean cost {shown('mean', None, 3)}" * ("excess" in reader.numbers)
            return Text.assemble((reader.names[k][0], NAME), own_stage, mean)
        number = reader.layout.players[k][at].number
        cells = [shown(what, number, _COLUMNS[what][1]) for what in reader.numbers]
        figures = "".join(
            f" {text}".rjust(cell) for text in (abbreviated(self._shares[k][at]), *cells)
        )
        player, name = reader.names[k][0], reader.names[k][1][at]
        sign, room = self._signs.get(strategy_title(player, name), " "), _NAME_WIDTH - 2
        name = name if len(name) <= room else name[: room - 1] + "…"
        return Text.assemble(sign, " ", name.ljust(room), figures)
