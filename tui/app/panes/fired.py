"""The rules that fired in this step, as they are written. Each opens to its instances."""

from bisect import bisect_right
from contextlib import suppress
from itertools import accumulate

from rich.text import Text

from pstep.core.errors import PstepError
from pstep.core.model.configuration import Membrane
from pstep.core.model.numbers import abbreviated
from pstep.core.model.step import Firing, Step, rule_order
from pstep.snapshots.debugging.view import FixedCursor
from pstep.snapshots.debugging.written_rules import Family, Line, WrittenRules
from pstep.tui.app.keys import key_of, silent_key_of
from pstep.tui.app.panes.pane import Pane
from pstep.tui.app.panes.requests import Perform, Select
from pstep.tui.app.widgets.canvas import ALERT
from pstep.tui.app.widgets.rule_table import RuleRow, RuleTable

_MOST_MEASURED = 50
_LONGEST_TITLE = 12
_LEARNT_AT_ONCE = 2500


def family_row(family: Family, written: WrittenRules, cursor: FixedCursor) -> RuleRow:
    rule, last = cursor.rule(min(family.keys)), cursor.rule(max(family.keys))
    name = rule.name + "…" * (last.name != rule.name)
    text = written.text(family.line) if len(family.keys) > 1 else ""
    place = (
        f"{len(family.anchors):,} {'neurons' if cursor.configuration.is_spiking else 'membranes'}"
    )
    if len(family.anchors) == 1:
        place = _short_title(cursor.membrane(*family.anchors))
    return RuleRow(name, f"×{abbreviated(family.times, 12)}", f"in {place}", text or rule.text)


def _short_title(membrane: Membrane) -> str:
    title = membrane.title
    return title if len(title) <= _LONGEST_TITLE else f"…/{membrane.label} @{membrane.id}"


