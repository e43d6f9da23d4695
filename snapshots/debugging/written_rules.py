"""What fired in a step, grouped by the rule as its author wrote it."""

import re
from collections import defaultdict
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice, starmap
from operator import itemgetter

from pstep.core.loading.table import DATA_FILES, language_of
from pstep.core.model.step import Firing, Step, firing_of, rule_number, rule_order
from pstep.snapshots.format.store import TraceStore

Line = tuple[str, int]
"""A file, and the number of a line in it."""
_MOST_LINES = 4
_MOST_KEPT = 500_000
_COMMENT = re.compile(r"/\*.*?\*/|//.*")


@dataclass(eq=False)
class Family:
    """The instances of one written rule that fired."""

    line: Line
    fired: list[tuple[str, int, int]] = field(default_factory=list)
    """For each, its key, its anchor and its number of applications."""

    @property
    def count(self) -> int:
        return len(self.fired)

    @cached_property
    def keys(self) -> set[str]:
        return set(map(itemgetter(0), self.fired))

    @cached_property
    def anchors(self) -> set[int]:
        return set(map(itemgetter(1), self.fired))

    @cached_property
    def times(self) -> int:
        return sum(map(itemgetter(2), self.fired))

    def firings(self, first: int | None = None) -> list[Firing]:
        """By membrane, starting with `first`."""
        ordered = sorted(self.fired, key=lambda f: (f[1] != first, f[1], rule_order(f[0])))
        return list(starmap(firing_of, ordered))


class WrittenRules:
    """A replay need not compile its model for this."""

    def __init__(self, store: TraceStore) -> None:
        self.store = store
        self._lines: dict[Line, int] = {}
        """Those met so far, numbered in turn."""
        self._places: dict[str, int] = {}
        """The number of each instance's line. A key means the same all through a trace."""
        sources, is_spiking = store.header.recipe.sources, store.header.vocabulary.is_spiking
        self._is_data = is_spiking and language_of(sources[0]) in DATA_FILES
        """Then a line means nothing, and rules with the same text are one family."""
        self._sources = {} if self._is_data else {s.name: s.text.split("\n") for s in sources}

    def learn(self, step: Step, most: int | None = None) -> bool:
        """Look up where a step's rules are written, or `most` of them. False if none was new."""
        if len(self._places) > _MOST_KEPT and not step.instances <= self._places.keys():
            self._places = {key: self._places[key] for key in self._places.keys() & step.instances}
        unknown = step.instances.difference(self._places)
        for key in islice(unknown, most):
            number = rule_number(key)
            line = (
                (self.store.rule(number).text, 0) if self._is_data else self.store.line_of(number)
            )
            self._places[key] = self._lines.setdefault(line, len(self._lines))
        return bool(unknown)

    def families(self, step: Step) -> list[Family]:
        """In the order of the model's text."""
        self.learn(step)
        places, grouped = self._places, defaultdict(list)
        for anchor, fired in step.fired.items():
            for key in fired:
                grouped[places[key]].append((key, anchor, fired[key]))
        lines = list(self._lines)
        found = [Family(lines[place], fired) for place, fired in grouped.items()]
        if self._is_data:
            return sorted(found, key=lambda family: min(map(rule_order, family.keys)))
        return sorted(found, key=lambda family: family.line)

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
