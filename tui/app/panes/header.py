"""The line at the top: the model, the step, and what is special about it."""

from rich.text import Text

from pstep.core.model.modes import Mode
from pstep.snapshots.debugging.view import View
from pstep.snapshots.runs.landmarks import Landmarks
from pstep.tui.app.widgets.canvas import ALERT, FAINT, NAME, Canvas, spread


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
        view = self.view
        header, cursor = view.store.header, view.cursor
        known = f"{view.last}{'' if view.store.has_halted(view.branch) else '+'}"
        parts = [Text.assemble((f"step {cursor.number}", "bold"), f" of {known}")]
        if header.mode is not Mode.MAXIMALLY_PARALLEL:
            parts.append(Text(header.mode.words))
        if view.is_outdated:
            parts.append(Text("old model", ALERT))
        if cursor.step.halted:
            parts.append(Text("halted", "bold"))
        if view.branch:
            is_edited = view.store.contents.branches[view.branch].edited
            parts.append(Text(f"branch {view.branch}{' (edited)' * is_edited}", "bold"))
        if stage := Landmarks(view.store, view.branch).stage_at(cursor.number):
            parts.append(Text(header.stages[stage.number]))
        if cursor.step.choice:
            parts.append(Text("◇ choice"))
        if view.mark is not None:
            parts.append(Text(f"marked {view.mark}"))
        if self.view.filter:
            parts.append(Text(f"/{self.view.filter}", "bold"))
        title = Text(header.recipe.name, NAME)
        title.truncate(
            max(12, width - sum(p.cell_len + 3 for p in parts) - 16), overflow="ellipsis"
        )
        line = Text("   ").join([title, *parts])
        seed = Text(f"{'replay, ' * view.store.is_stored}seed {header.seed}", FAINT)
        if self.is_working:
            return [spread(line, Text("Working…", "bold"), width)]
        return [spread(line, seed, width) if line.cell_len + seed.cell_len < width else line]
