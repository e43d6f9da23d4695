"""The line at the top: the model, the step, and what is special about it."""

from rich.text import Text

from pstep.core.model.modes import Mode
from pstep.snapshots.debugging.view import View
from pstep.snapshots.runs.landmarks import Landmarks
from pstep.tui.app.widgets.canvas import ALERT, FAINT, NAME, Canvas, spread

_GAP = 3
_LONG_NAME = 24
"""A longer one gives way even to the seed."""
_GIVING_WAY = (
    ("name", 16), ("filter", 16), ("stage", 12), ("mode", 0), ("stage", 0), ("choice", 0),
    ("name", 0), ("mark", 0), ("filter", 4),
)  # fmt: skip
"""The least useful first, each with the columns that it keeps. The timeline has stages too."""


class Header(Canvas):
    view: View
    is_working = False

    def present(self, view: View) -> None:
        self.view = view
        self.repaint()

    def show_work(self, is_working: bool) -> None:
        self.is_working = is_working
        self.repaint()

    def lines(self, width: int, height: int) -> list[Text]:
        store, parts = self.view.store, self._parts()
        if self.is_working:
            working = Text("Working…", "bold")
            return [spread(_fitted(parts, width - working.cell_len - 1), working, width)]
        seed = Text(f"{'replay, ' * store.is_stored}seed {store.header.seed}", FAINT)
        spare = width - seed.cell_len - 1 - _length(parts, _GAP)
        name = parts["name"]
        name.truncate(max(name.cell_len + spare, _LONG_NAME), overflow="ellipsis")
        has_room = _length(parts, _GAP) + seed.cell_len < width
        line = _fitted(parts, width)
        return [spread(line, seed, width) if has_room else line]

    def _parts(self) -> dict[str, Text]:
        view = self.view
        header, cursor = view.store.header, view.cursor
        known = f"{view.last}{'' if view.store.has_halted(view.branch) else '+'}"
        parts = {
            "name": Text(header.recipe.name, NAME),
            "step": Text.assemble((f"step {cursor.number}", "bold"), f" of {known}"),
        }
        if header.mode is not Mode.MAXIMALLY_PARALLEL:
            parts["mode"] = Text(header.mode.words)
        if view.is_outdated:
            parts["outdated"] = Text("old model", ALERT)
        if cursor.step.halted:
            parts["halted"] = Text("halted", "bold")
        if view.branch:
            is_edited = view.store.contents.branches[view.branch].edited
            parts["branch"] = Text(f"branch {view.branch}{' (edited)' * is_edited}", "bold")
        if stage := Landmarks(view.store, view.branch).stage_at(cursor.number):
            parts["stage"] = Text(header.stages[stage.number])
        if cursor.step.choice:
            parts["choice"] = Text("◇ choice")
        if view.mark is not None:
            parts["mark"] = Text(f"marked {view.mark}")
        if view.filter:
            parts["filter"] = Text(f"/{view.filter}", "bold")
        return parts


def _length(parts: dict[str, Text], gap: int) -> int:
    return sum(part.cell_len + gap for part in parts.values()) - gap


def _fitted(parts: dict[str, Text], width: int) -> Text:
    """The gaps narrow first. Then one part after another is cut, or left out."""
    gap = _GAP if _length(parts, _GAP) <= width else _GAP - 1
    for key, least in _GIVING_WAY:
        if key in parts and (excess := _length(parts, gap) - width) > 0:
            if least:
                parts[key].truncate(max(parts[key].cell_len - excess, least), overflow="ellipsis")
            else:
                del parts[key]
    return Text(" " * gap).join(parts.values())
