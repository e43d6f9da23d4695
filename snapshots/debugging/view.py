"""What can be seen of a session, with no way to change it."""

from typing import NamedTuple, Protocol

from pstep.core.conditions.condition import Condition
from pstep.core.model.configuration import Configuration, Membrane
from pstep.core.model.numbers import Number
from pstep.core.model.step import Firing, Step
from pstep.snapshots.debugging.breakpoints import Breakpoint, Point, Watch
from pstep.snapshots.debugging.hits import Hit
from pstep.snapshots.debugging.rival import Rival
from pstep.snapshots.format.encoding import RuleRecord
from pstep.snapshots.format.store import TraceStore
from pstep.snapshots.inquiries.trains import RecentTrains


class FixedCursor(Protocol):
    """A `Cursor` without the methods that move it."""

    @property
    def number(self) -> int: ...
    @property
    def configuration(self) -> Configuration: ...
    @property
    def step(self) -> Step: ...
    def rule(self, key: str, /) -> RuleRecord: ...
    def membrane(self, id: int, /) -> Membrane: ...
    def firings(self, membrane: int, /) -> list[Firing]: ...
    def value(self, condition: Condition, /) -> Number: ...


class View(NamedTuple):
    """Good until the session next changes. The fields are those of `DebugSession`."""

    store: TraceStore
    branch: int
    cursor: FixedCursor
    selected: Membrane
    hit: Hit
    mark: int | None
    breakpoints: tuple[Breakpoint, ...]
    watches: tuple[Watch, ...]
    dormant: tuple[tuple[str, str], ...]
    filter: str
    model_path: str | None
    is_outdated: bool
    unsaved: str
    zoom: int | None
    rival: Rival | None
    trains: RecentTrains

    @property
    def recent_trains(self) -> dict[int, list[int]]:
        return self.trains.up_to(self.cursor.number)

    @property
    def window(self) -> tuple[int, int]:
        """The first and last step in sight. It moves by halves, as the cursor nears an end."""
        if self.zoom is None or self.zoom > self.last:
            return 0, self.last
        half = self.zoom // 2
        first = (self.cursor.number - half // 2) // half * half
        first = max(0, min(first, self.last + 1 - self.zoom))
        return first, first + self.zoom - 1

    @property
    def last(self) -> int:
        return self.store.last(self.branch)

    @property
    def points(self) -> tuple[Point, ...]:
        return *self.breakpoints, *self.watches

    @property
    def enabled(self) -> list[Breakpoint]:
        return [point for point in self.breakpoints if point.is_enabled]

    def passes(self, *texts: str) -> bool:
        """A filter in lower case ignores case."""
        wanted = (
            self.filter.replace("_<", "_{").replace(">", "}")
            if "_<" in self.filter
            else self.filter
        )
        return any(wanted in (text.lower() if wanted.islower() else text) for text in texts)
