"""`Results`: the runs that have finished, and what they add up to, whatever their order."""

import csv
from collections.abc import Iterator
from typing import Any, NamedTuple, TextIO

from pstep.core.model.numbers import digits
from pstep.snapshots.exports.json_forms import Json
from pstep.snapshots.exports.tables import cell
from pstep.snapshots.sweeps.plan import Plan
from pstep.snapshots.sweeps.points import Params, as_typed
from pstep.snapshots.sweeps.runs import Run
from pstep.snapshots.sweeps.statistics import describe, wilson

_COLUMNS = "seed", "steps", "stopped", "kind", "watch", "step", "value"


class Lead(NamedTuple):
    """A run that is worth opening."""

    kind: str
    """`lowest`, `highest`, `chance`, `assertion` or `error`."""
    subject: str
    params: Params
    run: Run


class Results:
    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self._runs: list[dict[int, Run]] = [{} for _ in plan.points]
        """For each point, by seed."""
        self.count = 0
        self._summary: list[Json] | None = None
        """Kept until another run is added, since it sorts every sample."""

    def add(self, point: int, run: Run) -> None:
        assert run.seed not in self._runs[point]
        self._runs[point][run.seed] = run
        self.count += 1
        self._summary = None

    def groups(self) -> Iterator[tuple[Params, list[Run]]]:
        for params, runs in zip(self.plan.points, self._runs, strict=True):
            if runs:
                yield params, [runs[seed] for seed in sorted(runs)]

    def summary(self) -> list[Json]:
        """A row for a step has the runs that were sampled at that step, and no others."""
        if self._summary is None:
            self._summary = list(self._summary_rows())
        return self._summary

    def _summary_rows(self) -> Iterator[Json]:
        for params, runs in self.groups():
            for index, watch in enumerate(self.plan.questions.watches):
                by_step: dict[int, list[float]] = {}
                for samples in (run.samples for run in runs if run.samples):
                    for step, value in zip(samples[0], samples[index + 1], strict=True):
                        by_step.setdefault(step, []).append(value)
                ends = [run.values[index] for run in runs if run.values]
                for when, values in *sorted(by_step.items()), (None, ends):
                    row = {"params": dict(params), "watch": watch, "step": when}
                    yield row | describe(values)

    def chances(self) -> list[Json]:
        rows = []
        for params, runs in self.groups():
            for index, condition in enumerate(self.plan.questions.chances):
                hits, n = sum(run.hits[index] is not None for run in runs), len(runs)
                low, high = wilson(hits, n)
                row = {"params": dict(params), "condition": condition, "hits": hits, "n": n}
                rows.append(row | {"low": low, "high": high})
        return rows

    def json(self) -> Json:
        runs = [self._run_json(params, run) for params, runs in self.groups() for run in runs]
        found = {"summary": self.summary(), "chances": self.chances(), "runs": runs}
        missing = self.plan.total - len(runs)
        return {**found, "unfinished": missing} if missing else found

    def _run_json(self, params: Params, run: Run) -> Json:
        watches = self.plan.questions.watches
        row: Json = {
            "params": dict(params),
            "seed": run.seed,
            "steps": run.steps,
            "stopped": run.stopped,
            "values": dict(zip(watches, run.values or [None] * len(watches), strict=True)),
        }
        return row | {"cause": run.cause} if run.stopped in ("assertion", "error") else row

    def leads(self) -> Iterator[Lead]:
        """Of each combination. Among equals, the lowest seed stands for all."""
        questions = self.plan.questions
        for params, runs in self.groups():
            for index, watch in enumerate(questions.watches):
                ends = [(run.values[index], run) for run in runs if run.values]
                if len({value for value, _ in ends}) > 1:
                    for kind, pick in ("lowest", min), ("highest", max):
                        yield Lead(kind, watch, params, pick(ends, key=lambda end: end[0])[1])
            for index, condition in enumerate(questions.chances):
                if hit := next((run for run in runs if run.hits[index] is not None), None):
                    yield Lead("chance", condition, params, hit)
            for kind in "assertion", "error":
                if failed := next((run for run in runs if run.stopped == kind), None):
                    yield Lead(kind, failed.cause, params, failed)

    def columns(self) -> list[str]:
        """Those of `tidy_rows`. A parameter gives way to a column with its name."""
        names = self.plan.points[0]
        return [*(f"param {name}" if name in _COLUMNS else name for name in names), *_COLUMNS]

    def tidy_rows(self) -> Iterator[tuple[Any, ...]]:
        """One for each value that was observed."""
        for params, runs in self.groups():
            for run in runs:
                for observed in self._observed(run):
                    yield *params.values(), run.seed, run.steps, run.stopped, *observed

    def _observed(self, run: Run) -> Iterator[tuple[str, str | None, int | None, float | None]]:
        questions = self.plan.questions
        if not (questions.watches or questions.chances):
            yield "end", None, None, None
        for index, watch in enumerate(questions.watches):
            if run.samples:
                for step, value in zip(run.samples[0], run.samples[index + 1], strict=True):
                    yield "sample", watch, step, value
            yield "end", watch, None, run.values[index] if run.values else None
        for condition, hit in zip(questions.chances, run.hits, strict=True):
            yield "chance", condition, hit, int(hit is not None)

    def write_csv(self, file: TextIO) -> None:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(map(cell, self.columns()))
        writer.writerows(map(_field, row) for row in self.tidy_rows())


def _field(value: Any) -> str:
    if isinstance(value, str | list):
        return cell(as_typed(value))
    return "" if value is None else digits(value) if isinstance(value, int) else repr(value)
