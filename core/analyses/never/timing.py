"""Following a run to see whether a rule had each of its needs, but never all at once."""

from typing import NamedTuple

from pstep.core.analyses.verdicts import Verdict, obstacles_of
from pstep.core.engine.instances import Instance, is_home, placements
from pstep.core.model.configuration import Configuration
from pstep.core.model.model import Model
from pstep.core.model.multiset import power
from pstep.core.model.rules import Rule


class Lack(NamedTuple):
    membrane: int
    object: str | None
    """None for a charge."""
    words: str


class Wait(NamedTuple):
    """All that kept a rule from being allowed in one configuration."""

    step: int
    lacks: tuple[Lack, ...]


class Mismatch(NamedTuple):
    """Two waits with no lack in common: what the first lacked came only after the rest had gone."""

    first: Wait
    then: Wait
    came: dict[Lack, int]
    """The last step that supplied each, up to `then`."""
    went: dict[Lack, int]
    """The last step from which each was lacking."""

    @property
    def gap(self) -> int:
        return self.then.step - self.first.step


class Timing:
    """Is shown each configuration in turn. It watches one rule in one place, from step `since`."""

    def __init__(self, model: Model, rule: Rule, membranes: tuple[int, ...], since: int) -> None:
        self._model, self.rule, self._ids, self._since = model, rule, membranes, since
        self._lacks: tuple[Lack, ...] = ()
        self._latest: dict[tuple[Lack, ...], int] = {}
        """For each set of lacks, the last step that had just those."""
        self._came: dict[Lack, int] = {}
        self._went: dict[Lack, int] = {}
        self.nearest: Mismatch | None = None

    def note(self, now: Configuration) -> None:
        if now.step < self._since or not (instance := self._instance(now)):
            return
        obstacles = list(obstacles_of(instance, now.step + 1))
        wants = [each for each in obstacles if each.verdict in ("missing", "charge")]
        lacks = tuple(dict.fromkeys(map(_lack, wants)))
        self._came |= {lack: now.step for lack in self._lacks if lack not in lacks}
        self._went |= {lack: now.step for lack in lacks if lack not in self._lacks}
        self._lacks = lacks
        if wants and wants == obstacles:
            self._compare(Wait(now.step, lacks))

    def _compare(self, then: Wait) -> None:
        for lacks, step in self._latest.items():
            is_nearer = not self.nearest or then.step - step < self.nearest.gap
            if is_nearer and set(lacks).isdisjoint(then.lacks):
                self.nearest = Mismatch(Wait(step, lacks), then, {**self._came}, {**self._went})
        self._latest[then.lacks] = then.step

    def _instance(self, now: Configuration) -> Instance | None:
        if self.rule.schema or not all(id in now.by_id for id in self._ids):
            return None
        model, rule, placed = self._model, self.rule, tuple(now.by_id[id] for id in self._ids)
        fits = is_home(model, rule, placed[0]) and placed in placements(model, rule, placed[0])
        return Instance(rule, placed, model) if fits else None


def _lack(obstacle: Verdict) -> Lack:
    assert obstacle.place is not None
    name, needs = obstacle.facts.get("object"), obstacle.facts["needs"]
    return Lack(obstacle.place.id, name, power(name, needs) if name else f"charge {needs}")
