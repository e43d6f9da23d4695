"""One sitting at the debugger: a live trace, a place in it, and what the user has set.

The methods that take a `Pulse` can run long. They only find a `Stop`, and leave the cursor alone,
so they may run in another thread while the current step stays on show.
"""

from collections.abc import Iterable
from itertools import islice

from pstep.core.conditions.condition import Condition, Watcher
from pstep.core.conditions.markers import compile_marker
from pstep.core.errors import PstepError
from pstep.core.model.configuration import Membrane
from pstep.core.model.places import ENVIRONMENT
from pstep.snapshots.debugging.breakpoints import Breakpoint, Point, Watch
from pstep.snapshots.debugging.hits import NO_HIT, Hit, hit_at
from pstep.snapshots.debugging.rival import Rival
from pstep.snapshots.debugging.view import View
from pstep.snapshots.inquiries.samples import Sampling
from pstep.snapshots.inquiries.trains import RecentTrains, loss_warning
from pstep.snapshots.runs import search
from pstep.snapshots.runs.conditions import condition_for
from pstep.snapshots.runs.cursor import Cursor
from pstep.snapshots.runs.landmarks import Landmarks, stage_named
from pstep.snapshots.runs.live_trace import LiveTrace
from pstep.snapshots.runs.pulse import Pulse
from pstep.snapshots.runs.recorder import Stop


