"""A lesson file, read and checked."""

import os
import re
from dataclasses import dataclass, field
from typing import Any

from pstep.core import examples
from pstep.core.conditions.markers import condition_of
from pstep.core.errors import Position, PstepError, Source, position_at, suggest
from pstep.core.files.text import read_text
from pstep.core.loading.loader import load, load_text
from pstep.core.model.model import Model
from pstep.core.parsing.fields import Table
from pstep.core.parsing.grammar import bounded_recursion
from pstep.tui import notices

PANES = ("source", "diagram", "game", "step")
_GOALS = ("reach", "use", "answer", "predict")


@dataclass(frozen=True)
class Task:
    text: str
    reach: str = ""
    use: str = ""
    answers: tuple[str, ...] = ()
    predict: bool = False
    hint: str = ""
    then: str = ""
    step: int | None = None
    show: str = ""


@dataclass(frozen=True)
class Lesson:
    name: str
    """A bundled lesson's name, or another's path. Progress is kept under it."""
    title: str
    model: Model
    tasks: list[Task] = field(default_factory=list)
    seed: int = 0
    warning: str = ""


def bundled() -> dict[str, str]:
    """The file of each bundled lesson, by name, in order."""
    folder = os.path.dirname(__file__)
    files = (name for name in sorted(os.listdir(folder)) if name.endswith(".toml"))
    return {_stem(name): os.path.join(folder, name) for name in files}


def _stem(file: str) -> str:
    return re.sub(r"^[0-9]+-|\.toml$", "", file)


def title_of(name: str) -> str:
    return _table(bundled()[name])[1].text("title", name)


def _table(path: str) -> tuple[Source, Table]:
    source = Source(os.path.basename(path), read_text(path))
    with bounded_recursion(source):
        return source, Table.read(source, is_prose=True)


def read_lesson(wanted: str, commands: list[str]) -> Lesson:
    """By name, number or path. `commands` are those that a task can `use`."""
    known = bundled()
    numbered = {str(number): name for number, name in enumerate(known, 1)}
    is_file = os.path.exists(wanted) and not os.path.isdir(wanted)
    name = os.path.abspath(wanted) if is_file else numbered.get(wanted, wanted)
    if name not in known and not is_file:
        raise PstepError(f"there is no lesson or file {wanted}", hint=suggest(wanted, known))
    with notices.collected() as doubts:
        source, table = _table(path := known.get(name, name))
        table.allow(("title", "model", "example", "file", "params", "plant", "tasks"))
        table.value("title")
        model = _model(source, table, os.path.dirname(path))
    tasks = [_task(own, model, commands) for own in table.tables("tasks", "task")]
    return Lesson(name, table.text("title", ""), model, tasks, warning=" ".join(doubts))


def _model(source: Source, table: Table, folder: str) -> Model:
    keys = [key for key in ("model", "example", "file") if key in table.content]
    if len(keys) != 1:
        raise table.error(
            keys[-1] if keys else "model", "must be given once", "Give model, example or file."
        )
    key, text, name = keys[0], table.text(keys[0], ""), f"{_stem(source.name)}.psys"
    params: dict[str, Any] = table.table("params").content if "params" in table.content else {}
    params = {k: v if isinstance(v, int | list) else str(v) for k, v in params.items()}
    if key == "example" and text not in examples.paths():
        raise table.error(key, f"{text} is not bundled", suggest(text, examples.paths()))
    try:
        if key != "model":
            path = examples.paths()[text] if key == "example" else os.path.join(folder, text)
            if "plant" not in table.content:
                return load(path, params)
            name, text = os.path.basename(path), read_text(path)
        if "plant" in table.content:
            old, new = table.texts("plant", 2, "an old and a new text")
            if text.count(old) != 1:
                raise table.error(
                    "plant",
                    f"must name a text that the model has once, not {text.count(old)} times",
                )
            text = text.replace(old, new)
        return load_text(text, name=name, params=params)
    except PstepError as error:
        at, start = error.position, source.text.find(text)
        if at and at.source is source:
            raise
        if at and key == "model" and start >= 0:
            error.position = Position(
                source, position_at(source, start).line + at.line - 1, at.column
            )
            raise
        raise table.error(
            key, f"is wrong: {f'{at}: ' if at else ''}{error.message}", error.hint
        ) from None


def _task(table: Table, model: Model, commands: list[str]) -> Task:
    table.allow(("text", "hint", "then", "step", "show", *_GOALS))
    table.value("text")
    content = table.content
    for key in [key for key in _GOALS if key in content][1:]:
        raise table.error(
            key, "is a second goal", f"A task has at most one of {', '.join(_GOALS)}."
        )
    if reach := table.text("reach", ""):
        try:
            condition_of(model, reach)
        except PstepError as error:
            raise table.error("reach", f"is wrong: {error.message}", error.hint) from None
    for key, known in ("use", commands), ("show", PANES):
        if key in content and table.text(key, "") not in known:
            raise table.error(key, f"cannot be {content[key]}", suggest(content[key], known))
    if type(content.get("step", 0)) is not int or not 0 <= content.get("step", 0) <= 10_000:
        raise table.error("step", "must be a whole number from 0 to 10,000")
    if not isinstance(content.get("predict", False), bool):
        raise table.error("predict", "must be true or false")
    answer = content.get("answer", [])
    answers = tuple(map(str, answer if isinstance(answer, list) else [answer]))
    text, hint, then = (" ".join(table.text(key, "").split()) for key in ("text", "hint", "then"))
    use, show, predict = (
        table.text("use", ""),
        table.text("show", ""),
        content.get("predict", False),
    )
    return Task(text, reach, use, answers, predict, hint, then, content.get("step"), show)