class Fired(Pane):
    """Those of a hit come first, and then those of the selected membrane."""

    def __init__(self) -> None:
        super().__init__("fired")
        self._written: WrittenRules | None = None
        self._grouped: tuple[object, str, list[Family]] = None, "", []
        """A step and a filter, with their families: moving the selection changes neither."""
        self._families: list[Family] = []
        self._opened: set[Line] = set()
        self._starts: list[int] = [0]
        self._firings: dict[Family, list[Firing]] = {}
        self._rows: dict[int, RuleRow] = {}
        self._table = RuleTable([])
        self._kept: Line | None = None
        """The rule that the cursor stays with, when choosing it changes the order."""

    @property
    def current(self) -> Firing | None:
        """On a written rule, its first instance."""
        if not self.count:
            return None
        family, at = self._place(self.cursor)
        return self._firings_of(family)[max(at, 0)]

    def rule_names(self) -> list[str]:
        family, at = self._place(self.cursor)
        keys = [self._firings_of(family)[at].rule] if at >= 0 else family.keys
        rules = map(self.view.cursor.rule, sorted(keys, key=rule_order))
        return list(dict.fromkeys(rule.name for rule in rules))

    def rebuild(self) -> None:
        view = self.view
        cursor, selected = view.cursor, view.selected.id
        if self._written is None or self._written.store is not view.store:
            self._written = WrittenRules(view.store)
        if self._grouped[0] is not cursor.step or self._grouped[1] != view.filter:
            families = self._written.families(cursor.step)
            if view.filter:
                families = [kept for kept in map(self._filtered, families) if kept.fired]
            self._grouped = cursor.step, view.filter, families
        self._families = sorted(
            self._grouped[2], key=lambda f: (not self._is_hit(f), selected not in f.anchors)
        )
        self._firings = {}
        self.when_empty = "No rule fired."
        if cursor.step.fired:
            self.when_empty = "No rule that fired passes the filter."
        elif not cursor.number:
            # In a lesson, a letter may begin the answer.
            key = silent_key_of("next") if self.screen.has_class("lesson") else key_of("next")
            self.when_empty = "Nothing yet." + f" Press {key} to take a step." * bool(key)
        rules, instances = len(self._families), sum(family.count for family in self._families)
        told = f": {rules:,} rule{'s' * (rules != 1)}" * bool(rules)
        title = f"Fired in step {cursor.number}{told}"
        fuller = f"{title}, {instances:,} instances"
        has_room = len(fuller) + 2 <= self.size.width
        self.set_title(fuller if instances > rules and has_room else title)
        self._lay_out(None if self.has_focus else 0)
        for family, start in zip(self._families, self._starts, strict=False):
            if family.line == self._kept:
                self.set_items(self.count, start + self._is_open(family))
        self._kept = None

    def anticipate(self, step: Step) -> bool:
        """Do a little of what a step will need once it is shown. Returns whether there was any."""
        with suppress(PstepError):  # Any damage is told when the step is shown.
            return self._written is not None and self._written.learn(step, _LEARNT_AT_ONCE)
        return False

    def _lay_out(self, cursor: int | None) -> None:
        sizes = (1 + family.count * self._is_open(family) for family in self._families)
        self._starts, self._rows = list(accumulate(sizes, initial=0)), {}
        measured = range(min(self._starts[-1], _MOST_MEASURED))
        self._table = RuleTable([self._row(index) for index in measured])
        self.set_items(self._starts[-1], cursor)

    def _is_open(self, family: Family) -> bool:
        return family.line in self._opened and family.count > 1

    def _is_hit(self, family: Family) -> bool:
        hit = self.view.hit.firings
        return any(not family.keys.isdisjoint(hit[id]) for id in hit if id in family.anchors)

    def _filtered(self, family: Family) -> Family:
        passes, cursor = self.view.passes, self.view.cursor
        rules = ((key, cursor.rule(key)) for key in family.keys)
        keys = {key for key, rule in rules if passes(rule.name, rule.text)}
        anchors = {id for id in family.anchors if passes(cursor.membrane(id).label)}
        return Family(family.line, [f for f in family.fired if f[0] in keys or f[1] in anchors])

    def _place(self, index: int) -> tuple[Family, int]:
        """A row's family, and which instance it is: -1 for the written rule."""
        at = bisect_right(self._starts, index) - 1
        return self._families[at], index - self._starts[at] - 1

    def _firings_of(self, family: Family) -> list[Firing]:
        if family not in self._firings:
            self._firings[family] = family.firings(self.view.selected.id)
        return self._firings[family]

    def _row(self, index: int) -> RuleRow:
        if index not in self._rows:
            family, at = self._place(index)
            self._rows[index] = self._family_row(family) if at < 0 else self._firing_row(family, at)
        return self._rows[index]

    def _family_row(self, family: Family) -> RuleRow:
        assert self._written is not None
        arrow = " " if family.count == 1 else "▾" if self._is_open(family) else "▸"
        return family_row(family, self._written, self.view.cursor)._replace(
            sign=Text.assemble(arrow, ("● ", ALERT) if self._is_hit(family) else " "),
            is_here=self.view.selected.id in family.anchors,
        )

    def _firing_row(self, family: Family, at: int) -> RuleRow:
        view, firing = self.view, self._firings_of(family)[at]
        rule, membrane = view.cursor.rule(firing.rule), view.cursor.membrane(firing.membrane)
        is_hit = firing.key in view.hit.firings.get(firing.membrane, ())
        return RuleRow(
            rule.name,
            f"×{abbreviated(firing.times, 12)}",
            f"in {_short_title(membrane)}",
            rule.text,
            Text.assemble("  ", ("● ", ALERT) if is_hit else "  "),
            membrane is view.selected,
        )

    def item(self, index: int, width: int) -> list[Text]:
        return self._table.lines(self._row(index), width)

    def action_choose(self) -> None:
        if not (firing := self.current):
            return
        family, at = self._place(self.cursor)
        if at < 0 and family.count > 1:
            self._opened ^= {family.line}
            self._lay_out(None)
            self.post(Perform("redraw"))
        elif firing.membrane in self.view.cursor.configuration.by_id:
            self._kept = family.line
            self.post(Select(firing.membrane))