class DebugSession:
    def __init__(self, live: LiveTrace, model_path: str | None = None, branch: int = 0) -> None:
        self.live = live
        self.store = live.store
        self.model_path = model_path
        """The model's file, unless the run is a replay."""
        self.is_outdated = False
        """The model's files have changed since they were read."""
        self.filter = ""
        self.zoom: int | None = None
        """How many steps the timeline shows, if not all."""
        self.sampling = Sampling()
        self.rival: Rival | None = None
        """The run that is shown beside this one, and kept up with it."""
        self.old_run: Rival | None = None
        """The first run of the model as it was before it was reloaded."""
        self.cursor = Cursor(self.store, branch)
        self.breakpoints: list[Breakpoint] = []
        self.watches: list[Watch] = []
        self.dormant: list[tuple[str, str]] = []
        """The breakpoints and watches that name something which the model no longer has."""
        self.remembered: list[tuple[str, str]] = []
        """The settings as this session last stored or recalled them."""
        self.mark: int | None = None
        """The step that the user has marked, to compare others with."""
        self.hit: Hit = NO_HIT
        """What stopped the run here. Any move forgets it."""
        self._trains = RecentTrains(self.store, branch)
        self._lossless: dict[int, int] | None = {}
        """For each branch, the step up to which there is no loss to warn of. None once warned."""
        root = self.cursor.configuration.root
        self._wanted: list[int] = []
        self.select(next(iter(root.children), root).id)

    def view(self) -> View:
        return View(
            self.store,
            self.branch,
            self.cursor,
            self.selected,
            self.hit,
            self.mark,
            tuple(self.breakpoints),
            tuple(self.watches),
            tuple(self.dormant),
            self.filter,
            self.model_path,
            self.is_outdated,
            self.live.unsaved,
            self.zoom,
            self.rival,
            self._trains,
        )

    def new_warning(self) -> str:
        """Once: that a spike has been lost by now, which the model's own tool would have kept."""
        if self._lossless is None or not self.cursor.configuration.is_spiking:
            return ""
        if not self.store.model_at_hand():
            return ""
        known, number = self._lossless.get(self.branch, 0), self.cursor.number
        warning = loss_warning(self.store, self.branch, number, known + 1)
        self._lossless = None if warning else self._lossless | {self.branch: max(known, number)}
        return warning

    @property
    def branch(self) -> int:
        return self.cursor.branch

    @property
    def last(self) -> int:
        return self.store.last(self.branch)

    @property
    def landmarks(self) -> Landmarks:
        return Landmarks(self.store, self.branch)

    @property
    def selected(self) -> Membrane:
        """The selected membrane. Where it does not exist: what it came from, or went into."""
        by_id = self.cursor.configuration.by_id
        return next(by_id[id] for id in self._wanted if id in by_id)

    def select(self, id: int) -> None:
        lineage = self.cursor.configuration.by_id[id].lineage()
        self._wanted = [*(membrane.id for membrane in lineage), ENVIRONMENT]

    def go(self, step: int) -> None:
        start, id = self.cursor.number, self._wanted[0]
        self.cursor.seek(step)
        self.hit = NO_HIT
        # Going back past a division, the selection passes to the membrane that divided.
        if step < start and id not in self.cursor.configuration.by_id:
            for _, restructuring in search.with_extra(
                self.store, self.branch, "shapes", step + 1, start
            ):
                if (original := restructuring.originals.get(id)) is not None:
                    if original not in self._wanted:
                        self._wanted.insert(self._wanted.index(id) + 1, original)
                    id = original
        if self.rival and self.rival.is_behind(step):
            self.rival.catch_up(step)

    def arrive(self, stop: Stop) -> None:
        """Go to a stop. A hit selects where it happened, unless the selection is such a place."""
        self.go(stop.step)
        if stop.reason == "breakpoint":
            self.hit = hit_at(self.cursor, (self.conditions[number] for number in stop.causes))
            by_id = self.cursor.configuration.by_id
            if self.hit.objects and self.selected.id not in self.hit.objects:
                place = self.cursor.membrane(min(self.hit.objects, key=lambda id: id not in by_id))
                self.select(next((m.id for m in place.lineage() if m.id in by_id), ENVIRONMENT))

    def switch(self, branch: int, step: int) -> None:
        """Go to another branch: to this step of it, or to its last."""
        if self.rival and self.rival.live is self.live and self.rival.branch == branch:
            self.rival = self.as_rival(self.branch)
        self.cursor = Cursor(self.store, branch, min(step, self.store.last(branch)))
        self._trains = RecentTrains(self.store, branch)
        self.hit = NO_HIT

    def as_rival(self, branch: int) -> Rival:
        return Rival(self.live, branch, f"branch {branch}")

    def nearest_rival(self) -> Rival:
        """The run that this one came from, or else the latest that came from it."""
        branches = self.store.contents.branches
        if self.branch:
            return self.as_rival(branches[self.branch].parent or 0)
        if self.old_run or len(branches) > 1:
            return self.old_run or self.as_rival(len(branches) - 1)
        hint = "Make a branch, or edit the model."
        raise PstepError("there is no other run to compare with", hint=hint)

    def give_way_to(self, successor: "DebugSession") -> None:
        """Close the runs that it has no use for."""
        for run in self.as_rival(0), self.old_run:
            if run and not (successor.old_run and successor.old_run.live is run.live):
                run.live.close()

    def add_breakpoint(self, text: str, is_enabled: bool = True) -> Breakpoint:
        condition = condition_for(self.store, text)
        for point in self.breakpoints:
            if point.condition.text == condition.text:
                point.is_enabled = is_enabled
                return point
        self.breakpoints.append(Breakpoint(condition, is_enabled))
        return self.breakpoints[-1]

    def add_watch(self, text: str) -> None:
        condition = condition_for(self.store, text, as_watch=True)
        self.cursor.value(condition)
        if all(watch.condition.text != condition.text for watch in self.watches):
            self.watches.append(Watch(condition))

    @property
    def points(self) -> list[Point]:
        return [*self.breakpoints, *self.watches]

    def remove(self, point: Point) -> None:
        self.breakpoints = [other for other in self.breakpoints if other is not point]
        self.watches = [other for other in self.watches if other is not point]

    def remove_at(self, index: int) -> None:
        """By its place among the breakpoints, then the watches, then the dormant ones."""
        if index < len(self.points):
            self.remove(self.points[index])
        else:
            del self.dormant[index - len(self.points)]

    def settings(self) -> list[tuple[str, str]]:
        """The breakpoints and watches as text, each marked `break`, `off` or `watch`."""
        breaks = [("break" if p.is_enabled else "off", p.condition.text) for p in self.breakpoints]
        return [*breaks, *(("watch", w.condition.text) for w in self.watches), *self.dormant]

    def restore(self, settings: Iterable[tuple[str, str]]) -> None:
        known = {(kind == "watch", text) for kind, text in self.settings()}
        for kind, text in settings:
            try:
                if (kind == "watch", text) in known:
                    continue
                if kind == "watch":
                    self.add_watch(text)
                else:
                    self.add_breakpoint(text, kind == "break")
            except PstepError:
                self.dormant.append((kind, text))

    @property
    def conditions(self) -> list[Condition]:
        return [point.condition for point in self.breakpoints if point.is_enabled]

    @property
    def is_surveying(self) -> bool:
        if self.rival and self.rival.is_behind(self.cursor.number):
            return True
        return any(point.is_behind(self.store, self.branch) for point in self.points)

    def survey(self) -> None:
        """Do a little of the search through what has been recorded."""
        if self.rival and self.rival.is_behind(self.cursor.number):
            self.rival.catch_up(self.cursor.number)
            return
        for point in self.points:
            if point.is_behind(self.store, self.branch):
                point.search_on(self.store)
                return

    def step_forward(self) -> Stop:
        """Move one step, and tell if that is a place where continuing would have stopped."""
        cursor = self.cursor
        if cursor.step.halted:
            return Stop(cursor.number, "halted")
        watchers = [Watcher(condition) for condition in self.conditions]
        for watcher in watchers:
            watcher.hits(cursor.configuration, cursor.step)
        self.go(self.live.reach(self.branch, cursor.number + 1).step)
        hit = [n for n, w in enumerate(watchers) if w.hits(cursor.configuration, cursor.step)]
        reason = "breakpoint" if hit else "halted" if cursor.step.halted else "limit"
        return self.failure_here() or Stop(cursor.number, reason, hit)

    def failure_here(self) -> Stop | None:
        here = self.cursor.number
        failed = [number for _, number in self.landmarks.failures(here, here)]
        return Stop(here, "assertion", failed) if failed else None

    def next_stop(self, pulse: Pulse | None = None) -> Stop:
        return self.live.next_stop(self.branch, self.cursor.number, self.conditions, pulse)

    def previous_stop(self, pulse: Pulse | None = None) -> Stop:
        return self.live.previous_stop(self.branch, self.cursor.number, self.conditions, pulse)

    def next_stage(self, pulse: Pulse | None = None) -> Stop:
        self._require_stages()
        if start := self.landmarks.stage_after(self.cursor.number):
            return Stop(start.step, "stage")
        model = self.store.model
        stages = [compile_marker(model, stage) for stage in model.stages]
        return _called(
            self.live.extend(self.branch, None, stages, pulse, until_repeat=True), "stage"
        )

    def round_of(self, stage: str, round: int | None, pulse: Pulse | None = None) -> Stop:
        """Where a stage begins for the `round`th time, or with None for the next time."""
        self._require_stages()
        titles = self.store.header.stages
        number = stage_named(titles, stage)
        if round is None:
            round = 1 + sum(step <= self.cursor.number for step in self.landmarks.rounds(number))
        if round < 1:
            raise PstepError("rounds count from 1")
        steps = list(islice(self.landmarks.rounds(number), round))
        if len(steps) == round:
            return Stop(steps[-1], "stage")
        model = self.store.model
        begins = [compile_marker(model, model.stages[number])]
        for count in range(len(steps), round):
            stop = self.live.extend(self.branch, None, begins, pulse, until_repeat=True)
            if stop.reason in ("halted", "repeat"):
                end = stop.repeat or f"halts at step {stop.step}"
                raise PstepError(
                    f"{titles[number]} has {count} of {round} rounds, and the run {end}"
                )
            if stop.reason != "breakpoint":
                return stop
        return Stop(stop.step, "stage")

    def previous_stage(self, pulse: Pulse | None = None) -> Stop:
        self._require_stages()
        start = self.landmarks.stage_at(self.cursor.number - 1)
        return Stop(start.step, "stage") if start else Stop(0, "start")

    def _require_stages(self) -> None:
        if not self.store.header.stages:
            hint = 'Declare one like this: stage "halving" at k_1'
            raise PstepError("this model has no stages", hint=hint)

    def next_change(self, pulse: Pulse | None = None) -> Stop:
        stop = self.live.next_stop(self.branch, self.cursor.number, [self._change()], pulse)
        return _called(stop, "change")

    def previous_change(self, pulse: Pulse | None = None) -> Stop:
        stop = self.live.previous_stop(self.branch, self.cursor.number, [self._change()], pulse)
        return _called(stop, "change")

    def _change(self) -> Condition:
        id, condition = self.selected.id, Condition("", has_event=True, reads={"everything"})
        condition.value = lambda now, step: id in step.changed
        return condition

    def paths(self, ids: Iterable[int], most: int = 4) -> str:
        """A few membranes, each by its label if that tells it, and else by its title."""
        now, step = self.cursor.configuration, self.cursor.step
        listed = [step.membrane(now, id) for id in ids if id in now.by_id or id in step.shapes]
        labels = [membrane.label for membrane in now.by_id.values()]
        names = [m.label if labels.count(m.label) == 1 else m.title for m in listed[:most]]
        more = f" and {len(listed) - most} more" if len(listed) > most else ""
        return ", ".join(names) + more

    def describe(self, stop: Stop) -> str:
        """Why the cursor, which is at the stop, has stopped there."""
        if stop.reason == "breakpoint":
            return "; ".join(self._describe_hit(self.conditions[number]) for number in stop.causes)
        if stop.reason == "assertion":
            failed = (self.store.header.assertions[number] for number in stop.causes)
            return f"Assertion failed: {'; '.join(failed)}"
        if stop.reason == "stage" and (start := self.landmarks.stage_at(stop.step)):
            where = f" in {self.paths(start.membranes)}" if start.membranes else ""
            return f"Stage {self.store.header.stages[start.number]} begins{where}"
        return {
            "halted": f"The system has halted at step {stop.step}",
            "repeat": f"The run {stop.repeat}",
            "start": "At the start",
            "interrupted": f"Interrupted at step {stop.step}",
            "change": f"{self.selected.path} changed",
        }.get(stop.reason, "")

    def _describe_hit(self, condition: Condition) -> str:
        where = self.paths(condition.where(self.cursor.configuration, self.cursor.step))
        return f"● {condition.text} hit" + (f" in {where}" if where else "")


def _called(stop: Stop, reason: str) -> Stop:
    return Stop(stop.step, reason) if stop.reason == "breakpoint" else stop
