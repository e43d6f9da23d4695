"""What fired in a step, grouped by the rule as its author wrote it."""

import re
from dataclasses import dataclass, field
from functools import cached_property

from pstep.core.loading.table import DATA_FILES, language_of
from pstep.core.model.step import Firing, Step, firing_of, rule_number, rule_order
from pstep.snapshots.format.store import TraceStore

Line = tuple[str, int]
"""A file, and the number of a line in it."""
_MOST_LINES = 4
_COMMENT = re.compile(r"/\*.*?\*/|//.*")


@dataclass(eq=False)
class Family:
    """The instances of one written rule that fired."""

    line: Line
    fired: dict[str, dict[int, int]] = field(default_factory=dict)
    """By instance key, the number of applications at each anchor."""

    @cached_property
    def count(self) -> int:
        return sum(map(len, self.fired.values()))

    @cached_property
    def times(self) -> int:
        return sum(sum(anchors.values()) for anchors in self.fired.values())

    @cached_property
    def anchors(self) -> set[int]:
        return set().union(*self.fired.values())

    def firings(self, first: int | None = None) -> list[Firing]:
        """By membrane, starting with `first`."""
        keys = sorted(self.fired, key=rule_order)
        found = [firing_of(key, *each) for key in keys for each in self.fired[key].items()]
        return sorted(found, key=lambda firing: (firing.membrane != first, firing.membrane))


class WrittenRules:
    """A replay need not compile its model for this."""

    def __init__(self, store: TraceStore) -> None:
        self.store = store
        self._lines: dict[str, Line] = {}
        """By a rule's number, which means the same all through a trace."""
        sources, is_spiking = store.header.recipe.sources, store.header.vocabulary.is_spiking
        self._is_data = is_spiking and language_of(sources[0]) in DATA_FILES
        """Then a line means nothing, and rules with the same text are one family."""
        self._sources = {} if self._is_data else {s.name: s.text.split("\n") for s in sources}

    def families(self, step: Step) -> list[Family]:
        """In the order of the model's text."""
        by_key: dict[str, dict[int, int]] = {key: {} for key in step.instances}
        for anchor, fired in step.fired.items():
            for key, times in fired.items():
                by_key[key][anchor] = times
        found: dict[Line, Family] = {}
        for key, anchors in by_key.items():
            if (number := rule_number(key)) not in self._lines:
                self._lines[number] = (
                    (self.store.rule(number).text, 0)
                    if self._is_data
                    else self.store.line_of(number)
                )
            if (line := self._lines[number]) not in found:
                found[line] = Family(line)
            found[line].fired[key] = anchors
        if self._is_data:
            return sorted(found.values(), key=lambda family: min(map(rule_order, family.fired)))
        return [found[line] for line in sorted(found)]

    def text(self, line: Line) -> str:
        """The rule that starts there, with the lines that hang under it. Empty if none does."""
        file, number = line
        lines = self._sources.get(file, [])[number - 1 : number - 1 + _MOST_LINES]
        is_psys = file.endswith(".psys")
        parts: list[str] = []
        for text in lines:
            if parts and (_indent(text) <= _indent(lines[0]) or parts[-1].endswith(";")):
                break
            code = text.partition("#")[0] if is_psys else _COMMENT.sub("", text)
            parts.append(" ".join(code.split()))
        return re.sub(r"^[^\s\[]+: ", "", " ".join(parts)).strip(" ;")


def _indent(text: str) -> int:
    return len(text) - len(text.lstrip())
