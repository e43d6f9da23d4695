"""One run of a sweep: the run that a `Recorder` would make, with only a few numbers kept."""

from collections.abc import Callable
from typing import NamedTuple

from pstep.core.conditions.condition import Watcher
from pstep.core.conditions.markers import Markers, condition_of
from pstep.core.engine.engine import Engine
from pstep.core.errors import PstepError
from pstep.core.limits import TooDeep
from pstep.core.model.model import Model
from pstep.core.model.step import Step
from pstep.snapshots.runs.search import plain


class Questions(NamedTuple):
    """What is asked of every run."""

    steps: int | None = None
    watches: tuple[str, ...] = ()
    chances: tuple[str, ...] = ()
    every: int | None = None
    at: str | None = None


class Run(NamedTuple):
    seed: int
    steps: int | None
    """Unknown for a run that kills its worker."""
    stopped: str
    """`halted`, `limit` or `assertion`, as from `pstep run`, or `error` where that gives one."""
    cause: str
    """The assertions that failed, or the error."""
    values: tuple[float, ...] | None
    """Of each watch, at the end. An error leaves none."""
    hits: tuple[int | None, ...]
    """For each chance, the first step at which it hit."""
    samples: tuple[tuple[int, ...], ...] = ()
    """Columns: the steps that were sampled, and then each watch's values there."""

    @classmethod
    def lost(cls, seed: int, questions: Questions) -> "Run":
        cause = "its worker died each time that it was tried"
        return cls(seed, None, "error", cause, None, (None,) * len(questions.chances))


class Runner:
    """A model with the questions compiled for it. It keeps nothing of one run for the next."""

    def __init__(self, model: Model, questions: Questions) -> None:
        self.model = model
        self._questions = questions
        self._markers = Markers(model)
        self.watches = [condition_of(model, text, as_watch=True) for text in questions.watches]
        self._chances = [condition_of(model, text) for text in questions.chances]
        self._at = None if questions.at is None else condition_of(model, questions.at)
        asked = *self.watches, *self._chances, self._at, *self._markers.assertions
        self._reads_choice = any(each and "choice" in each.reads for each in asked)

    def run(self, seed: int, pulse: Callable[[], object]) -> Run:
        """`pulse` is called before every step, and may raise to give the run up."""
        last, _, _, every, _ = self._questions
        markers, watches, at = self._markers, self.watches, self._at and Watcher(self._at)
        hits: list[int | None] = [None] * len(self._chances)
        rows: list[tuple[float, ...]] = []
        number = candidates = 0

        def values() -> tuple[float, ...]:
            return tuple(plain(watch.value(now, step)) for watch in watches)

        def ended(stopped: str, cause: str, found: tuple[float, ...] | None) -> Run:
            samples: tuple[tuple[int, ...], ...] = tuple(zip(*rows, strict=True))
            return Run(seed, number, stopped, cause, found, tuple(hits), samples)

        try:
            engine = Engine(self.model, seed, tells_choice=self._reads_choice)
            now = engine.configuration
            step = Step.into_being(now)
            step.halted = engine.halted
            while True:
                for index, chance in enumerate(self._chances):
                    if hits[index] is None and chance.value(now, step):
                        hits[index] = number
                if at.hits(now, step) if at else every:
                    if candidates % (every or 1) == 0:
                        rows.append((number, *values()))
                    candidates += 1
                if markers.assertions and (failed := markers.failed(now, step)):
                    titles = (self.model.assertions[index].title for index in failed)
                    return ended("assertion", "; ".join(titles), values())
                if step.halted or number == last:
                    return ended("halted" if step.halted else "limit", "", values())
                pulse()
                step = engine.step()
                number = now.step
        except PstepError as error:
            place = f"{error.position}: " if error.position else ""
            return ended("error", place + error.message, None)
        except RecursionError:
            return ended("error", TooDeep().message, None)
        except MemoryError:
            rows.clear()
            return ended("error", "out of memory", None)
